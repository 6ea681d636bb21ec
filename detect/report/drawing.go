package report

import (
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

// A farm is drawn around the origin: its hub in the middle, other members on a
// ring, and nodes that link into it on a wider one.
const (
	memberRing  = 78.0
	visitorRing = 112.0
	smallFarm   = 5 // has its hub on the ring too, where no link passes through it
	maxMembers  = 32
	maxVisitors = 10
)

// A block is drawn as a grid, with a column for a source, a row for a target and a filled cell for a link.
const (
	gridWidth, gridHeight  = 270.0, 200.0
	maxSources, maxTargets = 40, 24
)

const maxDrawings = 6

type drawing struct {
	listedStructure
	Shown int
	// A farm has dots and links, and a block has cells.
	Dots     []dot
	Links    []link
	Cells    []cell
	CellSide float64
}

type cell struct {
	point
	Linked bool
}

type dot struct {
	mark
	Radius float64
	Class  string
	node   uint32
}

type link struct {
	From, To point
	Inward   bool // from outside the farm
}

// Drawings returns pictures of the first unusual structures. A dense block is among them if any is listed.
func (p page) Drawings() []drawing {
	unusual := slices.DeleteFunc(slices.Clone(p.Structures), func(s listedStructure) bool { return !s.IsUnusual() })
	if block := slices.IndexFunc(unusual, func(s listedStructure) bool { return s.sources != nil }); block >= maxDrawings {
		unusual[maxDrawings-1] = unusual[block]
	}
	drawings := make([]drawing, min(len(unusual), maxDrawings))
	for i := range drawings {
		if unusual[i].sources != nil {
			drawings[i] = p.drawBlock(unusual[i])
		} else {
			drawings[i] = p.drawFarm(unusual[i])
		}
	}
	return drawings
}

// drawBlock takes an even sample of each side, so that the grid is about as full as the block.
func (p page) drawBlock(block listedStructure) drawing {
	sources, targets := evenSample(block.sources, maxSources), evenSample(block.members, maxTargets)
	side := min(gridWidth/float64(len(sources)), gridHeight/float64(len(targets)))
	d := drawing{listedStructure: block, Shown: len(sources) + len(targets), CellSide: math.Round(8.5*side) / 10}
	for column, u := range sources {
		for row, v := range targets {
			at := point{side * (float64(column) - float64(len(sources))/2), side * (float64(row) - float64(len(targets))/2)}
			d.Cells = append(d.Cells, cell{tenths(at), p.links(u, v)})
		}
	}
	return d
}

func evenSample(nodes []uint32, most int) []uint32 {
	sample := make([]uint32, min(len(nodes), most))
	for i := range sample {
		sample[i] = nodes[i*len(nodes)/len(sample)]
	}
	return sample
}

func (p page) drawFarm(farm listedStructure) drawing {
	members := p.alongLinks(farm.Hub, highest(farm.members, p.PageRank, maxMembers))
	d := drawing{listedStructure: farm, Shown: len(members)}
	for i, u := range members {
		at := point{}
		if len(members) <= smallFarm {
			at = onRing(memberRing/1.3, float64(i)/float64(len(members)))
		} else if i > 0 {
			at = onRing(memberRing, float64(i-1)/float64(len(members)-1))
		}
		d.Dots = append(d.Dots, p.dot(u, at, 3.5+7*math.Sqrt(p.PageRank[u]/p.PageRank[farm.Hub])))
	}
	visitors := p.visitors(farm.members, members)
	for i, u := range visitors {
		d.Dots = append(d.Dots, p.dot(u, onRing(visitorRing, (float64(i)+0.4)/float64(len(visitors))), 3.5))
	}
	for i, from := range d.Dots {
		for _, to := range d.Dots[:len(members)] {
			if from.node != to.node && p.links(from.node, to.node) {
				d.Links = append(d.Links, link{from.point, shortOf(from.point, to), i >= len(members)})
			}
		}
	}
	return d
}

func (p page) links(u, v uint32) bool { return nodeset.Listed(p.Graph.Out().Row(u), v) }

// alongLinks orders the nodes from the hub so that each follows one that links to
// it where it can, which makes a ring of links look like a ring.
func (p page) alongLinks(hub uint32, nodes []uint32) []uint32 {
	order := []uint32{hub}
	for left := slices.DeleteFunc(nodes, func(u uint32) bool { return u == hub }); len(left) > 0; {
		next := max(0, slices.IndexFunc(left, func(v uint32) bool { return p.links(order[len(order)-1], v) }))
		order = append(order, left[next])
		left = slices.Delete(left, next, next+1)
	}
	return order
}

// visitors returns some of the nodes outside a farm that link to the members.
func (p page) visitors(farm, members []uint32) (found []uint32) {
	for _, v := range members {
		for _, u := range p.Graph.In().Row(v) {
			if !nodeset.Listed(farm, u) && !slices.Contains(found, u) {
				found = append(found, u)
				if len(found) == maxVisitors {
					return found
				}
			}
		}
	}
	return found
}

func (p page) dot(u uint32, at point, radius float64) dot {
	d := dot{mark{at, p.Name(u) + ": " + human.Score(p.Scores[u])}, math.Round(10*radius) / 10, "other", u}
	for class, nodes := range map[string][]uint32{"good": p.Good, "spam": p.Bad, "suspect": p.unlabelledSuspects} {
		if nodeset.Listed(nodes, u) {
			d.Class = class
		}
	}
	return d
}

// onRing returns the point at a share of a full turn from the left.
func onRing(radius, turn float64) point {
	sin, cos := math.Sincos(2 * math.Pi * turn)
	return tenths(point{-1.25 * radius * cos, -radius * sin}) // wider than high, like the card
}

// shortOf returns where an arrow from a point must end to touch a dot.
func shortOf(from point, to dot) point {
	back := (to.Radius + 1.5) / math.Hypot(to.X-from.X, to.Y-from.Y)
	return tenths(point{to.X + back*(from.X-to.X), to.Y + back*(from.Y-to.Y)})
}
