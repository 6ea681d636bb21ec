package verbs

import (
	"context"
	"io"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

// nodeList names some of a graph's nodes by their places in a list.
type nodeList struct {
	names table.Namer
	nodes []uint32
}

func (l nodeList) Append(dst []byte, i uint32) []byte { return l.names.Append(dst, l.nodes[i]) }

// listMembers joins the lists of nodes of so many sets. It also returns the index
// of the set that each place belongs to.
func listMembers(names table.Namer, sets, threads int, nodesOf func(set int) []uint32) (nodeList, []uint32) {
	starts := make([]int, sets+1)
	for i := range sets {
		starts[i] = len(nodesOf(i))
	}
	n := par.Prefix(threads, starts)
	members, setOf := nodeList{names: names, nodes: mem.Make[uint32](n)}, mem.Make[uint32](n)
	par.Each(threads, sets, func(_, i int) {
		copy(members.nodes[starts[i]:], nodesOf(i))
		for place := starts[i]; place < starts[i+1]; place++ {
			setOf[place] = uint32(i)
		}
	})
	return members, setOf
}

// memberTable has one row a member, farm after farm. It also returns the size of
// each row's farm.
func memberTable(names table.Namer, farms []farm.Farm, threads int) (table.Table, []float64) {
	members, farmOf := listMembers(names, len(farms), threads, func(i int) []uint32 { return farms[i].Nodes })
	n := len(farmOf)
	sizes, stationary := mem.Make[float64](n), par.Filled(threads, n, math.NaN())
	par.Blocks(threads, n, func(lo, hi int) {
		for row := lo; row < hi; row++ {
			f := &farms[farmOf[row]]
			sizes[row] = float64(len(f.Nodes))
			if row == 0 || farmOf[row-1] != farmOf[row] {
				copy(stationary[row:], f.Stationary)
			}
		}
	})
	return table.Table{Len: n, Columns: []table.Column{
		table.Names("node", members),
		table.IntFunc("farm", func(row int) (int64, bool) { return int64(farmOf[row]) + 1, true }),
		table.IntFunc("size", func(row int) (int64, bool) { return int64(sizes[row]), true }),
		table.IntFunc("period", func(row int) (int64, bool) { return int64(farms[farmOf[row]].Period), true }),
		table.Floats("stationary", stationary),
	}}, sizes
}

// farmTable has one row a farm. It also returns what ranks the rows: the PageRank
// held, or the size if that is nil.
func farmTable(names table.Namer, farms []farm.Farm, held []float64) (table.Table, []float64) {
	number := func(name string, value func(i int) int64) table.Column {
		return table.IntFunc(name, func(i int) (int64, bool) { return value(i), true })
	}
	columns := []table.Column{
		number("farm", func(i int) int64 { return int64(i + 1) }),
		number("size", func(i int) int64 { return int64(len(farms[i].Nodes)) }),
		number("period", func(i int) int64 { return int64(farms[i].Period) }),
		number("links_in", func(i int) int64 { return farms[i].InLinks }),
	}
	by := held
	if held != nil {
		columns = append(columns, table.Floats("pagerank", held))
	} else {
		for _, f := range farms {
			by = append(by, float64(len(f.Nodes)))
		}
	}
	centres := nodeList{names: names, nodes: make([]uint32, len(farms))}
	for i, f := range farms {
		centres.nodes[i] = f.Nodes[0]
		if f.Stationary != nil {
			centres.nodes[i] = f.Nodes[slices.Index(f.Stationary, slices.Max(f.Stationary))]
		}
	}
	return table.Table{Len: len(farms), Columns: append(columns, table.Names("top_node", centres))}, by
}

// writeEigenvectors writes the second eigenvectors as the columns of a matrix with
// a row for each of so many nodes.
func (v *farmsVerb) writeEigenvectors(ctx context.Context, path string, nodes int, res farm.Result) error {
	count, residual := 0, 0.0
	for _, x := range res.Eigenvectors() {
		count, residual = count+1, max(residual, x.Residual)
	}
	v.Summary.Count("eigenvectors", count)
	v.Summary.Number("eigenvector_residual", residual)
	v.Digest.Fact("Wrote", "%s: %s, with residuals of at most %.2g", path, human.Plural(count, "second eigenvector"), residual)

	columns := func(yield func(nodes []uint32, values []float64) bool) {
		for _, x := range res.Eigenvectors() {
			if !yield(x.Nodes, x.Values) {
				return
			}
		}
	}
	return v.WriteFile(path, func(w io.Writer) error {
		return formats.WriteMatrixMarketColumns(ctx, w, nodes, columns,
			"Column k is the stationary vector of farm k less that of farm k+1.",
			"Row i is the node in row i of the table of linkwinnow rank.")
	})
}
