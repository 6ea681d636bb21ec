package detect

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
)

// Explanation is the evidence on one node.
type Explanation struct {
	// FromLinks is the node's score before its own label, if it has one, is applied.
	FromLinks float64
	// SawOwnLabel is true for a labelled node whose label was never hidden. Its
	// signals then echo the label, and FromLinks is no second opinion.
	SawOwnLabel bool

	// Terms are the signals behind FromLinks, the strongest first. Under a model,
	// Start and all their Adds sum to its log-odds. Under the rule, Start is 0 and
	// a term adds to suspicion or, if negative, to trust. An Unknown node has none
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
	if r.evidence == nil {
		return Explanation{}, errors.New("the result does not come from Scan")
	}
	s, g := r.evidence.scanner, r.evidence.shard.Graph
	if int(node) >= g.Nodes() {
		return Explanation{}, fmt.Errorf("there is no node %d in a graph of %d nodes", node, g.Nodes())
	}
	x := Explanation{In: s.neighbors(g.In(), node), Out: s.neighbors(g.Out(), node)}
	if r.Model == nil {
		r.explainRule(&x, node)
	} else {
		r.explainModel(&x, node)
	}
	slices.SortStableFunc(x.Terms, func(a, b Term) int { return cmp.Compare(math.Abs(b.Adds), math.Abs(a.Adds)) })
	var err error
	x.FromGood, err = s.nearest(ctx, g.In(), node, -1)
	if err != nil {
		return Explanation{}, err
	}
	x.ToBad, err = s.nearest(ctx, g.Out(), node, 1)
	if err != nil {
		return Explanation{}, err
	}
	slices.Reverse(x.ToBad)
	return x, nil
}

func (r *Result) explainRule(x *Explanation, node uint32) {
	terms := r.evidence.ruleTerms(node)
	score, reason := terms.judge()
	x.FromLinks, x.SawOwnLabel = score, r.evidence.class(node) != 0
	if reason != Unknown {
		x.Terms = terms.explain()
	}
}

// explainModel uses signals and a model that have not seen the node's own label, if the
// validation hid it.
func (r *Result) explainModel(x *Explanation, node uint32) {
	m, neutral := r.Model, r.Model.neutral()
	fitted, hidden := &m.spam, r.heldOut.find(node)
	var row []float64
	var reached bool
	if hidden != nil {
		fitted, row, reached = &r.heldOut.models[hidden.Part], hidden.Signals, hidden.reached
	} else {
		row = make([]float64, len(neutral))
		reached = (&reader{evidence: r.evidence}).read(node, node, row)
		x.SawOwnLabel = r.evidence.class(node) != 0
	}
	scorer := fitted.NewScorer(neutral)
	x.FromLinks = scoreOf(scorer.Score([][]float64{row})[0], reached)
	x.Start = scorer.Start()
	for j, adds := range scorer.Terms(0) {
		term := Term{Signal: m.signals[j].name, Value: m.signals[j].value(row[j], r.evidence.prior), Adds: adds}
		if high := row[j] > neutral[j]; row[j] != neutral[j] && fitted.Scales[j].Used() {
			term.Reason, term.Meaning = signalReason(j, high), m.signals[j].phrase(high)
		}
		x.Terms = append(x.Terms, term)
	}
}

func (s *labelling) neighbors(rows csr.Adjacency, u uint32) (n Neighbors) {
	for _, v := range rows.Row(u) {
		if class := s.class(v); class < 0 && v != u {
			n.Good = append(n.Good, v)
		} else if class > 0 && v != u {
			n.Bad = append(n.Bad, v)
		}
	}
	return n
}

// nearest searches breadth first from start for another node of the class. It
// returns the path from that node back to start, or nil.
func (s *labelling) nearest(ctx context.Context, rows csr.Adjacency, start uint32, class int) ([]uint32, error) {
	if len(s.labels) == 0 {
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
			if s.class(v) == class {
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
