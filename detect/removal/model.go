package removal

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/krylov"
)

const (
	// rounding bounds the relative error of a coefficient or of a compensated sum
	// of them, measured against the sizes of their terms. It allows for 32 rounded
	// operations, about twice as many as any computation here chains together.
	rounding = 0x1p-48
	// maxWeight limits the total weight of the arcs, so that squares stay finite.
	maxWeight = 1e100
	// covarianceTolerance allows for covariances that were written with six decimals.
	covarianceTolerance = 2e-6
)

// model is the loss as a function of k, where kᵤ is 1 for a kept node and 0 for a
// removed one. An arc u→v of weight w has two expected weights:
//
//	benign = w·E[u and v are benign]    harmful = w·E[u is malicious and v benign]
//
// and adds (α₃·harmful − lost·benign)·kᵤkᵥ to the loss. The paper's loss also adds
// α₂·benign·kᵥ. Each node adds −α₁(1−pᵤ)·kᵤ, and the rest is constant.
type model struct {
	out, in        side
	nodes, budget  int
	p              []float64
	minProbability float64
	alpha          [3]float64
	paper          bool
	lost           float64 // α₂ times the share of an arc that L₂ counts
	// roundingError bounds the rounding error in any loss that comes from cancellation
	// between the covariances and the products of probabilities.
	roundingError float64

	graph    *csr.Graph
	bounds   []uint32 // ranges of nodes of about equal work
	threads  int
	progress func(stage string, done, total int64)
}

// side is one direction of the graph, with nil or a covariance beside each arc.
type side struct {
	csr.Adjacency
	covariances []float64
}

// expect returns the two expected weights of an arc whose ends are malicious with
// the probabilities from and to.
func (s *side) expect(arc int64, from, to float64) (benign, harmful float64) {
	benign = (1 - from) * (1 - to)
	harmful = from * (1 - to)
	if s.covariances != nil {
		benign = max(benign+s.covariances[arc], 0)
		harmful = max(harmful-s.covariances[arc], 0)
	}
	if s.Weights != nil {
		return s.Weights[arc] * benign, s.Weights[arc] * harmful
	}
	return benign, harmful
}

func newModel(ctx context.Context, p Problem, opts Options) (*model, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	g := p.Graph
	m := &model{
		out: side{Adjacency: g.Out()}, in: side{Adjacency: g.In()}, nodes: g.Nodes(), budget: p.budget(),
		p: p.Probabilities, minProbability: p.MinProbability, alpha: p.alpha(), paper: p.Loss == PaperLoss,
		graph: g, bounds: par.Rows(g.Out().Offsets), threads: opts.Threads, progress: opts.Progress,
	}
	m.lost = m.alpha[1] / 2
	if m.paper {
		m.lost = m.alpha[1]
	}
	if total := vec.Mass(m.threads, m.out.Weights); !(total <= maxWeight) {
		return nil, fmt.Errorf("the arcs weigh more than %g together; scale the weights down", maxWeight)
	}
	if err := mem.Check("the removal of nodes", Memory(int64(m.nodes), m.out.Arcs(), m.out.Weights != nil)+16*int64(len(p.Covariances))); err != nil {
		return nil, err
	}
	if p.Covariances != nil {
		return m, m.setCovariances(ctx, p.Covariances)
	}
	return m, nil
}

// setCovariances checks each covariance against the range that its probabilities
// allow, and stores it for both directions.
func (m *model) setCovariances(ctx context.Context, given []float64) error {
	m.out.covariances = given
	m.in.covariances = mem.Make[float64](len(given))
	sizes := make([]float64, m.tasks())
	err := par.Try(ctx, m.threads, m.tasks(), func(_, task int) error {
		for u := m.bounds[task]; u < m.bounds[task+1]; u++ {
			for arc := m.out.Offsets[u]; arc < m.out.Offsets[u+1]; arc++ {
				v, c := m.out.Neighbors[arc], given[arc]
				pu, pv := m.p[u], m.p[v]
				least := -min(pu*pv, (1-pu)*(1-pv))
				most := min(pu*(1-pv), (1-pu)*pv)
				if !(c >= least-covarianceTolerance && c <= most+covarianceTolerance) {
					return fmt.Errorf("nodes %q and %q have the covariance %v, but their probabilities allow only %.6g to %.6g",
						m.graph.Names().Name(u), m.graph.Names().Name(v), c, least, most)
				}
				at, _ := slices.BinarySearch(m.in.Row(v), u)
				m.in.covariances[m.in.Offsets[v]+int64(at)] = c
				sizes[task] += m.out.Weight(arc) * math.Abs(c)
			}
		}
		return nil
	})
	m.roundingError = 2 * rounding * total(sizes)
	return err
}

func (m *model) tasks() int { return len(m.bounds) - 1 }

// total adds numbers with compensation.
func total(parts []float64) float64 {
	var sum vec.Total
	for _, part := range parts {
		sum.Add(part)
	}
	return sum.Value()
}

