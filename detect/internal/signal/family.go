// Package signal computes the evidence on each node that a scan's model weighs. A node's
// signals are a row of numbers. Rows are filled in when they are needed and are not stored,
// as they would take more memory than the graph.
//
// The signals come in families, a file each. A family declares its signals, prepares what
// needs no labels, prepares again for each set of shown labels, and fills in its part of a
// row. It sees the backend, the labels, and the results of the [Methods].
//
// With several processes, each holds a shard of the graph. Its own nodes are those that it scores, its
// ghosts are their neighbours in other shards, and its local nodes are both. The leader is the
// process that holds the caller's input. A node goes by its local number, unless it is said to be
// one of the whole graph. All functions that return an error are collective.
package signal

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Family is some signals that are computed together.
type Family struct {
	Name    string
	Signals []Signal
	// prepare does the work that needs no labels.
	prepare func(ctx context.Context, in *Inputs) (prepared, error)
}

// prepared does a family's work for one set of shown labels.
type prepared func(ctx context.Context, shown *Shown) (filler, error)

// filler writes a family's signals of one node into the family's part of a row, which is
// zero or was last filled by it. It reports whether any evidence of the family reaches the
// node. Several goroutines may call it at once, each with its own scratch.
type filler func(n node, row []float64, room *scratch) (reached bool)

// node is an own node whose row is wanted.
type node struct {
	u uint32
	// place is its index in the sample of the shown labels, and u itself if they have none.
	place uint32
}

// scratch is room that a filler may use during a call.
type scratch struct {
	text  []byte
	nodes []uint32
}

// BuiltIn lists the families that every model is fitted to, in the order of a row.
var BuiltIn = []Family{walkFamily, nearbyFamily, structureFamily, nameFamily, shapeFamily, supportFamily}

// Layout says which families make up a row.
type Layout struct {
	// Cut adds the signals of the cut, for a saved model that names them.
	Cut bool
	// OmitSupport leaves out the signals of support, for a saved model that names none of them.
	OmitSupport bool
	Features    []Encoding
}

func (l Layout) families() []Family {
	families := slices.Clone(BuiltIn)
	if l.OmitSupport {
		families = slices.DeleteFunc(families, func(f Family) bool { return f.Name == supportFamily.Name })
	}
	if l.Cut {
		families = append(families, cutFamily)
	}
	return append(families, ruleFamily, featureFamily(l.Features))
}

// Signals describes a row.
func (l Layout) Signals() (signals []Signal) {
	for _, f := range l.families() {
		signals = append(signals, f.Signals...)
	}
	for i := range signals {
		signals[i].reason = reasonOf(signals[i].Name)
	}
	return signals
}

// Inputs is what the families are computed from.
type Inputs struct {
	Backend backend.Backend
	Labels  *Labels
	Methods *Methods
	// Domains and Suffixes are empty unless the nodes are hosts or URLs.
	Domains, Suffixes Partition
	// Features are the leader's, with a value for each node of the whole graph.
	Features []csr.Feature
}

func (in *Inputs) shard() *shard.Shard { return in.Backend.Shard() }
func (in *Inputs) threads() int        { return in.Backend.Settings().Threads }

// The two sides of a node: the nodes that link to it, and those that it links to.
const (
	inSide = iota
	outSide
)

// rows returns the arcs on one side of the local nodes. A ghost has only those to own nodes.
func (in *Inputs) rows(side int) csr.Adjacency {
	if side == inSide {
		return in.shard().Graph.In()
	}
	return in.shard().Graph.Out()
}

// eachNode calls do for every own node, in parallel tasks of about as many of its arcs on one side.
func (in *Inputs) eachNode(ctx context.Context, side int, do func(u uint32)) error {
	bounds := par.Rows(in.rows(side).Offsets[:in.shard().Own+1])
	return par.Run(ctx, in.threads(), len(bounds)-1, func(_, task int) {
		for u := bounds[task]; u < bounds[task+1]; u++ {
			do(u)
		}
	})
}

// Set is the families of a layout, after the work that needs no labels.
type Set struct {
	families []prepared
	// starts has the place of each family's first signal in a row, and then the row's width.
	starts []int
}

// Prepare does the work that needs no labels.
func Prepare(ctx context.Context, in *Inputs, layout Layout) (*Set, error) {
	set := &Set{starts: []int{0}}
	for i, f := range layout.families() {
		p, err := f.prepare(ctx, in)
		if err != nil {
			return nil, err
		}
		set.families, set.starts = append(set.families, p), append(set.starts, set.starts[i]+len(f.Signals))
	}
	return set, nil
}

// Evidence is the families after their work for one set of shown labels.
type Evidence struct {
	fillers []filler
	starts  []int
}

// Under does the work for some shown labels, for which the Methods must have run.
func (s *Set) Under(ctx context.Context, shown *Shown) (*Evidence, error) {
	e := &Evidence{starts: s.starts}
	for _, p := range s.families {
		fill, err := p(ctx, shown)
		if err != nil {
			return nil, err
		}
		e.fillers = append(e.fillers, fill)
	}
	return e, nil
}

// Width returns the number of signals in a row.
func (e *Evidence) Width() int { return e.starts[len(e.fillers)] }

// Reader fills in rows, for one goroutine.
type Reader struct {
	Evidence *Evidence
	room     scratch
}

// Read fills in the row of an own node u. The row must be zero, or last filled from the same
// Evidence. The place is u's index in the sample of the shown labels, and u if they have none.
// Read reports whether any evidence reaches the node: a label, a structure, or a feature of its own.
func (r *Reader) Read(u, place uint32, row []float64) (reached bool) {
	e := r.Evidence
	for i, fill := range e.fillers {
		reached = fill(node{u, place}, row[e.starts[i]:e.starts[i+1]], &r.room) || reached
	}
	return reached
}
