package detect

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
)

// Explanation is the evidence on one node.
type Explanation struct {
	// FromLinks is the node's score before its own label, if it has one, is applied.
	FromLinks float64
	// SawOwnLabel is true for a labelled node whose label was never hidden. Its
	// signals then echo the label, and FromLinks is no second opinion.
	SawOwnLabel bool

	// Terms are the signals behind FromLinks, the strongest first. Under a model,
	// Start and all their Adds sum to its log-odds. Under the rule, they sum to
	// FromLinks itself. An Unknown node has none
	// under the rule. Under a model it has only its shape to go by, and FromLinks is cut off
	// at 0.49.
	Start float64
	Terms []Term

	// In and Out are the labelled nodes that link to the node and that it links to.
	In, Out Neighbors
	// FromGood is a shortest path of links from another node labelled good, and
	// ToBad one to another node labelled bad. They are nil if there is none.
	FromGood, ToBad []uint32
}

// Term is one signal's part in a score.
type Term struct {
	Signal string
	// Value is the signal itself. A walk is scaled so that the average node has 1, and a
	// feature is its rank among the nodes, from 0 to 1.
	Value float64
	Adds  float64
	// Reason says what the value means. It is Unknown for a value that says nothing.
	Reason Reason
	// Meaning is the Reason in words, with the name of a feature, or empty.
	Meaning string
}

// Neighbors are the labelled nodes among a node's neighbours.
type Neighbors struct{ Good, Bad []uint32 }

// Explain returns the evidence on a node in the result of Scan.
func Explain(ctx context.Context, r Result, node uint32) (Explanation, error) {
	if r.outcome == nil {
		return Explanation{}, errors.New("the result does not come from Scan")
	}
	g, labels := r.graph, r.outcome.Labels
	if int(node) >= g.Nodes() {
		return Explanation{}, fmt.Errorf("there is no node %d in a graph of %d nodes", node, g.Nodes())
	}
	found := r.outcome.Explain(node)
	x := Explanation{
		FromLinks: found.Score, SawOwnLabel: found.SawOwnLabel, Start: found.Start,
		In: labelledNeighbors(labels, g.In(), node), Out: labelledNeighbors(labels, g.Out(), node),
	}
	for _, t := range found.Terms {
		x.Terms = append(x.Terms, Term{Signal: t.Signal.Name, Value: t.Value, Adds: t.Adds, Reason: Reason(t.Reason), Meaning: t.Meaning})
	}
	slices.SortStableFunc(x.Terms, func(a, b Term) int { return cmp.Compare(math.Abs(b.Adds), math.Abs(a.Adds)) })
	var err error
	x.FromGood, err = nearest(ctx, labels, g.In(), node, false)
	if err != nil {
		return Explanation{}, err
	}
	x.ToBad, err = nearest(ctx, labels, g.Out(), node, true)
	if err != nil {
		return Explanation{}, err
	}
	slices.Reverse(x.ToBad)
	return x, nil
}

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

// nearest searches breadth first from start for another node labelled spam, or else good. It
// returns the path from that node back to start, or nil.
func nearest(ctx context.Context, labels *signal.Labels, rows csr.Adjacency, start uint32, spam bool) ([]uint32, error) {
	if len(labels.All) == 0 {
		return nil, nil
	}
	const unseen = math.MaxUint32
	parent := slices.Repeat([]uint32{unseen}, rows.Nodes())
	parent[start] = start
	for queue := []uint32{start}; len(queue) > 0 && ctx.Err() == nil; queue = queue[1:] {
		for _, v := range rows.Row(queue[0]) {
			if parent[v] != unseen {
				continue
			}
			parent[v], queue = queue[0], append(queue, v)
			if label, labelled := labels.Local(v); labelled && label.IsSpam() == spam {
				path := []uint32{v}
				for ; v != start; v = parent[v] {
					path = append(path, parent[v])
				}
				return path, nil
			}
		}
	}
	return nil, ctx.Err()
}
