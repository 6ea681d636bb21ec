// Package synthweb invents a web of named hosts in which the spam is known.
//
// Honest hosts belong to topics, and link mostly within their topic and mostly
// to hosts that are already popular. Some link nowhere, and a few small groups
// link only to each other: closed, like a farm, and innocent. Spam hosts form
// farms whose members link to one target and to each other. With no leaks a farm
// is a closed subset; leaks and lures blur that, as real spammers do.
package synthweb

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// MinHosts is the size of the smallest web.
const MinHosts = 100

// The shape of the web.
const (
	spamShare     = 0.10  // of all hosts
	circleShare   = 0.005 // of all hosts: honest ones in closed groups
	danglingShare = 0.15  // of honest hosts
	topicHosts    = 150   // honest hosts in a topic
	topicalShare  = 0.70  // of an honest host's links stay in its topic
	medianLinks   = 6     // of an honest host
	smallestFarm  = 5
	largestFarm   = 200

	bytesPerHost = 300
)

// Options describe a web.
type Options struct {
	Hosts int
	// Leaks is the mean number of links from a farm to honest hosts, and Lures
	// that of links from honest hosts into a farm.
	Leaks, Lures float64
	// Labelled is the share of the hosts whose truth is given out as a label.
	Labelled float64
	Seed     uint64
	Threads  int
}

// Web is a graph with the truth about its hosts.
type Web struct {
	Graph *csr.Graph
	// Truth is 1 for a spam host and 0 for an honest one.
	Truth []float64
	// Labels is Truth for a random sample of the hosts, and NaN for the rest.
	Labels []float64
	// Farms is the number of farms planted.
	Farms int
}

// weaver numbers the hosts by role: the open honest ones, then those in circles,
// then the spam. The graph gets them shuffled, so that a number gives nothing away.
type weaver struct {
	Options
	rng    *rand.Rand
	arcs   csr.Builder
	node   []uint32 // by host
	linked []bool   // by host: whether any arc touches it
	open   int      // the number of open honest hosts
}

// Generate returns the web that the options describe, the same for the same seed.
func Generate(ctx context.Context, opts Options) (Web, error) {
	if opts.Hosts < MinHosts || int64(opts.Hosts) > csr.MaxNodes {
		return Web{}, fmt.Errorf("a web needs from %d to %d hosts, not %d", MinHosts, int64(csr.MaxNodes), opts.Hosts)
	}
	n := opts.Hosts
	if err := mem.Check("the web", bytesPerHost*int64(n)); err != nil {
		return Web{}, err
	}
	honest := n - int(spamShare*float64(n))
	w := &weaver{
		Options: opts,
		rng:     rand.New(rand.NewPCG(opts.Seed, 0)),
		node:    make([]uint32, n),
		linked:  make([]bool, n),
		open:    honest - max(2, int(circleShare*float64(n))),
	}
	for host, u := range w.rng.Perm(n) {
		w.node[host] = uint32(u)
	}
	web := Web{Truth: make([]float64, n), Labels: make([]float64, n)}
	names := make([]string, n)
	for host, u := range w.node {
		names[u] = hostName(int(u))
		if host >= honest {
			web.Truth[u] = 1
		}
		web.Labels[u] = math.NaN()
		if w.rng.Float64() < opts.Labelled {
			web.Labels[u] = web.Truth[u]
		}
	}
	if err := w.weaveHonest(ctx); err != nil {
		return Web{}, err
	}
	w.groups(w.open, honest, 2, 5, w.weaveCircle)
	web.Farms = w.groups(honest, n, smallestFarm, min(largestFarm, max(smallestFarm, (n-honest)/5)), w.weaveFarm)

	w.arcs.Names, w.arcs.Unweighted = csr.TextNames(names), true
	var err error
	web.Graph, err = w.arcs.Build(ctx, csr.Options{Threads: opts.Threads})
	return web, err
}

func (w *weaver) link(from, to int) {
	if from != to {
		w.arcs.Add(w.node[from], w.node[to])
		w.linked[from], w.linked[to] = true, true
	}
}

// popular draws from [0, n) with a power law that favours the low numbers.
func (w *weaver) popular(n int) int { return int(float64(n) * math.Pow(w.rng.Float64(), 2.5)) }

func (w *weaver) weaveHonest(ctx context.Context) error {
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
// large ones, weaves each, and returns their number.
func (w *weaver) groups(lo, hi, smallest, largest int, weave func(lo, hi int)) (count int) {
	for ; lo < hi; count++ {
		size := min(largest, int(float64(smallest)/math.Pow(1-w.rng.Float64(), 0.7)))
		if hi-lo-size < smallest {
			size = hi - lo
		}
		weave(lo, lo+size)
		lo += size
	}
	return count
}

// weaveCircle makes the hosts of one owner, which others cite and which cite only each other.
func (w *weaver) weaveCircle(lo, hi int) {
	for host := lo; host < hi; host++ {
		w.link(host, lo+(host+1-lo)%(hi-lo))
		for range 1 + w.rng.IntN(4) {
			w.link(w.rng.IntN(w.open), host)
		}
	}
}

// weaveFarm makes a ring of boosters that all link to the target, host lo.
func (w *weaver) weaveFarm(lo, hi int) {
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

// poisson counts the arrivals, one a unit of time on average, before mean.
func (w *weaver) poisson(mean float64) (count int) {
	for t := w.rng.ExpFloat64(); t < mean; t += w.rng.ExpFloat64() {
		count++
	}
	return count
}
