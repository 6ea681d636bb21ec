package verbs

import (
	"path/filepath"
	"testing"
)

func TestReviewsThatShareCheckpointsKeepTheirOwnMarks(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	open := func(marks string) snapshot {
		s, err := newSnapshot(marks, dir)
		if err != nil {
			t.Fatal(err)
		}
		return s
	}
	first := open("a.csv")
	if err := first.keep(); err != nil {
		t.Fatal(err)
	}
	if other := open("b.csv"); other.source() != "b.csv" || other.checkpointFolder(true) == first.checkpointFolder(true) {
		t.Errorf("another review scans with %s, in %s", other.source(), other.checkpointFolder(true))
	}
	if again := open(filepath.Join(dir, "a.csv")); again.source() != first.path() {
		t.Errorf("the same review starts again with %s, and not with %s", again.source(), first.path())
	}
}
