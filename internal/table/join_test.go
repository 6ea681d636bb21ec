package table

import (
	"errors"
	"strconv"
	"strings"
	"testing"
)

func TestJoinedPartsReadAsOneTable(t *testing.T) {
	counting := func(first, count int) Table {
		return Table{Len: count, Columns: []Column{
			Text("name", func(dst []byte, i int) []byte { return strconv.AppendInt(append(dst, 'n'), int64(first+i), 10) }),
			IntFunc("even", func(i int) (int64, bool) { return int64(first + i), (first+i)%2 == 0 }),
			FloatFunc("half", func(i int) float64 { return float64(first+i) / 2 }),
		}}
	}
	joined, err := Join(func(yield func(Table, error) bool) {
		_ = yield(counting(0, 2), nil) && yield(counting(2, 2), nil) && yield(counting(4, 1), nil)
	})
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := Write(t.Context(), &text, Format{}, joined, Options{}); err != nil {
		t.Fatal(err)
	}
	if want := "name\teven\thalf\nn0\t0\t0\nn1\t\t0.5\nn2\t2\t1\nn3\t\t1.5\nn4\t4\t2\n"; text.String() != want {
		t.Errorf("got %q, want %q", text.String(), want)
	}

	failure := errors.New("no part")
	if _, err := Join(func(yield func(Table, error) bool) { yield(Table{}, failure) }); !errors.Is(err, failure) {
		t.Errorf("got the error %v", err)
	}
}
