package bench

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
)

// planting adds spam to a real graph, whose weights it drops.
type planting struct {
	rng  *rand.Rand
	base int         // the number of nodes of the real graph
	real [][2]uint32 // its arcs
	arcs [][2]uint32 // those added
	spam []float64   // 1 or 0 for each node, old or new
}

func newPlanting(g *csr.Graph, seed uint64) *planting {
	return &planting{rng: rand.New(rand.NewPCG(seed, 0)), base: g.Nodes(), real: slices.Collect(arcsOf(g)), spam: make([]float64, g.Nodes())}
}

func (p *planting) link(from, to uint32) { p.arcs = append(p.arcs, [2]uint32{from, to}) }

// popular draws a real node in proportion to its links in.
func (p *planting) popular() uint32 { return p.real[p.rng.IntN(len(p.real))][1] }

// active draws a real node in proportion to its links out.
func (p *planting) active() uint32 { return p.real[p.rng.IntN(len(p.real))][0] }

// newNodes adds spam nodes.
func (p *planting) newNodes(count int) (nodes []uint32) {
	for range count {
		nodes = append(nodes, uint32(len(p.spam)))
		p.spam = append(p.spam, 1)
	}
	return nodes
}

// realNodes draws real nodes uniformly and turns them into spam.
func (p *planting) realNodes(count int) (nodes []uint32) {
	for len(nodes) < count {
		if u := p.rng.IntN(p.base); p.spam[u] == 0 {
			nodes = append(nodes, uint32(u))
			p.spam[u] = 1
		}
	}
	return nodes
}

// farms adds 5% more nodes as stars, wheels and random graphs of 8 to 120 nodes.
// A farm has leak links to popular nodes for each link within it, and up to one
// link from a real node for every two members.
func (p *planting) farms(leak float64) {
	for float64(len(p.spam)) < 1.05*float64(p.base) {
		farm := p.newNodes(int(8 * math.Pow(120.0/8, p.rng.Float64())))
		member := func() uint32 { return farm[p.rng.IntN(len(farm))] }
		hub, before := farm[0], len(p.arcs)
		shape := p.rng.IntN(3)
		for i, u := range farm {
			switch {
			case shape == 0 && u != hub: // a star
				p.link(u, hub)
				p.link(hub, u)
			case shape == 1 && u != hub: // a wheel
				p.link(u, hub)
				p.link(u, farm[i-1])
			case shape == 1:
				p.link(hub, farm[1])
				p.link(hub, farm[len(farm)-1])
			case shape == 2:
				for range 6 {
					p.link(u, member())
				}
			}
		}
		for range int(math.Ceil(leak * float64(len(p.arcs)-before))) {
			p.link(member(), p.popular())
		}
		for range 1 + p.rng.IntN(1+len(farm)/2) {
			p.link(p.active(), member())
		}
	}
}

// blocks adds one block, and one more for every 10,000 nodes. Each has 200 sources
// and 20 targets from the given function, and is a third full. For each link in the
// block, its source gets one to a popular node as camouflage.
func (p *planting) blocks(nodes func(count int) []uint32) {
	for range 1 + p.base/10_000 {
		targets := nodes(20)
		for _, u := range nodes(200) {
			for _, v := range targets {
				if p.rng.IntN(3) == 0 {
					p.link(u, v)
					p.link(u, p.popular())
				}
			}
		}
	}
}

// build returns the graph and its truth, with the nodes shuffled so that their
// numbers give nothing away.
func (p *planting) build(tb testing.TB) (*csr.Graph, []float64) {
	order := p.rng.Perm(len(p.spam))
	builder := csr.Builder{Nodes: len(order), Unweighted: true}
	for _, arc := range slices.Concat(p.real, p.arcs) {
		builder.Add(uint32(order[arc[0]]), uint32(order[arc[1]]))
	}
	truth := make([]float64, len(order))
	for u, to := range order {
		truth[to] = p.spam[u]
	}
	g, err := builder.Build(tb.Context(), csr.Options{})
	check(tb, err)
	return g, truth
}
