package text

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// checkPairs compares Pairs with a regular expression and the standard library's numbers.
func checkPairs(t *testing.T, data string, d Dialect, first, count uint64, room int) {
	t.Helper()
	var want [][2]uint32
	rest := data
	for len(rest) >= pairBytes {
		match := pairLine.FindStringSubmatch(rest)
		if match == nil || !d.separates(match[2][0]) {
			break
		}
		from, _ := strconv.ParseUint(match[1], 10, 64)
		to, _ := strconv.ParseUint(match[3], 10, 64)
		if min(from, to) < first || max(from, to) >= first+count {
			break
		}
		want = append(want, [2]uint32{uint32(from - first), uint32(to - first)})
		rest = rest[len(match[0]):]
	}
	rows := Rows{table: &Table{Dialect: d}, rest: []byte(data)}
	got := rows.Pairs(make([][2]uint32, 0, room), first, count)
	if !slices.Equal(got, want) || string(rows.rest) != rest || rows.next != int64(len(want)) {
		t.Fatalf("%q gives %v and leaves %q; want %v and %q", data, got, rows.rest, want, rest)
	}
}

var pairLine = regexp.MustCompile(`^(0|[1-9]\d{0,9})([ \t,])(0|[1-9]\d{0,9})[\r ]?\n`)

func TestPairsStopAtTheFirstOtherLine(t *testing.T) {
	const strayBytes = "0 \t,\r\n/:-a\x00\xb5"
	rng := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		d := []Dialect{Blanks, '\t', ','}[rng.IntN(3)]
		ending := []string{"\n", "\r\n", " \n"}[rng.IntN(3)]
		widest := 1 + rng.IntN(32)
		number := func() uint32 { return rng.Uint32() >> (32 - widest) >> rng.IntN(8) }
		var lines strings.Builder
		for range 20 {
			fmt.Fprintf(&lines, "%d%c%d%s", number(), byte(d), number(), ending)
		}
		data := []byte(lines.String())
		data[rng.IntN(len(data))] = strayBytes[rng.IntN(len(strayBytes))]
		count := uint64(1)<<widest - uint64(rng.IntN(2))<<widest/4
		checkPairs(t, string(data), d, rng.Uint64N(2), count, rng.IntN(30))
	}
}

func FuzzPairs(f *testing.F) {
	f.Add(strings.Repeat("12 345\n12345678\t9\r\n", 4))
	f.Fuzz(func(t *testing.T, data string) { checkPairs(t, data, Blanks, 0, 1<<32, 8) })
}
