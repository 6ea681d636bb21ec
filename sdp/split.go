package sdp

import "slices"

// home is where a row of the Problem lies in the program.
type home struct {
	block *block
	row   int32
}

// homes gives the home of each row of each of the Problem's blocks.
type homes [][]home

// locate returns the block of a nonzero entry, and its cell in the upper triangle.
func (h homes) locate(e Entry) (*block, cell) {
	from := h[e.Block][min(e.Row, e.Col)]
	to := h[e.Block][max(e.Row, e.Col)]
	return from.block, cell{from.row, to.row}
}

// splitBlocks makes a block of each connected component of the nonzeros, but one
// diagonal block of all the lone rows. Rows without nonzeros are left out: they
// constrain nothing, and S could not be positive definite with them.
func (g *program) splitBlocks(p Problem) homes {
	forests := make([]forest, len(p.Blocks))
	for b, shape := range p.Blocks {
		forests[b] = make(forest, shape.Size)
	}
	for _, e := range p.Entries {
		if e.Value != 0 {
			forests[e.Block].join(e.Row, e.Col)
		}
	}
	all := make(homes, len(p.Blocks))
	lone := &block{diagonal: true}
	for b, f := range forests {
		all[b] = make([]home, len(f))
		for row := range f {
			var into *block
			switch root := f.root(row); {
			case f[root] == unused:
				continue
			case f[root] == alone:
				into = lone
			case root < row:
				into = all[b][root].block
			default:
				into = &block{}
				g.blocks = append(g.blocks, into)
			}
			at := int32(into.size())
			all[b][row] = home{into, at}
			into.origin = append(into.origin, place{b, row})
			into.cells = append(into.cells, cell{at, at})
			g.rows++
		}
	}
	slices.SortStableFunc(g.blocks, func(a, b *block) int { return b.size() - a.size() })
	if lone.size() > 0 {
		g.blocks = append(g.blocks, lone)
	}
	return all
}

// forest is a union-find structure in which the root of a set is its first
// member. An element is how far its parent lies before it, or a root's state.
type forest []int

// The states of a root. None is positive, as a distance to a parent is.
const (
	unused = -iota // the row has no nonzero
	alone          // it has some, only on the diagonal
	joined         // other rows are in its set
)

func (f forest) root(i int) int {
	for f[i] > 0 {
		f[i] += max(f[i-f[i]], 0) // skip to the grandparent
		i -= f[i]
	}
	return i
}

func (f forest) join(i, j int) {
	i = f.root(i)
	j = f.root(j)
	if i == j {
		f[i] = min(f[i], alone)
		return
	}
	i, j = min(i, j), max(i, j)
	f[i] = joined
	f[j] = j - i
}
