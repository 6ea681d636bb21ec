package sdp_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/sdp"
)

const plainFile = "2\n2\n2 -1\n1.5 -2\n0 1 1 2 3\n1 1 1 1 1\n2 2 1 1 -0.5\n"

func TestReadAcceptsDecoration(t *testing.T) {
	want := sdp.Problem{
		Blocks:  []sdp.Block{{Size: 2}, {Size: 1, Diagonal: true}},
		Cost:    []float64{1.5, -2},
		Entries: []sdp.Entry{{Col: 1, Value: 3}, {Matrix: 1, Value: 1}, {Matrix: 2, Block: 1, Value: -0.5}},
	}
	for _, text := range []string{
		plainFile,
		strings.TrimSpace(plainFile),
		plainFile + "*INTEGER\n*RANK1\n",
		"* Integer programs have such relaxations\n* 2 variables\n" + plainFile,
		"*INTEGER\n" + plainFile + "* 3 entries\n",
		"2 (+1 slack)\n2 1st is dense" + plainFile[3:],
		"\ufeff" + strings.ReplaceAll(plainFile, "\n", " \r\n\r\n"),
		"\"a title\"\n* more\n 2 = mDIM\n2=nBLOCK\n(2, -1) = bLOCKsTRUCT\n{+1.5e0,\n-2}\n0,1,1,2,3 * F0\n1\t1 1 1 1\n2 2 1 1 -.5\n",
	} {
		if got, err := sdp.ReadSDPA(t.Context(), strings.NewReader(text), sdp.Options{}); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestReadNamesTheFault(t *testing.T) {
	for text, want := range map[string]string{
		"":                            "line 1: the file ends before the number of variables",
		"from,to\n":                   `line 1: found "from" in place of the number of variables`,
		"1\n1\n1 2\n":                 "line 3: found an extra number, 2, after the sizes",
		"999999999\n999999999\n1 1\n": "line 3: the file ends before the sizes",
		"1\n1\n0\n":                   `line 3: found "0" in place of the sizes`,
		"2\n1\n1\n1\n1 1 1 1 1\n":     "line 5: found an extra number, 1, after the costs",
		"1\n1\n1\nNaN\n":              `line 4: found "NaN" in place of the costs`,
		plainFile + "1 1 2 2\n":       "line 8: found 4 fields",
		plainFile + "1 1 2 2 1,5\n":   "line 8: found 6 fields",
		plainFile + "1 1 2.5 2 1\n":   `line 8: found "2.5"`,
		plainFile + "3 1 1 1 1\n":     "line 8: the entry names matrix 3",
		plainFile + "1 0 1 1 1\n":     "line 8: the entry names none of the 2 blocks",
		plainFile + "1 1 1 3 1\n":     "line 8: the entry lies outside its block",
		plainFile + "1 1 2 2 inf\n":   "line 8: the entry is +Inf",
		plainFile + "0 1 2 1 3\n":     "line 8: the entry repeats",
		"1\n1\n-2\n1\n1 1 1 2 1\n":    "line 5: the entry lies off the diagonal",
		"2\n1\n1\n1 1\n1 1 1 1 1\n":   "line 5: the file ends, but matrix 2 has no nonzero entry",
		strings.Repeat("1", 17<<20):   "line 1: the line is longer than the limit",
	} {
		if _, err := sdp.ReadSDPA(t.Context(), strings.NewReader(text), sdp.Options{}); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.60q: got %v, want %s", text, err, want)
		}
	}
}

func TestExtensionsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		plainFile + "*INTEGER\n*1":                    "line 9: the *INTEGER section asks for integer variables",
		plainFile + " * integer\r\n\r\n* 2\r\n":       "line 10: the *INTEGER section",
		plainFile + "*INTEGER* below\n* x\n*2 is x\n": "line 10: the *INTEGER section",
		"*INTEGER\n*1\n" + plainFile:                  "line 2: the *INTEGER section",
		plainFile + "*INTEGER\n*RANK1\n*1\n":          "line 10: the *RANK1 section asks for blocks of rank one",
		plainFile + "-1 2 1 1 1\n":                    "line 8: the entry names matrix -1", // an indicator constraint
	} {
		if _, err := sdp.ReadSDPA(t.Context(), strings.NewReader(text), sdp.Options{}); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestEveryCutBeforeTheLastValueIsNoticed(t *testing.T) {
	for cut := range strings.LastIndex(plainFile, "5") + 1 {
		if _, err := sdp.ReadSDPA(t.Context(), strings.NewReader(plainFile[:cut]), sdp.Options{}); err == nil {
			t.Errorf("%q was accepted", plainFile[:cut])
		}
	}
}

func roundTrip(t *testing.T, p sdp.Problem) {
	t.Helper()
	var file bytes.Buffer
	fmt.Fprintf(&file, "%d\n%d\n", len(p.Cost), len(p.Blocks))
	for _, b := range p.Blocks {
		if b.Diagonal {
			file.WriteByte('-')
		}
		fmt.Fprintf(&file, "%d ", b.Size)
	}
	fmt.Fprintf(&file, "\n%s\n", strings.Trim(fmt.Sprint(p.Cost), "[]"))
	for _, e := range p.Entries {
		fmt.Fprintln(&file, e.Matrix, e.Block+1, min(e.Row, e.Col)+1, max(e.Row, e.Col)+1, e.Value)
	}
	got, err := sdp.ReadSDPA(t.Context(), &file, sdp.Options{})
	same := func(a, b sdp.Entry) bool {
		b.Row, b.Col = min(b.Row, b.Col), max(b.Row, b.Col)
		return a == b
	}
	if err != nil || !slices.Equal(got.Blocks, p.Blocks) || !slices.Equal(got.Cost, p.Cost) || !slices.EqualFunc(got.Entries, p.Entries, same) {
		t.Fatalf("the problem did not read back: %v", err)
	}
}

func TestRandomProblemsReadBack(t *testing.T) {
	for seed := range uint64(20) {
		p, _ := planted(rand.New(rand.NewPCG(seed, 1)))
		roundTrip(t, p)
	}
}

// FuzzRead requires that whatever Read accepts reads back once written and, if
// it is small, ends in a status that Check confirms.
func FuzzRead(f *testing.F) {
	f.Add(plainFile)
	f.Add("* c\n2=m\n1\n{3}\n1 1\n0 1 1 2 1\n0 1 2 3 -2\n1 1 1 1 1\n1 1 3 3 1\n2 1 2 2 1e1\n")
	f.Fuzz(func(t *testing.T, text string) {
		p, err := sdp.ReadSDPA(t.Context(), strings.NewReader(text), sdp.Options{})
		if err != nil {
			return
		}
		roundTrip(t, p)
		if !slices.ContainsFunc(p.Blocks, func(b sdp.Block) bool { return b.Size > 10 }) {
			solve(t, p, sdp.Options{Threads: 1})
		}
	})
}
