version: "2"
run:
  timeout: 10m
linters:
  default: standard
  enable:
    - copyloopvar
    - errorlint
    - gocritic
    - intrange
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
    - wastedassign
  exclusions:
    presets:
      - std-error-handling
    rules:
      # The functions of the C library are named as C programs expect.
      - path: cmd/liblinkwinnow/
        linters: [revive]
        text: "don't use underscores in Go names; func lw_"
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
