package api

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestARecordOnlyGrows(t *testing.T) {
	const before = "a\r\nc\r\n"
	for _, c := range []struct {
		features     string
		add          bool
		fault, after string
	}{
		{"c a", false, "", before},
		{"a", false, "restore them:\n\tc", before},
		{"a b c", false, "-record:\n\tb", before},
		{"c b a b", true, "", "a\nb\nc\n"},
		{"a", true, "restore them:\n\tc", before},
		{"a d", true, "restore them:\n\tc", before},
	} {
		path := filepath.Join(t.TempDir(), "record.txt")
		if err := os.WriteFile(path, []byte(before), 0o666); err != nil {
			t.Fatal(err)
		}
		if err := Verify(path, strings.Fields(c.features), c.add); (err == nil) != (c.fault == "") || err != nil && !strings.Contains(err.Error(), c.fault) {
			t.Errorf("%q, adding %v: got %v, want %q", c.features, c.add, err, c.fault)
		}
		if after, err := os.ReadFile(path); err != nil || string(after) != c.after {
			t.Errorf("%q, adding %v: the record is %q, want %q; %v", c.features, c.add, after, c.after, err)
		}
	}
	if Verify(filepath.Join(t.TempDir(), "absent.txt"), nil, true) == nil {
		t.Error("a lost record was started afresh")
	}
}
