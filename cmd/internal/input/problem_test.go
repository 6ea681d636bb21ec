package input

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
)

func TestProblemsAreReadHoweverSaved(t *testing.T) {
	const want = "p max\nn 1\n"
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = io.WriteString(w, want) // Writes to memory do not fail.
	w.Close()
	wide := strings.Join(strings.Split(want, ""), "\x00")
	t.Chdir(t.TempDir())
	read := func(saved string, fault error) (got []byte, err error) {
		if err := os.WriteFile("p", []byte(saved), 0o644); err != nil {
			t.Fatal(err)
		}
		err = Problem(t.Context(), new(job.Job), "p", func(r io.Reader) error {
			got, err = io.ReadAll(r)
			return errors.Join(err, fault)
		})
		return got, err
	}
	for _, saved := range []string{want, "\ufeff" + want, "\xff\xfe" + wide + "\x00", strings.ReplaceAll(want, "\n", "\r"), packed.String()} {
		if got, err := read(saved, nil); err != nil || string(got) != want {
			t.Errorf("%q gave %q, %v", saved, got, err)
		}
	}
	// Each error names the file once.
	if _, err := read(want, errors.New("line 2: wrong")); err == nil || err.Error() != "p: line 2: wrong" {
		t.Errorf("a fault in the content gave %v", err)
	}
	if _, err := read(packed.String()[:packed.Len()-3], nil); err == nil || !strings.HasPrefix(err.Error(), "p: the gzip data is damaged") {
		t.Errorf("a file cut short gave %v", err)
	}
}
