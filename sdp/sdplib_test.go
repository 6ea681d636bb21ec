package sdp_test

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/internal/dev/realdata"
	"github.com/linkwinnow/linkwinnow/sdp"
)

// TestSDPLIB compares with the table of optima in Borchers's SDPLIB 1.2.
func TestSDPLIB(t *testing.T) {
	index := realdata.Path(t, "sdplib/OPTIMA.md")
	table, err := os.ReadFile(index)
	if err != nil {
		t.Fatal(err)
	}
	paths, _ := filepath.Glob(filepath.Join(filepath.Dir(index), "*.dat-s"))
	if len(paths) == 0 {
		t.Fatal("no problems lie beside", index)
	}
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".dat-s")
		p := readFile(t, path)
		if testing.Short() && len(p.Cost) > 100 {
			continue
		}
		t.Run(name, func(t *testing.T) {
			row := regexp.MustCompile(`\| ` + name + ` .*?\|.*?\|.*?\| *(.*?) *\|`).FindSubmatch(table)
			if row == nil {
				t.Fatal("the table of optima has no row for it")
			}
			compareWithPublished(t, solve(t, p, sdp.Options{}), string(row[1]))
		})
	}
}

func readFile(t *testing.T, path string) sdp.Problem {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	p, err := sdp.ReadSDPA(t.Context(), file, sdp.Options{})
	if err != nil {
		t.Fatalf("%s: %v", path, err)
	}
	return p
}

func compareWithPublished(t *testing.T, r sdp.Result, published string) {
	t.Helper()
	t.Logf("%v after %d iterations: %.9g, errors %.1e", r.Status, r.Iterations, r.Objective, r.Errors)
	want, err := strconv.ParseFloat(published, 64)
	if err != nil { // the table says which side is infeasible
		if r.Status.String() != published {
			t.Errorf("got %v, want %s", r.Status, published)
		}
		return
	}
	if r.Status != sdp.Solved {
		t.Errorf("the status is %v", r.Status)
	}
	// The table cuts some values off rather than rounds them: gpp100 is −44.943551.
	digits, exponent, _ := strings.Cut(published, "e")
	lastDigit, _ := strconv.ParseFloat("1e"+exponent, 64)
	lastDigit /= math.Pow10(len(digits) - strings.Index(digits, ".") - 1)
	if !(math.Abs(r.Objective-want) <= max(1e-6*math.Abs(want), lastDigit)) {
		t.Errorf("the objective is %.9g, want %s", r.Objective, published)
	}
}
