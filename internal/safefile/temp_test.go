package safefile

import (
	"errors"
	"os"
	"testing"
)

func TestFileWorksAndVanishes(t *testing.T) {
	dir := t.TempDir()
	f, err := Temp(dir)
	if err != nil {
		t.Fatal(err)
	}
	got := make([]byte, 4)
	_, writeErr := f.WriteAt([]byte("arcs"), 100)
	_, readErr := f.ReadAt(got, 100)
	if err := errors.Join(writeErr, readErr, f.Close()); err != nil || string(got) != "arcs" {
		t.Errorf("read %q: %v", got, err)
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("left %v", left)
	}
}
