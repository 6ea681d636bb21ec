package pseudoflow

// In a large group most nodes and rows are cache misses, and the search would meet
// them one at a time, behind branches that cannot be predicted. The loops here read
// them beforehand, many at once. They return a sum only so that the loads are kept.

// fetchNodes is how many nodes are fetched together.
const fetchNodes = 64

// fetchRows reads the start of the rows of the nodes with labels from least to most.
//
//go:noinline
func (net *network) fetchRows(nodes []uint32, least, most uint32) (sum step) { //nolint:unparam // the sum keeps the loads
	var chosen [fetchNodes]uint32
	for len(nodes) > 0 {
		count := 0
		for ; len(nodes) > 0 && count < fetchNodes; nodes = nodes[1:] {
			chosen[count] = nodes[0]
			if net.label.of(nodes[0])-least <= most-least {
				count++
			}
		}
		var starts [fetchNodes]int64
		filled := 0
		for _, u := range chosen[:count] {
			starts[filled] = net.nodes[u].first
			if net.nodes[u].count > 0 {
				filled++
			}
		}
		for _, at := range starts[:filled] {
			sum += net.steps[at]
		}
	}
	return sum
}

// fetched says for how many more steps of a node the ends are in the cache.
type fetched struct {
	node uint32
	left int
}

// fetchBelow reads the nodes to which the next steps of u lead downhill, with their
// rows and parents, unless it did so lately. Those steps are at the cursor and at the
// end of the row, from where takeStep fills the gaps.
//
//go:noinline
func (net *network) fetchBelow(u uint32, last *fetched) (sum int64) {
	const perEnd = 16
	if u == last.node && last.left > 0 {
		last.left--
		return 0
	}
	row, level := net.row(&net.nodes[u])[net.nodes[u].cursor:], net.label.of(u)
	if len(row) < 3 {
		return 0
	}
	var below [2 * perEnd]uint32
	count := 0
	for i := range min(len(row), len(below)) {
		if i >= perEnd {
			i = len(row) - 1 - (i - perEnd)
		}
		below[count] = row[i].to()
		if net.label.of(row[i].to()) < level {
			count++
		}
	}
	for _, v := range below[:count] {
		sum += net.nodes[v].amount + int64(net.nodes[v].count)
	}
	for _, v := range below[:count] {
		n := &net.nodes[v] // it has space for at least the arc from u
		sum += int64(net.steps[n.first] + net.steps[n.first+max(int64(n.count)-1, 0)])
		if !n.isRoot() {
			sum += net.nodes[n.up.to()].amount
		}
	}
	*last = fetched{u, count * 3 / 4}
	return sum
}
