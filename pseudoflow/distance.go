package pseudoflow

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/cut"
	"github.com/linkwinnow/linkwinnow/internal/cut/fixed"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Package internal/cut defines the terms. A flow proves that breakpoints x are within a
// tolerance of the exact ones if
//
//  1. x does not fall along any residual arc;
//  2. at each anchor, x is within the tolerance of the anchor's implied level;
//  3. in the smallest solution, every node above From is reached from an anchor of the
//     same x along residual arcs. In the largest, every node below To reaches one.
//
// By 1 and 2, no residual arc leaves the nodes with x > t, and outside them there is no
// excess at level t + tolerance. So they include the smallest source side of that level.
// Nor have they a deficit at level t - tolerance, so the smallest source side of that
// level includes all that their anchors reach, which by 3 is all of them. The argument
// for the largest source side is the mirror image.

// distanceCheck tests those conditions in floating point.
type distanceCheck struct {
	ParametricProblem
	scale            fixed.Scale
	tolerance        float64
	flow             []float64
	outflow, traffic []float64
}

// checkDistance verifies r.Tolerance for a result whose lengths and ranges are right.
func checkDistance(ctx context.Context, p ParametricProblem, r ParametricResult) error {
	scale, err := cut.Scale(ctx, p.forEngine())
	if err != nil {
		return err
	}
	c := distanceCheck{ParametricProblem: p, scale: scale, tolerance: r.Tolerance, flow: r.Flow}
	c.outflow, c.traffic, err = netOutflow(ctx, p.Graph, r.Flow)
	if err == nil && r.Smallest != nil {
		err = c.check(ctx, r.Smallest, Smallest)
	}
	if err == nil && r.Largest != nil {
		err = c.check(ctx, r.Largest, Largest)
	}
	return err
}

func (c *distanceCheck) check(ctx context.Context, x []float64, side Side) error {
	var anchors []uint32
	for u := range uint32(len(x)) {
		if u%par.Block == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if err := c.checkArcs(x, u); err != nil {
			return err
		}
		level, noise, anchor := c.impliedLevel(u)
		if !anchor {
			continue
		}
		if !(math.Abs(x[u]-level) <= c.tolerance+noise) {
			return fmt.Errorf("node %q has the value %v, and the flow implies %v, which is not within %v", c.name(u), x[u], level, c.tolerance)
		}
		anchors = append(anchors, u)
	}
	return c.checkExtreme(ctx, x, side, anchors)
}

func (c *distanceCheck) name(u uint32) string { return c.Graph.Names().Name(u) }

// residual tells whether the arc at a position in Out has room, and whether it has flow.
func (c *distanceCheck) residual(arc int64) (forward, backward bool) {
	weight := c.Graph.Out().Weight(arc)
	return c.flow[arc] < min(weight, c.scale.Real(c.scale.Capacity(weight))), c.flow[arc] > 0
}

// checkArcs tests condition 1 on the arcs that leave u.
func (c *distanceCheck) checkArcs(x []float64, u uint32) error {
	out := c.Graph.Out()
	for i := out.Offsets[u]; i < out.Offsets[u+1]; i++ {
		v := out.Neighbors[i]
		forward, backward := c.residual(i)
		if forward && x[u] > x[v] || backward && x[u] < x[v] {
			return fmt.Errorf("the arc from %q to %q carries %v, which does not fit their values %v and %v", c.name(u), c.name(v), c.flow[i], x[u], x[v])
		}
	}
	return nil
}

// impliedLevel returns the level in the range at which the supply of u is nearest to
// its outflow, and how far rounding may move that level.
func (c *distanceCheck) impliedLevel(u uint32) (level, noise float64, anchor bool) {
	constant, slope := c.Supply(u)
	left := constant - c.outflow[u]
	rounding := lastPlaces*(math.Abs(constant)+c.traffic[u]) + c.scale.Real(1)
	switch {
	case slope > 0:
		return min(max(left/slope, c.From), c.To), checkTolerance*(c.To-c.From) + rounding/slope, true
	case left > rounding:
		return c.To, 0, true
	case left < -rounding:
		return c.From, 0, true
	}
	return 0, 0, false
}

// checkExtreme tests condition 3, by a search from the anchors.
func (c *distanceCheck) checkExtreme(ctx context.Context, x []float64, side Side, queue []uint32) error {
	found := make([]bool, len(x))
	for _, u := range queue {
		found[u] = true
	}
	for i := 0; i < len(queue); i++ {
		if i%par.Block == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		u := queue[i]
		for direction, rows := range []csr.Adjacency{c.Graph.Out(), c.Graph.In()} {
			for at, v := range rows.Row(u) {
				if found[v] || x[v] != x[u] {
					continue
				}
				var leaves, enters bool // whether a residual arc leads from u to v, and from v to u
				if direction == 0 {
					leaves, enters = c.residual(rows.Offsets[u] + int64(at))
				} else {
					place, _ := slices.BinarySearch(c.Graph.Out().Row(v), u)
					enters, leaves = c.residual(c.Graph.Out().Offsets[v] + int64(place))
				}
				if side == Smallest && leaves || side == Largest && enters {
					found[v] = true
					queue = append(queue, v)
				}
			}
		}
	}
	end := c.From
	if side == Largest {
		end = c.To
	}
	for u := range uint32(len(x)) {
		if !found[u] && x[u] != end {
			return fmt.Errorf("node %q has the value %v in the %v solution, but nothing holds it there", c.name(u), x[u], side)
		}
	}
	return nil
}
