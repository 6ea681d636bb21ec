package markov

// columns is a sparse matrix that is built column by column.
type columns struct {
	starts []int
	rows   []uint32
	values []float64
}

func (c *columns) add(row uint32, value float64) {
	c.rows, c.values = append(c.rows, row), append(c.values, value)
}

func (c *columns) end() { c.starts = append(c.starts, len(c.rows)) }

func (c *columns) column(i int) ([]uint32, []float64) {
	return c.rows[c.starts[i]:c.starts[i+1]], c.values[c.starts[i]:c.starts[i+1]]
}

// addTo adds factor times column i to x.
func (c *columns) addTo(x []float64, factor float64, i int) {
	rows, values := c.column(i)
	for j, row := range rows {
		x[row] += factor * values[j]
	}
}

// minHeap is a binary heap. Unlike container/heap it does not box its items.
type minHeap []uint32

func (h *minHeap) push(x uint32) {
	s := append(*h, x)
	i := len(s) - 1
	for ; i > 0 && s[(i-1)/2] > x; i = (i - 1) / 2 {
		s[i] = s[(i-1)/2]
	}
	s[i], *h = x, s
}

func (h *minHeap) pop() uint32 {
	s, last := *h, len(*h)-1
	least, x, i := s[0], s[last], 0
	for child := 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && s[child+1] < s[child] {
			child++
		}
		if x <= s[child] {
			break
		}
		s[i] = s[child]
	}
	s[i], *h = x, s[:last]
	return least
}
