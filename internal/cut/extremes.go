package cut

import (
	"cmp"
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/cut/network"
	"github.com/linkwinnow/linkwinnow/internal/cut/peers"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// An optimal flow allows exactly the levels that do not fall along any residual arc. So
// the least level of a node is the highest among the anchors that reach it, and its
// greatest level is the lowest among the anchors that it reaches.

// extremes returns the least and the greatest optimal levels. It uses up s.Levels.
func (s *solver) extremes(ctx context.Context, only Side) (least, greatest []float64, err error) {
	if only != Smallest {
		greatest = s.Levels
		if only != Largest {
			greatest = par.Copy(s.Threads, mem.Make[float64](len(s.Levels)), s.Levels)
		}
		fl := flood{solver: s, levels: greatest, filters: network.ResidualTo, fallback: s.To, sign: +1}
		if err := fl.run(ctx); err != nil {
			return nil, nil, err
		}
	}
	if only != Largest {
		least = s.Levels
		fl := flood{solver: s, levels: least, filters: network.ResidualFrom, fallback: s.From, sign: -1}
		err = fl.run(ctx)
	}
	return least, greatest, err
}

// flood turns optimal levels into extreme ones, by spreading those of the anchors.
type flood struct {
	*solver
	levels   []float64
	filters  [2]network.ArcFilter // the arcs along which levels spread
	fallback float64              // the level of a node to which none spreads
	sign     float64              // the level with the least product prevails

	final    nodeset.Set // the nodes that have their extreme level
	keepOnly bool        // levels spread only to the nodes that have them already
}

func (fl *flood) prevails(a, b float64) bool { return fl.sign*a < fl.sign*b }

// seed is a node and the level that it gets from its neighbours.
type seed struct {
	node  uint32
	level float64
}

func (fl *flood) compareSeeds(a, b seed) int { return cmp.Compare(fl.sign*a.level, fl.sign*b.level) }

func (fl *flood) run(ctx context.Context) error {
	fl.final = nodeset.New(len(fl.levels))
	for ghost := fl.Nodes; ghost < len(fl.levels); ghost++ {
		fl.levels[ghost] = fl.fallback
		fl.final.Add(uint32(ghost))
	}
	if err := fl.spreadWithin(ctx); err != nil || fl.Peers == nil {
		return err
	}
	fl.spreadAcross(ctx)
	return ctx.Err()
}

// spreadWithin first confirms, for all levels at once, the nodes whose level is that of an
// anchor that spreads to them. Those are most nodes. The others take their levels in order.
func (fl *flood) spreadWithin(ctx context.Context) error {
	anchors := nodeset.New(fl.Nodes)
	fl.EachBlock(ctx, func(block int) {
		for u, end := fl.NodeRange(block); u < end; u++ {
			if fl.levels[u] == fl.fallback {
				fl.final.Add(u)
			} else if fl.IsAnchor(u) {
				fl.final.Add(u)
				anchors.Add(u)
			}
		}
	})
	if peers.Total(ctx, fl.Peers, int64(len(fl.levels)-fl.final.Count())) == 0 {
		return ctx.Err()
	}
	fl.searchPlateau(ctx, anchors)
	fl.keepOnly = true
	fl.spread(ctx, par.Select(fl.Threads, fl.Nodes, anchors.Has))

	seeds, err := par.Sort(ctx, fl.Threads, fl.seeds(ctx), fl.compareSeeds)
	fl.keepOnly = false
	var nodes []uint32
	for i := 0; i < len(seeds) && err == nil; err = ctx.Err() {
		nodes = nodes[:0]
		for level := seeds[i].level; i < len(seeds) && seeds[i].level == level; i++ {
			if u := seeds[i].node; fl.final.Claim(u) {
				nodes = append(nodes, u)
			}
		}
		fl.spread(ctx, nodes)
	}
	return cmp.Or(err, ctx.Err())
}

// searchPlateau confirms the nodes of the plateau, where a search can go bottom-up. Among
// the anchors, it replaces those that it started from by the frontier at which it stopped.
func (fl *flood) searchPlateau(ctx context.Context, anchors nodeset.Set) {
	level := mostFrequent(slices.Concat(peers.AllGather(ctx, fl.Peers, fl.plateau(fl.levels))...))
	if level == fl.fallback {
		return
	}
	within := nodeset.Where(fl.Threads, fl.levels[:fl.Nodes], level)
	from := slices.Clone(anchors)
	from.Keep(within)
	s := fl.NewSearch()
	s.Unordered = true
	s.Reset(fl.filters)
	fl.EachBlock(ctx, func(block int) { s.Start(block, from, within) })
	s.Run(ctx, 2*fl.Arcs()+network.VisitWork*int64(within.Count()), nil)
	fl.EachBlock(ctx, func(block int) {
		for w, end := fl.Words(block); w < end; w++ {
			fl.final[w] |= s.Closed[w] & within[w]
			anchors[w] = anchors[w]&^within[w] | s.Frontier[w]
		}
	})
}

// plateau returns the level that a sample of the arcs most often leads to. In most
// graphs one group has the hubs, and with them most arcs.
func (s *solver) plateau(levels []float64) float64 {
	const samples = 255
	neighbors := s.Rows[network.Outward].Neighbors
	var sample []float64
	for i := 0; i < len(neighbors); i += 1 + len(neighbors)/samples {
		if v := neighbors[i]; !s.IsGhost(v) {
			sample = append(sample, levels[v])
		}
	}
	return mostFrequent(sample)
}

// mostFrequent sorts a sample, and returns its most frequent value or else zero.
func mostFrequent[T cmp.Ordered](sample []T) (best T) {
	slices.Sort(sample)
	most, start := 0, 0
	for i, value := range sample {
		if value != sample[start] {
			start = i
		}
		if i-start >= most {
			best, most = value, i-start
		}
	}
	return best
}

// seeds gives each node that is not final the prevailing level of its final neighbours,
// and returns those from which it may spread further.
func (fl *flood) seeds(ctx context.Context) []seed {
	parts := make([][]seed, fl.Blocks())
	fl.EachBlock(ctx, func(block int) {
		for u, end := fl.NodeRange(block); u < end; u++ {
			if fl.final.Has(u) {
				continue
			}
			level, spreads := fl.fallback, false
			for d := network.Outward; d <= network.Inward; d++ {
				fl.EachArc(u, d, fl.filters[d.Opposite()], func(_ int64, v uint32) {
					if fl.final.Has(v) && fl.prevails(fl.levels[v], level) {
						level = fl.levels[v]
					}
				})
			}
			fl.levels[u] = level
			for d := network.Outward; d <= network.Inward && level != fl.fallback; d++ {
				fl.EachArc(u, d, fl.filters[d], func(_ int64, v uint32) { spreads = spreads || !fl.final.Has(v) })
			}
			if spreads {
				parts[block] = append(parts[block], seed{u, level})
			}
		}
	})
	return slices.Concat(parts...)
}

// spread makes final all that some final nodes lead to.
func (fl *flood) spread(ctx context.Context, nodes []uint32) {
	const taskNodes = 32 // few enough that their searches stay in the cache
	for len(nodes) > 0 && ctx.Err() == nil {
		if len(nodes) <= taskNodes {
			nodes = fl.follow(nodes)
			continue
		}
		rest := make([][]uint32, (len(nodes)+taskNodes-1)/taskNodes)
		queues := make([][]uint32, par.Workers(fl.Threads))
		_ = par.Run(ctx, fl.Threads, len(rest), func(worker, task int) { // run reports the error
			part := nodes[task*taskNodes : min(len(nodes), (task+1)*taskNodes)]
			queues[worker] = fl.follow(append(queues[worker][:0], part...))
			rest[task] = slices.Clone(queues[worker])
		})
		nodes = slices.Concat(rest...)
	}
}

// follow searches breadth first for a while, and returns what is left of the queue.
func (fl *flood) follow(queue []uint32) []uint32 {
	const taskVisits = 1 << 11
	done := 0
	for ; done < min(len(queue), taskVisits); done++ {
		u := queue[done]
		block, level := fl.BlockOf(u), fl.levels[u]
		for d := range fl.Rows {
			r := &fl.Rows[d]
			if r.SelectsNone(fl.filters[d], u) {
				continue
			}
			for at, end := r.Offsets[u], r.Offsets[u+1]; at < end; at = network.NextWord(at) {
				for m := r.Selected(fl.filters[d], block, at, end); m != 0; m = m.Rest() {
					v := r.Neighbors[at+m.First()]
					if fl.final.Has(v) || fl.keepOnly && fl.levels[v] != level || !fl.final.Claim(v) {
						continue
					}
					if fl.prevails(level, fl.levels[v]) {
						fl.levels[v] = level
					}
					queue = append(queue, v)
				}
			}
		}
	}
	return queue[:copy(queue, queue[done:])]
}
