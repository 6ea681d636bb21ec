package report

import (
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/human"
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

// A block is drawn as a row of its sources above a row of its targets.
const (
	rowWidth, rowHeight    = 270.0, 90.0
	maxSources, maxTargets = 24, 12
)

type drawing struct {
	structure
	Shown int
	Dots  []dot
	Links []link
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

// Drawings returns pictures of the first structures. A dense block is among them if any is listed.
func (p page) Drawings(structures []structure) []drawing {
	drawn := slices.Clone(structures[:min(len(structures), maxDrawings)])
	if block := slices.IndexFunc(structures, func(s structure) bool { return s.sources != nil }); block >= len(drawn) {
		drawn[len(drawn)-1] = structures[block]
	}
	drawings := make([]drawing, len(drawn))
	for i, s := range drawn {
		if s.sources != nil {
			drawings[i] = p.drawBlock(s)
		} else {
			drawings[i] = p.drawFarm(s)
		}
	}
	return drawings
}

func (p page) drawBlock(block structure) drawing {
	sources, targets := highest(block.sources, p.Scores, maxSources), highest(block.members, p.PageRank, maxTargets)
	d := drawing{structure: block, Shown: len(sources) + len(targets)}
	inRow := func(i, count int, y float64) point {
		return tenths(point{rowWidth * ((float64(i)+0.5)/float64(count) - 0.5), y})
	}
	for i, v := range targets {
		d.Dots = append(d.Dots, p.dot(v, inRow(i, len(targets), rowHeight), 7))
	}
	for i, u := range sources {
		from := p.dot(u, inRow(i, len(sources), -rowHeight), 3.5)
		for _, to := range d.Dots[:len(targets)] {
			if p.links(u, to.node) {
				d.Links = append(d.Links, link{From: from.point, To: shortOf(from.point, to)})
			}
		}
		d.Dots = append(d.Dots, from)
	}
	return d
}

func (p page) drawFarm(farm structure) drawing {
	members := p.alongLinks(farm.Hub, highest(farm.members, p.PageRank, maxMembers))
	d := drawing{structure: farm, Shown: len(members)}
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

func (p page) links(u, v uint32) bool {
	_, found := slices.BinarySearch(p.Graph.Out().Row(u), v)
	return found
}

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
			if _, inside := slices.BinarySearch(farm, u); !inside && !slices.Contains(found, u) {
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
	for class, nodes := range map[string][]uint32{"good": p.Good, "spam": p.Bad, "suspect": p.fresh} {
		if _, found := slices.BinarySearch(nodes, u); found {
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
