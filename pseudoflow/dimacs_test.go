package pseudoflow

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/linkwinnow/linkwinnow/internal/dev/realdata"
)

const diamond = "c a diamond\np max 4 7\nn 1 s\nn 4 t\na 1 2 5\na 1 3 1\na 2 3 2\na 2 4 1\na 3 4 9\na 1 4 0.5\na 4 1 7\n"

func maxFlowOf(t *testing.T, text string) float64 {
	t.Helper()
	d, err := ReadDIMACS(t.Context(), strings.NewReader(text), Options{})
	if err != nil {
		t.Fatal(err)
	}
	return d.Direct + solveAndCheck(t, d.Problem).Value
}

func TestDIMACSKnownAnswers(t *testing.T) {
	for name, want := range map[string]float64{"ak-4102.max": 8207, "max_flow.dat": 13, "max_flow4.dat": 0, "max_flow7.dat": 124} {
		text, err := os.ReadFile(realdata.Path(t, "flow/"+name))
		if err != nil {
			t.Fatal(err)
		}
		if got := maxFlowOf(t, string(text)); got != want {
			t.Errorf("%s: %v, want %v", name, got, want)
		}
	}
}

func TestDIMACSSpellings(t *testing.T) {
	for _, text := range []string{diamond, "\ufeff" + strings.ToUpper(diamond), strings.NewReplacer("\n", " \r\n\r\n", " ", "\t").Replace(diamond)} {
		if got := maxFlowOf(t, text); got != 4.5 {
			t.Errorf("%q: %v, want 4.5", text, got)
		}
	}
}

func TestDIMACSAtTheEndsOfTheRange(t *testing.T) {
	huge := "p max 303 601\nn 1 s\nn 2 t\na 3 2 1e10\n"
	for v := 4; v <= 303; v++ {
		huge += fmt.Sprintf("a 1 %d 9e15\na %d 3 9e15\n", v, v)
	}
	for _, c := range []struct {
		text       string
		value      float64
		sourceSide int
	}{
		{huge, 1e10, 302},
		{"p max 4 3\nn 1 s\nn 4 t\na 1 2 3e-12\na 2 3 1e-12\na 3 4 2e-12\n", 1e-12, 2},
		{"p max 4 4\nn 1 s\nn 4 t\na 1 2 100.3\na 2 4 100.1\na 2 3 0.2\na 3 4 5\n", 100.3, 1},
	} {
		d, err := ReadDIMACS(t.Context(), strings.NewReader(c.text), Options{})
		if err != nil {
			t.Fatal(err)
		}
		r := solveAndCheck(t, d.Problem)
		side := len(slices.DeleteFunc(r.Smallest, func(in bool) bool { return !in }))
		if got := d.Direct + r.Value; math.Abs(got-c.value) > 1e-15*c.value || side != c.sourceSide {
			t.Errorf("a cut of %v with %d nodes, want %v with %d", got, side, c.value, c.sourceSide)
		}
	}
}

func TestDIMACSErrors(t *testing.T) {
	for _, c := range [][3]string{
		{diamond, "", "no line"},
		{"p max", "p min", "line 2: found"},
		{"max 4", "max 4000000000", "line 2: the number of nodes"},
		{"4 7", "4 8", "cut short"},
		{"n 4 t", "n 1 t", "same node"},
		{"n 4 t", "n 4 s", "second source"},
		{"n 4 t\n", "", "line 4: the source and the sink"},
		{"a 2 3 2", "a 2 5 2", "line 7: the node"},
		{"a 2 3 2", "a 2 3 -2", "line 7: the capacity"},
		{"a 2 3 2", "a 2 3 NaN", "line 7: the capacity"},
		{"a 2 3 2", "a 2 3 9007199254740993", "line 7: the capacity"},
		{"a 2 3 2", "a 2 3 2 2", "line 7: found"},
		{"a diamond", strings.Repeat("x", 1<<17), "line 1 is longer"},
	} {
		_, err := ReadDIMACS(t.Context(), strings.NewReader(strings.Replace(diamond, c[0], c[1], 1)), Options{})
		if err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %.30q: got %v, want %q", c[1], err, c[2])
		}
	}
}

// A path with one narrow arc, long enough for many pieces and batches.
func TestDIMACSInManyPieces(t *testing.T) {
	const nodes, narrow = 100_000, 77_777
	var b strings.Builder
	fmt.Fprintf(&b, "p max %d %d\nn 1 s\nn %[1]d t", nodes, nodes-1)
	for u := 1; u < nodes; u++ {
		fmt.Fprintf(&b, "\na %d %d %d", u, u+1, 5+(u-narrow)*(u-narrow))
	}
	if got := maxFlowOf(t, b.String()); got != 5 {
		t.Errorf("a flow of %v, want 5", got)
	}
	wrong := strings.NewReplacer("\na 60000 ", "\nx ", "\na 90000 ", "\ny ").Replace(b.String())
	if _, err := ReadDIMACS(t.Context(), strings.NewReader(wrong), Options{Threads: 3}); err == nil || !strings.HasPrefix(err.Error(), "line 60003:") {
		t.Errorf("with two wrong lines: %v", err)
	}
}

func FuzzDIMACS(f *testing.F) {
	f.Add(diamond)
	f.Add("p max 5 5\nn 5 s\nn 1 t\na 5 2 1e9\na 2 3 0.25\na 3 4 3\na 4 2 1e-3\na 4 1 2\n")
	manyNodes := regexp.MustCompile(`(?i)max\D*\d{5}`)
	f.Fuzz(func(t *testing.T, text string) {
		if manyNodes.MatchString(text) {
			return // Such a network is only slow.
		}
		d, err := ReadDIMACS(t.Context(), strings.NewReader(text), Options{Threads: 1})
		if err != nil {
			return
		}
		r, err := Solve(t.Context(), d.Problem, Options{Threads: 1, Flow: true})
		if err != nil || !(r.LowerBound <= r.Value) {
			t.Fatalf("value %v, bound %v, error %v", r.Value, r.LowerBound, err)
		}
		if err := Check(t.Context(), d.Problem, r); err != nil && r.LowerBound == r.Value {
			t.Fatal(err)
		}
	})
}

func TestDIMACSFromACutStreamIsRefused(t *testing.T) {
	cut := io.MultiReader(strings.NewReader("p max 2 1\nn 1 s\nn 2 t\na 1 2 10"), iotest.ErrReader(io.ErrUnexpectedEOF))
	if _, err := ReadDIMACS(t.Context(), cut, Options{}); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("got the error %v", err)
	}
}
