package formats_test

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

// byMap builds the graph of the rows "from, to[, weight]" in the plainest way.
func byMap(t testing.TB, rows [][]string) *csr.Graph {
	var names []string
	node, numeric := map[string]uint32{}, true
	for _, row := range rows {
		for _, name := range row[:2] {
			if _, seen := node[name]; !seen {
				number, err := strconv.ParseUint(name, 10, 64)
				numeric = numeric && err == nil && strconv.FormatUint(number, 10) == name
				node[name], names = 0, append(names, name)
			}
		}
	}
	if numeric {
		slices.SortFunc(names, func(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) })
	}
	for u, name := range names {
		node[name] = uint32(u)
	}
	b := csr.Builder{Names: csr.TextNames(names)}
	for _, row := range rows {
		weight := 1.0
		if len(row) > 2 {
			weight, _ = strconv.ParseFloat(row[2], 64)
		}
		b.AddWeighted(node[row[0]], node[row[1]], weight)
	}
	g, err := b.Build(t.Context(), csr.Options{})
	check(t, err)
	return g
}

func same(a, b *csr.Graph) bool {
	for u := range uint32(min(a.Nodes(), b.Nodes())) {
		if a.Names().Name(u) != b.Names().Name(u) {
			return false
		}
	}
	x, y := a.Out(), b.Out()
	return slices.Equal(x.Offsets, y.Offsets) && slices.Equal(x.Neighbors, y.Neighbors) && slices.Equal(x.Weights, y.Weights)
}

// Files of several blocks, written by encoding/csv, meet every way of numbering nodes.
func TestLargeListsMatchAMap(t *testing.T) {
	const links = 100_000
	random := rand.New(rand.NewPCG(1, 2))
	number := func(scale, base uint64) func(int) string {
		return func(int) string { return fmt.Sprint(base + scale*random.Uint64N(20_000)) }
	}
	for _, c := range []struct {
		name     string
		id       func(row int) string
		weighted bool
	}{
		{"dense", func(row int) string { return fmt.Sprint(5 + random.IntN(1+row%900)) }, false},
		{"gaps", number(37, 99_900_000), false},
		{"sparse", number(214_000, 0), true},
		{"64 bits", number(1<<49, 1), false},
		{"late name", func(row int) string {
			return number(1, 0)(row) + strings.Repeat("x", min(row/(links-1), 1))
		}, false},
		{"quoted", func(row int) string { return fmt.Sprintf("n\"%d\n,\"\n#", random.IntN(row/3+1)) }, true},
	} {
		if !testgraph.Full() && c.name != "late name" {
			continue // The late name alone takes both ways of numbering.
		}
		t.Run(c.name, func(t *testing.T) {
			rows := make([][]string, links)
			for i := range rows {
				rows[i] = []string{c.id(i), c.id(i)}
				if c.weighted {
					rows[i] = append(rows[i], fmt.Sprint(float64(random.IntN(9))/4))
				}
			}
			encode := func(rows [][]string) string {
				var out strings.Builder
				check(t, csv.NewWriter(&out).WriteAll(rows))
				return out.String()
			}
			files{"whole": encode(rows), "g/part-0": encode(rows[:9]), "g/part-1": encode(rows[9:])}.enter(t)
			want := byMap(t, rows)
			for path, threads := range map[string]int{"whole": 5, "g": 2} {
				g, _, err := formats.Read(t.Context(), []string{path}, formats.Options{Threads: threads})
				check(t, err)
				if !same(g, want) {
					t.Errorf("%s differs", path)
				}
			}
			if !same(throughDisk(t, "whole"), want) {
				t.Error("the graph differs under a memory cap")
			}
		})
	}
}

func throughDisk(t *testing.T, path string) *csr.Graph {
	b := &csr.Builder{Memory: 1 << 30, TempDir: "."}
	_, err := formats.Collect(t.Context(), []string{path}, formats.Options{}, b)
	check(t, err)
	var file bytes.Buffer
	_, _, err = b.Write(t.Context(), &file, csr.WriteOptions{})
	check(t, err)
	g, err := readText(t, file.String(), formats.Options{})
	check(t, err)
	return g
}

func TestFirstFaultIsReported(t *testing.T) {
	good := strings.Repeat("123456 654321\n", 90_000)
	for threads := 1; threads <= 4; threads++ {
		_, err := readText(t, good+"1\n"+good+"2\n"+good, formats.Options{Threads: threads})
		wantError(t, err, "standard input:90001: ")
	}
}

func TestMatrixMarketRoundTrip(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		g := testgraph.Small(r)
		var file strings.Builder
		check(t, formats.WriteMatrixMarket(t.Context(), &file, g, csr.Options{}))
		back, err := readText(t, file.String(), formats.Options{KeepSelfLoops: true})
		if err != nil || !reflect.DeepEqual(back.Out(), g.Out()) {
			r.Fatalf("%v\n%s", err, &file)
		}
	})
}
