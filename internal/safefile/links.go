package safefile

import (
	"os"
	"path/filepath"
)

// maxLinks ends a cycle of symbolic links.
const maxLinks = 255

// linkChain returns path and every name that its symbolic links lead through. The
// last one need not exist.
func linkChain(path string) []string {
	chain := []string{path}
	for len(chain) <= maxLinks {
		next, err := os.Readlink(path)
		if err != nil {
			break
		}
		if dir, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil && !filepath.IsAbs(next) {
			next = filepath.Join(dir, next)
		}
		path, chain = next, append(chain, next)
	}
	return chain
}

// followLinks returns the file that path points to, whether or not it exists.
func followLinks(path string) string {
	chain := linkChain(path)
	return chain[len(chain)-1]
}

// IsStdout reports whether path stands for this process's standard output, as
// /dev/stdout, /dev/fd/1 and symbolic links to them do.
func IsStdout(path string) bool { return descriptor(path) == "1" }

// descriptor returns the number of the open file that path stands for, or "".
func descriptor(path string) string {
	own, _ := filepath.EvalSymlinks("/proc/self/fd")
	for _, name := range linkChain(path) {
		name, _ = filepath.Abs(name)
		dir, _ := filepath.EvalSymlinks(filepath.Dir(name))
		switch {
		case dir == "/dev/fd" || dir != "" && dir == own:
			return filepath.Base(name)
		case name == "/dev/stdout": // a device and not a link, on some systems
			return "1"
		case name == "/dev/stderr":
			return "2"
		}
	}
	return ""
}
