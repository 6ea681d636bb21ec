// Package api guards what others rely on. Two records list it, a line a feature:
// library.txt has every exported name, and command.txt every verb, flag, column and
// summary key. A test fails when a recorded feature is gone or has changed, and
// when a feature is not recorded. To record new ones, run
//
//	go test ./internal/dev/api ./cmd/linkwinnow -run Recorded -record
//
// which only ever adds lines. Another test keeps the imports running one way.
package api

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/safefile"
)

// Verify compares features with the record at path. With add, those that the record
// lacks are written to it, unless a recorded one is gone.
func Verify(path string, features []string, add bool) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	recorded := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	gone, fresh := without(recorded, features), without(features, recorded)
	if add && len(gone) == 0 {
		return safefile.Write(path, func(w io.Writer) error {
			_, err := io.WriteString(w, strings.Join(without(features, nil), "\n")+"\n")
			return err
		})
	}
	return errors.Join(
		listed(path+" promises these features, which were removed or changed; restore them", gone),
		listed(path+" lacks these features; if they are meant to stay for good, run the test with -record", fresh),
	)
}

// without returns the distinct lines that are not among the others, sorted.
func without(lines, others []string) []string {
	rest := slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) })
	slices.Sort(rest)
	return slices.Compact(rest)
}

func listed(fault string, lines []string) error {
	if len(lines) == 0 {
		return nil
	}
	return fmt.Errorf("%s:\n\t%s", fault, strings.Join(lines, "\n\t"))
}
