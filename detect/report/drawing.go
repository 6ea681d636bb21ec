package report

import (
	"math"
	"slices"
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

type drawing struct {
	Farm
	Size, Shown int
	Dots        []dot
	Links       []link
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

// Drawings returns pictures of the farms that hold the most PageRank.
func (p page) Drawings() []drawing {
	var drawings []drawing
	for _, farm := range p.Ranked[:min(len(p.Ranked), maxDrawings)] {
		drawings = append(drawings, p.draw(farm))
	}
	return drawings
}

func (p page) draw(farm Farm) drawing {
	all := p.Farms[farm.Index].Nodes
	members := p.alongLinks(farm.Hub, Highest(all, p.PageRank, maxMembers))
	d := drawing{Farm: farm, Size: len(all), Shown: len(members)}
	for i, u := range members {
		at := point{}
		if len(members) <= smallFarm {
			at = onRing(memberRing/1.3, float64(i)/float64(len(members)))
		} else if i > 0 {
			at = onRing(memberRing, float64(i-1)/float64(len(members)-1))
		}
		d.Dots = append(d.Dots, p.dot(u, at, 3.5+7*math.Sqrt(p.PageRank[u]/p.PageRank[farm.Hub])))
	}
	visitors := p.visitors(farm.Index, members)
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
func (p page) visitors(farm int, members []uint32) (found []uint32) {
	for _, v := range members {
		for _, u := range p.Graph.In().Row(v) {
			if int(p.FarmOf[u]) != farm && !slices.Contains(found, u) {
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
	d := dot{mark{at, p.Name(u) + ": " + Score(p.Scores[u])}, math.Round(10*radius) / 10, "other", u}
	for class, nodes := range map[string][]uint32{"good": p.Good, "spam": p.Bad, "suspect": p.Fresh} {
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
