package gaussseidel

import (
	"sort"

	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
)

// pieceArcs is the most arcs that relaxAccurately adds without compensation.
const pieceArcs = 64

// longRows is the scratch space of relaxAccurately.
type longRows struct {
	pieces block     // the long rows cut up, with scales of 1
	sums   []float64 // one row a piece
}

// relaxAccurately is a Jacobi step of relax whose inflow is dst. It adds the long rows
// in pieces, as their rounding would otherwise hide in the error bound.
func (l *longRows) relaxAccurately(k *kernels[float64], dst, src []float64, b *block) {
	firstLong := sort.Search(len(b.degrees), func(row int) bool { return b.degrees[row] >= sortedDegrees }) // they come last
	l.cut(b, firstLong)
	l.sums = sized(l.sums, len(l.pieces.degrees)*k.width)
	clear(l.sums)
	k.relax(l.sums, src, l.sums, &l.pieces)

	sums := l.sums
	for row := firstLong; row < len(b.degrees); row++ {
		end := (int(b.degrees[row]) + pieceArcs - 1) / pieceArcs * k.width
		for lane := range k.width {
			var score vec.Total
			score.Add(dst[row*k.width+lane])
			for i := lane; i < end; i += k.width {
				score.Add(sums[i])
			}
			dst[row*k.width+lane] = score.Value() * b.scale[row]
		}
		sums = sums[end:]
	}
	short := *b
	short.degrees = b.degrees[:firstLong]
	k.relax(dst, src, dst, &short)
}

// cut makes pieces of the rows of b from the given one on.
func (l *longRows) cut(b *block, firstRow int) {
	degrees, firstArc := l.pieces.degrees[:0], len(b.inner)
	for _, degree := range b.degrees[firstRow:] {
		firstArc -= int(degree)
		for left := int(degree); left > 0; left -= pieceArcs {
			degrees = append(degrees, uint16(min(left, pieceArcs)))
		}
	}
	for len(l.pieces.scale) < len(degrees) {
		l.pieces.scale = append(l.pieces.scale, 1)
	}
	l.pieces.degrees, l.pieces.inner = degrees, b.inner[firstArc:]
	if b.weights != nil {
		l.pieces.weights = b.weights[firstArc:]
	}
}
