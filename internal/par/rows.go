package par

import "sort"

// RowWork is the number of entries and rows in one range of Rows.
const RowWork = 1 << 17

// Rows cuts the rows of a sparse matrix, given their offsets, into ranges of about
// equal work, counting entries and rows alike. Range i is [bounds[i], bounds[i+1]).
// The ranges depend on the matrix alone, so sums taken range by range are repeatable.
func Rows(offsets []int64) (bounds []uint32) {
	return RowParts(offsets, int((rowsWork(offsets)+RowWork-1)/RowWork))
}

// RowParts is Rows for a given number of ranges.
func RowParts(offsets []int64, parts int) (bounds []uint32) {
	bounds = make([]uint32, parts+1)
	rows := max(len(offsets)-1, 0)
	for p := 1; p <= parts; p++ {
		partWork := (rowsWork(offsets) + int64(parts) - 1) / int64(parts)
		workBefore := partWork * int64(p)
		bounds[p] = uint32(sort.Search(rows, func(u int) bool { return offsets[u]+int64(u) >= workBefore }))
	}
	return bounds
}

// rowsWork returns the number of entries plus the number of rows.
func rowsWork(offsets []int64) int64 {
	if len(offsets) == 0 {
		return 0
	}
	rows := len(offsets) - 1
	return offsets[rows] + int64(rows)
}
