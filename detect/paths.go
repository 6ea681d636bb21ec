package detect

import (
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
)

// These bound the search for a path, whatever the size of the graph. To look at the end of a
// link costs far less than to follow it, which stores a node.
const (
	maxLinksLookedAt = 1 << 18
	maxLinksFollowed = 1 << 15
)

// nearest searches breadth first from start for another node labelled spam, or else good, and
// returns the path from start to it. If it gives up, it returns instead the number of links
// within which there is no such node, which is at least 1.
func nearest(labels *signal.Labels, rows csr.Adjacency, start uint32, spam bool) (path []uint32, noneWithin int) {
	if spam && len(labels.Bad) == 0 || !spam && len(labels.Good) == 0 {
		return nil, 0
	}
	parent := map[uint32]uint32{start: start}
	links := 0 // that leave this level and the earlier ones
	for level, depth := []uint32{start}, 0; len(level) > 0; depth++ {
		for _, u := range level {
			if links > maxLinksLookedAt {
				return nil, depth
			}
			row := rows.Row(u)
			if depth > 0 {
				row = row[:min(len(row), maxLinksLookedAt)]
			}
			for _, v := range row {
				if label, labelled := labels.Local(v); labelled && label.IsSpam() == spam && v != start {
					return append(pathTo(u, parent), v), 0
				}
			}
			if len(row) < rows.Degree(u) {
				return nil, depth
			}
			links += len(row)
		}
		if links > maxLinksFollowed {
			return nil, depth + 1
		}
		level = nextLevel(rows, level, parent)
	}
	return nil, 0
}

// nextLevel returns the neighbours of a level that have no parent yet, and gives them one.
func nextLevel(rows csr.Adjacency, level []uint32, parent map[uint32]uint32) (next []uint32) {
	for _, u := range level {
		for _, v := range rows.Row(u) {
			if _, seen := parent[v]; !seen {
				parent[v], next = u, append(next, v)
			}
		}
	}
	return next
}

// pathTo returns the path to u from the node that is its own parent.
func pathTo(u uint32, parent map[uint32]uint32) []uint32 {
	path := []uint32{u}
	for ; parent[u] != u; u = parent[u] {
		path = append(path, parent[u])
	}
	slices.Reverse(path)
	return path
}
