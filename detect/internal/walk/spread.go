package walk

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/gaussseidel"
	"github.com/linkwinnow/linkwinnow/detect/internal/markov"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// exchangeVectors counts what a product on several processes adds for each own node and ghost:
// its input, its output, and the message buffer.
const exchangeVectors = 3

// ghostBytes is about what Gauss-Seidel holds for each ghost and walk: the ghost's share, a copy
// of that in the message buffer, and its slot.
const ghostBytes = 24

// agreeOnLanes returns how many walks every process has room to solve at once by Gauss-Seidel, or 0 if
// another solver is to be used. It also reports whether a lack of memory lowered that number.
// It is collective, and the next collective call reports a failure.
func (s Settings) agreeOnLanes(part *shard.Shard, w Work) (lanes int, shortOfMemory bool) {
	if s.Solver != Auto || s.Demoted || s.Damping < minSweepDamping || part.OutgoingOnly {
		return 0, false
	}
	most := s.mostLanes(w)
	for _, candidate := range []int{most, min(w.Walks, gaussseidel.DoubleLanes), 1, 0} {
		w.Lanes = candidate
		if mem.Check("the walk", s.Memory(w)) == nil {
			break
		}
	}
	all, _ := group.AllGather(part.Group, int64(w.Lanes))
	lanes = int(slices.Min(append(all, int64(w.Lanes))))
	return lanes, lanes < most
}

// spread completes a series on several processes, given the shard's graph in the direction of the
// walks. It sets the series' Graph and, unless the walks run on a layout, its operator.
// A product is that of markov.Chain and one exchange:
//
//   - if this process has all the arcs by which the walk reaches its nodes, the ghosts first
//     fetch their scores from their owners;
//   - otherwise the ghosts collect what flows to them here, and then send it to their owners.
func (r *Series) spread(ctx context.Context, s *shard.Shard, g *csr.Graph, backward bool) error {
	threads, own, processes := r.Settings.Threads, s.Own, s.Group
	sharer, out := shard.NewSharer[float64](s.WithoutArcs(), 1), g.Out()
	strengths := Graph{Threads: threads}.set(mem.Make[float64](s.Len()), func(u int) float64 { return out.Strength(uint32(u)) })
	if s.OutgoingOnly && backward {
		if err := shard.Collect(sharer, strengths); err != nil {
			return err
		}
	}
	if err := sharer.Share(strengths); err != nil {
		return err
	}
	strength := func(u uint32) float64 { return strengths[u] }
	if err := markov.CheckStrengths(ctx, s.Names, strength, threads); err != nil {
		return err
	}
	r.Graph = NewGraph(s.Names, func(u uint32) bool { return strengths[u] == 0 }, threads)
	r.Nodes, r.Offset = s.Nodes, int(s.First())
	r.Sum = func(values []float64) error { return group.Sum(processes, values) }
	if r.arcs != nil {
		return nil
	}

	local, fetches := markov.New(g.In(), strength, threads).Balance(r.Damping), backward || !s.OutgoingOnly
	scores, products := strengths, mem.Make[float64](s.Len())
	clear(scores[own:]) // a ghost that collects has no score
	r.balance = func(ctx context.Context, dst, x []float64) (err error) {
		par.Copy(threads, scores[:own], x)
		if fetches {
			err = sharer.Share(scores)
		}
		if err == nil {
			err = local(ctx, products, scores)
		}
		if err == nil && !fetches {
			err = shard.Collect(sharer, products)
		}
		par.Copy(threads, dst, products[:own])
		return err
	}
	return nil
}
