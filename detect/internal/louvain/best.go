package louvain

import "github.com/linkwinnow/linkwinnow/detect/internal/tally"

// Best selects the edges that are heaviest relative to the volume of their ends.
// Among equals it keeps the first.
type Best struct {
	edges  [MaxDegree]tally.Entry
	ratios [MaxDegree]float32 // descending
	count  int
	limit  int
	least  float32 // the ratio to exceed
}

// Reset starts a selection of at most so many edges.
func (b *Best) Reset(limit int) { b.count, b.limit, b.least = 0, limit, 0 }

// Wants reports whether an edge beats one of those selected so far. The volume is
// that of its two ends together.
func (b *Best) Wants(weight, volume float32) bool { return weight > b.least*volume }

// Add selects an edge that is wanted.
func (b *Best) Add(edge tally.Entry, volume float32) {
	ratio := edge.Sum / volume
	b.count = min(b.count+1, b.limit)
	i := b.count - 1
	for ; i > 0 && b.ratios[i-1] < ratio; i-- {
		b.edges[i], b.ratios[i] = b.edges[i-1], b.ratios[i-1]
	}
	b.edges[i], b.ratios[i] = edge, ratio
	if b.count == b.limit {
		b.least = b.ratios[b.count-1] * (1 + 1e-6) // so that rounding cannot break a tie
	}
}

// Edges returns the selected edges.
func (b *Best) Edges() []tally.Entry { return b.edges[:b.count] }
