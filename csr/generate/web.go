package generate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// MinHosts is the least Hosts of a Web.
const MinHosts = 100

// The shape of the web.
const (
	spamShare     = 0.10  // of all hosts
	closedShare   = 0.005 // of all hosts: honest ones in closed groups
	danglingShare = 0.15  // of honest hosts
	topicHosts    = 150   // honest hosts in a topic
	topicalShare  = 0.70  // of an honest host's links stay in its topic
	medianLinks   = 6     // of an honest host
	smallestFarm  = 5
	largestFarm   = 200

	maxFarmLinks = 1000 // the limit of Leaks and Lures
	bytesPerHost = 300
)

// Web is an invented web of named hosts, a tenth of them spam.
//
// Honest hosts belong to topics, and link mostly within their topic and mostly
// to hosts that are already popular. Some link nowhere, and a few small groups
// link only to each other: closed, like a farm, but honest. Spam hosts form
// farms whose members link to one target and to each other. With no leaks a farm
// is a closed subset; leaks and lures blur that, as real spammers do. Neither the
// number nor the name of a node tells whether it is spam.
type Web struct {
	// Hosts is the number of nodes, at least MinHosts.
	Hosts int
	// Leaks is the mean number of links from a farm to honest hosts, at most 1000.
	Leaks float64
	// Lures is the mean number of links from honest hosts into a farm, at most 1000.
	Lures float64
	// Labelled is the share of the hosts that get a label, from 0 to 1.
	Labelled float64
	// Seed seeds the random choices.
	Seed uint64
}

// LabelledGraph is a graph in which the spam is known.
type LabelledGraph struct {
	Graph *csr.Graph
	// Truth is 1 for a spam host and 0 for an honest one.
	Truth []float64
	// Labels is Truth for a random sample of the hosts, and NaN for the rest.
	Labels []float64
	// Farms is the number of farms planted.
	Farms int
}

// Build returns the web with its labels.
func (web Web) Build(ctx context.Context, opts csr.Options) (LabelledGraph, error) {
	if err := web.validate(); err != nil {
		return LabelledGraph{}, err
	}
	n := web.Hosts
	honest := n - int(spamShare*float64(n))
	w := &webBuilder{
		Web:    web,
		rng:    rand.New(rand.NewPCG(web.Seed, 0)),
		node:   make([]uint32, n),
		linked: make([]bool, n),
		open:   honest - max(2, int(closedShare*float64(n))),
	}
	for host, u := range w.rng.Perm(n) {
		w.node[host] = uint32(u)
	}
	result := LabelledGraph{Truth: make([]float64, n), Labels: make([]float64, n)}
	names := make([]string, n)
	for host, u := range w.node {
		names[u] = hostName(int(u))
		if host >= honest {
			result.Truth[u] = 1
		}
		result.Labels[u] = math.NaN()
		if w.rng.Float64() < web.Labelled {
			result.Labels[u] = result.Truth[u]
		}
	}
	if err := w.linkOpenHosts(ctx); err != nil {
		return LabelledGraph{}, err
	}
	w.groups(ctx, w.open, honest, 2, 5, w.linkClosedGroup)
	largest := min(largestFarm, max(smallestFarm, (n-honest)/5))
	result.Farms = w.groups(ctx, honest, n, smallestFarm, largest, w.linkFarm)

	w.arcs.Names = csr.TextNames(names)
	w.arcs.Unweighted = true
	g, err := w.arcs.Build(ctx, opts)
	if err != nil {
		return LabelledGraph{}, err
	}
	result.Graph = g
	return result, nil
}

func (web Web) validate() error {
	if web.Hosts < MinHosts || web.Hosts > csr.MaxNodes {
		return fmt.Errorf("a web needs from %d to %d hosts, not %d", MinHosts, csr.MaxNodes, web.Hosts)
	}
	return cmp.Or(
		checkRange("Leaks", web.Leaks, maxFarmLinks),
		checkRange("Lures", web.Lures, maxFarmLinks),
		checkRange("Labelled", web.Labelled, 1),
		mem.Check("the web", bytesPerHost*int64(web.Hosts)),
	)
}

// webBuilder numbers the hosts by role: the open honest ones, then the honest ones
// in closed groups, then the spam. The graph gets them shuffled.
type webBuilder struct {
	Web
	rng    *rand.Rand
	arcs   csr.Builder
	node   []uint32 // by host
	linked []bool   // by host: whether any arc touches it
	open   int      // the number of honest hosts outside closed groups
}

func (w *webBuilder) link(from, to int) {
	if from != to {
		w.arcs.Add(w.node[from], w.node[to])
		w.linked[from], w.linked[to] = true, true
	}
}

// popular draws from [0, n) with a power law that favours the low numbers.
func (w *webBuilder) popular(n int) int { return int(float64(n) * math.Pow(w.rng.Float64(), 2.5)) }

func (w *webBuilder) linkOpenHosts(ctx context.Context) error {
	topics := max(1, w.open/topicHosts)
	for host := range w.open {
		if host%(1<<14) == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if w.rng.Float64() < danglingShare {
			continue
		}
		for range 1 + int(medianLinks*math.Exp(0.8*w.rng.NormFloat64())) {
			if w.rng.Float64() < topicalShare {
				w.link(host, host%topics+topics*w.popular(w.open/topics))
			} else {
				w.link(host, w.popular(w.open))
			}
		}
	}
	// A crawler knows only the hosts that some link leads to or from.
	for host := range w.open {
		for !w.linked[host] {
			w.link(w.rng.IntN(w.open), host)
		}
	}
	return nil
}

// groups cuts the hosts from lo to hi into runs, small ones more often than
// large ones, links each, and returns their number. It stops early if ctx is done.
func (w *webBuilder) groups(ctx context.Context, lo, hi, smallest, largest int, link func(lo, hi int)) (count int) {
	for ; lo < hi && ctx.Err() == nil; count++ {
		size := min(largest, int(float64(smallest)/math.Pow(1-w.rng.Float64(), 0.7)))
		if hi-lo-size < smallest {
			size = hi - lo
		}
		link(lo, lo+size)
		lo += size
	}
	return count
}

// linkClosedGroup links the hosts of one owner, which others cite and which cite only each other.
func (w *webBuilder) linkClosedGroup(lo, hi int) {
	for host := lo; host < hi; host++ {
		w.link(host, lo+(host+1-lo)%(hi-lo))
		for range 1 + w.rng.IntN(4) {
			w.link(w.rng.IntN(w.open), host)
		}
	}
}

// linkFarm makes a ring of boosters that all link to the target, host lo.
func (w *webBuilder) linkFarm(lo, hi int) {
	member := func() int { return lo + w.rng.IntN(hi-lo) }
	density := w.rng.IntN(4)
	for host := lo; host < hi; host++ {
		w.link(host, lo)
		w.link(host, lo+(host+1-lo)%(hi-lo))
		for range density {
			w.link(member(), member())
		}
	}
	for range w.poisson(w.Leaks) {
		w.link(member(), w.popular(w.open))
	}
	for range w.poisson(w.Lures) {
		w.link(w.rng.IntN(w.open), lo+w.popular(hi-lo))
	}
}

// poisson draws from the Poisson distribution, by counting exponential waiting times.
func (w *webBuilder) poisson(mean float64) (count int) {
	for t := w.rng.ExpFloat64(); t < mean; t += w.rng.ExpFloat64() {
		count++
	}
	return count
}
