//go:build linux

package safefile

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// inChild runs the calling test again in a process of its own, where it calls
// work on a file that held "old". The parent gets the path and the child's end.
func inChild(t *testing.T, work func(path string)) (path, output string, err error) {
	t.Helper()
	const variable = "LINKWINNOW_TEST_FILE"
	if path := os.Getenv(variable); path != "" {
		work(path)
		t.SkipNow()
	}
	path = oldFile(t)
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), variable+"="+path)
	out, err := child.CombinedOutput()
	return path, string(out), err
}

func TestKillKeepsTheOldFile(t *testing.T) {
	if f, err := createUnnamed(t.TempDir()); err != nil || f.Close() != nil {
		t.Skipf("this file system would keep the draft: %v", err)
	}
	path, _, err := inChild(t, func(path string) {
		t.Error(Write(path, func(w io.Writer) error {
			return errors.Join(writeMegabyte(w), syscall.Kill(os.Getpid(), syscall.SIGKILL))
		}))
	})
	if err == nil || !strings.Contains(err.Error(), "killed") {
		t.Errorf("the child ended with %v", err)
	}
	requireOnly(t, path, "old")
}

// A limit on the size of files fails a write just as a full disk does.
func TestFullDiskKeepsTheOldFile(t *testing.T) {
	path, output, _ := inChild(t, func(path string) {
		if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1000, Max: 1000}); err != nil {
			t.Fatal(err)
		}
		t.Error(Write(path, func(w io.Writer) error {
			_ = writeMegabyte(w) // Write must notice by itself
			return nil
		}))
	})
	if !strings.Contains(output, "cannot write "+path+": file too large") {
		t.Errorf("the child said %q", output)
	}
	requireOnly(t, path, "old")
}

func TestLinksAndPermissionsSurvive(t *testing.T) {
	path, link := oldFile(t), filepath.Join(t.TempDir(), "latest.tsv")
	relative, err := filepath.Rel(filepath.Dir(link), path)
	if err := errors.Join(err, os.Symlink(relative, link), Write(link, writeNew)); err != nil {
		t.Fatal(err)
	}
	requireOnly(t, path, "new")
	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the file is now %v: %v", info, err)
	}
}

func TestPipesAreWrittenDirectly(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	done := make(chan error)
	go func() { done <- Write(path, writeNew) }()
	got, err := os.ReadFile(path)
	if err := errors.Join(err, <-done); err != nil || string(got) != "new" {
		t.Errorf("read %q: %v", got, err)
	}
}
