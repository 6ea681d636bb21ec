// Package tally adds up values by node, in memory that grows with the number of
// distinct nodes and not with the graph.
package tally

// Entry is a node and the sum of its values.
type Entry struct {
	Node uint32
	Sum  float32
}

// Table is a hash table with linear probing. Call Reset before the first Add.
type Table struct {
	// Entries are in the order of their first Add. A caller may reorder them if it
	// then calls Reset before any other method.
	Entries []Entry
	slots   []uint32 // one more than an index of Entries, or 0 if empty
	shift   uint8    // turns a hash into a slot
}

// Reset empties the table, and makes room for about so many nodes.
func (t *Table) Reset(nodes int) {
	t.Entries = t.Entries[:0]
	t.resize(nodes)
}

func (t *Table) resize(nodes int) {
	size := 16
	for t.shift = 60; size < 4*nodes; t.shift-- {
		size *= 2
	}
	if size > cap(t.slots) {
		t.slots = make([]uint32, size)
	}
	t.slots = t.slots[:size]
	clear(t.slots)
	for i, e := range t.Entries {
		*t.slot(e.Node) = uint32(i + 1)
	}
}

// slot returns the slot that holds the node, or the empty one where it belongs.
func (t *Table) slot(node uint32) *uint32 {
	at := int(uint64(node) * 0x9e3779b97f4a7c15 >> (t.shift & 63))
	for t.slots[at] != 0 && t.Entries[t.slots[at]-1].Node != node {
		at = (at + 1) & (len(t.slots) - 1)
	}
	return &t.slots[at]
}

// Add adds a value to the sum of a node.
func (t *Table) Add(node uint32, value float32) {
	slot := t.slot(node)
	if *slot != 0 {
		t.Entries[*slot-1].Sum += value
		return
	}
	t.Entries = append(t.Entries, Entry{node, value})
	*slot = uint32(len(t.Entries))
	if 2*len(t.Entries) > len(t.slots) {
		t.resize(len(t.Entries))
	}
}

// Hash maps the node numbers one to one onto numbers that look random.
func Hash(node uint32) uint32 {
	node = (node + 1) * 0x9e3779b1
	node = (node ^ node>>15) * 0x85ebca6b
	return node ^ node>>13
}
