package safefile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

// oldFile returns the path of the only file in a new folder.
func oldFile(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "out.tsv")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// requireOnly checks what path holds, and that no draft lies beside it.
func requireOnly(t *testing.T, path, want string) {
	t.Helper()
	got, err := os.ReadFile(path)
	if entries, _ := os.ReadDir(filepath.Dir(path)); err != nil || string(got) != want || len(entries) != 1 {
		t.Errorf("the file holds %.20q among %v: %v", got, entries, err)
	}
}

func writeNew(w io.Writer) error {
	_, err := io.WriteString(w, "new")
	return err
}

func writeMegabyte(w io.Writer) error {
	_, err := w.Write(make([]byte, 1<<20))
	return err
}

func TestWriteReplaces(t *testing.T) {
	path := oldFile(t)
	if err := Write(path, writeNew); err != nil {
		t.Fatal(err)
	}
	requireOnly(t, path, "new")
}

func TestFailureKeepsTheOldFile(t *testing.T) {
	path, failure := oldFile(t), errors.New("halfway")
	if err := Write(path, func(w io.Writer) error { return errors.Join(writeMegabyte(w), failure) }); !errors.Is(err, failure) {
		t.Errorf("got %v", err)
	}
	requireOnly(t, path, "old")
}

func TestAReadOnlyFileIsRefused(t *testing.T) {
	path := oldFile(t)
	if err := errors.Join(Check(path), Check(path+".new"), os.Chmod(path, 0o444)); err != nil {
		t.Fatal(err)
	}
	if checked, written := Check(path), Write(path, writeNew); !errors.Is(checked, errReadOnly) || !errors.Is(written, errReadOnly) {
		t.Errorf("got %v and %v", checked, written)
	}
	requireOnly(t, path, "old")
}
