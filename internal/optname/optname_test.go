package optname

import (
	"slices"
	"testing"
)

func TestBothSpellings(t *testing.T) {
	check := func(want ...string) {
		t.Helper()
		got := []string{FoldHost.String(), ListColumn.With("1"), ListColumn.With("1", "2", "all"), WithColumns("a", "--fold")}
		if !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	check("formats.Options.Fold = FoldHost", `formats.LabelFiles.ListColumn = "1"`,
		`formats.LabelFiles.ListColumn = "1", "2" or "all"`, `formats.Options.Columns = []string{"a", "--fold"}`)
	UseFlags()
	defer usesFlags.Store(false)
	check("--fold host", "--list-column 1", "--list-column 1, 2 or all", "--columns a,--fold")
}
