package detect

import (
	"cmp"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
)

const (
	// maxNamed is how many nodes of a class stand in a list that is ordered by evidence.
	maxNamed = 20
	// These bound the work on such a list: the neighbours that are gone through, and the nodes that are weighed.
	maxSharedNeighbors = 1 << 12
	maxCandidates      = 1 << 16
	// noDomain stands in Problem.Domains for a node without one.
	noDomain = math.MaxUint32
)

// Neighbors are labelled nodes near a node, by class.
type Neighbors struct{ Good, Bad []uint32 }

func labelledNeighbors(labels *signal.Labels, rows csr.Adjacency, u uint32) (n Neighbors) {
	for _, v := range rows.Row(u) {
		switch label, labelled := labels.Local(v); {
		case !labelled || v == u:
		case label.IsSpam():
			n.Bad = append(n.Bad, v)
		default:
			n.Good = append(n.Good, v)
		}
	}
	return n
}

// labelledSharers returns the labelled nodes that share a neighbour with u, by one link along
// rows and then one along back. As in the signals, a shared neighbour counts for less the more
// links it has. So those with the fewest come first, and the bound on the work drops the weakest.
func labelledSharers(labels *signal.Labels, rows, back csr.Adjacency, u uint32) Neighbors {
	var shared [][]uint32
	row := rows.Row(u)
	for i := 0; i < len(row); i += (len(row)-1)/maxSharedNeighbors + 1 {
		shared = append(shared, back.Row(row[i]))
	}
	slices.SortStableFunc(shared, func(a, b []uint32) int { return cmp.Compare(len(a), len(b)) })
	evidence, left := map[uint32]float64{}, maxCandidates
	for _, sharers := range shared {
		taken := min(len(sharers), left)
		left -= taken
		for _, v := range sharers[:taken] {
			if label, labelled := labels.Local(v); labelled && v != u {
				evidence[v] += label.Confidence / float64(len(sharers)+1)
			}
		}
	}
	var good, bad strongest
	for v, weight := range evidence {
		if label, _ := labels.Local(v); label.IsSpam() {
			bad.offer(v, weight)
		} else {
			good.offer(v, weight)
		}
	}
	return Neighbors{Good: good.nodes(), Bad: bad.nodes()}
}

// domainLabels finds the labelled nodes of a registered domain. The zero value finds none.
type domainLabels struct {
	domainOf []uint32
	// Each of these holds a domain in its upper half and a node in its lower, in ascending order.
	good, bad []uint64
}

func newDomainLabels(labels *signal.Labels, domainOf []uint32) domainLabels {
	if domainOf == nil {
		return domainLabels{}
	}
	byDomain := func(nodes []uint32) (keys []uint64) {
		for _, u := range nodes {
			if domainOf[u] != noDomain {
				keys = append(keys, uint64(domainOf[u])<<32|uint64(u))
			}
		}
		slices.Sort(keys)
		return keys
	}
	return domainLabels{domainOf, byDomain(labels.Good), byDomain(labels.Bad)}
}

// beside returns the other labelled nodes of u's domain, the most confident labels first.
func (d domainLabels) beside(labels *signal.Labels, u uint32) Neighbors {
	if d.domainOf == nil {
		return Neighbors{}
	}
	domain := uint64(d.domainOf[u])
	among := func(keys []uint64) []uint32 {
		var best strongest
		first, _ := slices.BinarySearch(keys, domain<<32)
		for i := first; i < min(len(keys), first+maxCandidates) && keys[i]>>32 == domain; i++ {
			if label, _ := labels.Local(uint32(keys[i])); label.Node != u {
				best.offer(label.Node, label.Confidence)
			}
		}
		return best.nodes()
	}
	return Neighbors{Good: among(d.good), Bad: among(d.bad)}
}

// strongest keeps the maxNamed nodes with the most evidence, in that order, and then in node order.
type strongest []weighedNode

type weighedNode struct {
	node     uint32
	evidence float64
}

func (s *strongest) offer(node uint32, evidence float64) {
	offered := weighedNode{node, evidence}
	place, _ := slices.BinarySearchFunc(*s, offered, func(a, b weighedNode) int {
		return cmp.Or(cmp.Compare(b.evidence, a.evidence), cmp.Compare(a.node, b.node))
	})
	if place < maxNamed {
		*s = slices.Insert((*s)[:min(len(*s), maxNamed-1)], place, offered)
	}
}

func (s *strongest) nodes() (nodes []uint32) {
	for _, kept := range *s {
		nodes = append(nodes, kept.node)
	}
	return nodes
}
