package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

const commandPackage = "./cmd/" + program

// shipped are the files and folders of the repository that every archive has.
var shipped = []string{"LICENSE", "README.md", "BENCHMARKS.md", "CONTRIBUTING.md", "docs", "examples"}

// contents returns the entries of one target's archive.
func contents(root, version string, t target) ([]entry, error) {
	documents, err := readShipped(os.DirFS(root))
	if err != nil {
		return nil, err
	}
	linked, err := linkedModules(root, t)
	if err != nil {
		return nil, err
	}
	licences, err := notices(linked)
	if err != nil {
		return nil, err
	}
	command, err := build(root, version, t)
	return append([]entry{command, licences}, documents...), err
}

// readShipped leaves out hidden files, such as those of editors and file managers.
func readShipped(repository fs.FS) (entries []entry, err error) {
	for _, top := range shipped {
		err := fs.WalkDir(repository, top, func(name string, d fs.DirEntry, err error) error {
			if err != nil || d.IsDir() || strings.Contains(name, "/.") {
				return err
			}
			data, err := fs.ReadFile(repository, name)
			entries = append(entries, entry{name, 0o644, data})
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return entries, nil
}

func build(root, version string, t target) (entry, error) {
	command := entry{name: program, mode: 0o755}
	if system, _ := t.split(); system == "windows" {
		command.name += ".exe"
	}
	dir, err := os.MkdirTemp("", program)
	if err != nil {
		return command, err
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, command.name)
	_, err = goCommand(root, t.environment(), "build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w -X main.release="+version, "-o", path, commandPackage)
	if err == nil {
		command.data, err = os.ReadFile(path)
	}
	return command, err
}

// environment overrides the builder's own settings, which could add build tags or
// ask for a newer processor. An empty value would not override "go env -w".
func (t target) environment() []string {
	system, processor := t.split()
	return []string{"GOOS=" + system, "GOARCH=" + processor, "CGO_ENABLED=0", "GOAMD64=v1", "GOARM64=v8.0", "GOFLAGS=-mod=readonly", "GOWORK=off"}
}

func moduleRoot() (string, error) {
	out, err := goCommand("", []string{"GOWORK=off"}, "list", "-m", "-f", "{{.Dir}}")
	return strings.TrimSpace(out), err
}

// goCommand runs the go command in dir and returns its standard output.
func goCommand(dir string, environment []string, args ...string) (string, error) {
	var complaints bytes.Buffer
	cmd := exec.Command("go", args...)
	cmd.Dir = dir
	cmd.Env = append(os.Environ(), environment...)
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w\n%s", args[0], err, bytes.TrimSpace(complaints.Bytes()))
	}
	return string(out), nil
}