// evaluate returns the Result of a decision, without a bound.
func (m *model) evaluate(ctx context.Context, removed []bool) (Result, error) {
	var terms [3][]float64 // by task
	for i := range terms {
		terms[i] = make([]float64, m.tasks())
	}
	err := par.Run(ctx, m.threads, m.tasks(), func(_, task int) {
		var nodes, links, harm vec.Total
		for u := m.bounds[task]; u < m.bounds[task+1]; u++ {
			if removed[u] {
				nodes.Add(1 - m.p[u])
			}
			for arc := m.out.Offsets[u]; arc < m.out.Offsets[u+1]; arc++ {
				v := m.out.Neighbors[arc]
				benign, harmful := m.out.expect(arc, m.p[u], m.p[v])
				switch {
				case u == v:
				case !removed[u] && !removed[v]:
					harm.Add(harmful)
				case !m.paper:
					links.Add(benign / 2)
				case !removed[v]:
					links.Add(benign)
				}
			}
		}
		terms[0][task] = nodes.Value()
		terms[1][task] = links.Value()
		terms[2][task] = harm.Value()
	})
	r := Result{Removed: removed, Status: krylov.Converged}
	r.Count = par.Sum(m.threads, m.nodes, func(lo, hi int) int { return count(removed[lo:hi]) })
	for i := range terms {
		r.Terms[i] = total(terms[i])
		r.Loss += m.alpha[i] * r.Terms[i]
	}
	return r, err
}

func count(set []bool) (n int) {
	for _, member := range set {
		if member {
			n++
		}
	}
	return n
}

// state is what is known of a node.
type state uint8

const (
	open state = iota
	kept
	removed
)

// isCandidate reports whether a node may be removed.
func (m *model) isCandidate(u uint32) bool { return m.p[u] >= m.minProbability }

// firstStates returns the states in which the candidates are open, and all other nodes kept.
func (m *model) firstStates() []state {
	states := mem.Make[state](m.nodes)
	par.Blocks(m.threads, m.nodes, func(lo, hi int) {
		for u := lo; u < hi; u++ {
			if !m.isCandidate(uint32(u)) {
				states[u] = kept
			}
		}
	})
	return states
}

// coupling is what the arcs between a node u and an open neighbour add to the
// loss: (in + out)·kᵤ·k[node].
type coupling struct {
	node    uint32
	in, out float64
}

func (c coupling) value() float64 { return c.in + c.out }

// local is the part of the loss that depends on one open node u, given the nodes
// that are fixed: linear·kᵤ, and the couplings in the order of their nodes.
type local struct {
	linear    float64
	couplings []coupling
	// size adds up the absolute values of all terms, for bounds on rounding.
	size float64
}

// load makes l the local loss of u when each removal has an extra price.
func (l *local) load(m *model, states []state, price float64, u uint32) {
	const none = math.MaxUint32
	pu, own := m.p[u], m.alpha[0]*(1-m.p[u])+price
	var linear vec.Total
	linear.Add(-own)
	couplings, size := l.couplings[:0], own
	// Merge the two sorted rows of u, so that each neighbour gives one coupling.
	i, inEnd := m.in.Offsets[u], m.in.Offsets[u+1]
	o, outEnd := m.out.Offsets[u], m.out.Offsets[u+1]
	for i < inEnd || o < outEnd {
		from, to := uint32(none), uint32(none)
		if i < inEnd {
			from = m.in.Neighbors[i]
		}
		if o < outEnd {
			to = m.out.Neighbors[o]
		}
		c := coupling{node: min(from, to)}
		if c.node == u {
			i++
			o++
			continue
		}
		if from == c.node {
			benign, harmful := m.in.expect(i, m.p[from], pu)
			c.in = m.alpha[2]*harmful - m.lost*benign
			size = size + m.alpha[2]*harmful + 2*m.lost*benign
			i++
			if m.paper {
				linear.Add(m.lost * benign)
			}
		}
		if to == c.node {
			benign, harmful := m.out.expect(o, pu, m.p[to])
			c.out = m.alpha[2]*harmful - m.lost*benign
			size = size + m.alpha[2]*harmful + m.lost*benign
			o++
		}
		if s := states[c.node]; s == kept {
			linear.Add(c.value())
		} else if s == open && c.value() != 0 {
			couplings = append(couplings, c)
		}
	}
	l.linear = linear.Value()
	l.couplings = couplings
	l.size = size
}

// eachOpen calls do with the local loss of every open node, in parallel over the
// ranges of m.bounds.
func (m *model) eachOpen(ctx context.Context, states []state, price float64, do func(task int, u uint32, l *local)) error {
	scratch := make([]local, par.Workers(m.threads))
	return par.Run(ctx, m.threads, m.tasks(), func(worker, task int) {
		l := scratch[worker]
		for u := m.bounds[task]; u < m.bounds[task+1]; u++ {
			if states[u] == open {
				l.load(m, states, price, u)
				do(task, u, &l)
			}
		}
		scratch[worker] = l
	})
}

// openNodes lists the open nodes.
func (m *model) openNodes(states []state) []uint32 {
	return par.Select(m.threads, m.nodes, func(u uint32) bool { return states[u] == open })
}

// countIn returns how many nodes are in the given state.
func (m *model) countIn(states []state, s state) int {
	return par.Count(m.threads, m.nodes, func(u uint32) bool { return states[u] == s })
}
