package nodeset

import (
	"context"
	"iter"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// A frontier is wide when it has more than one arc for this many nodes of
	// the graph: enough to pay for a pass over the sets.
	wideRatio = 64
	// Pulling beats pushing when the frontier has more than one in this many of
	// the arcs that are left.
	pullRatio = 3
	// A task of a local search starts from localNodes nodes and ends after localArcs arcs.
	localNodes = 64
	localArcs  = 1 << 12
)

func (r Rows) row(u uint32) []uint32 { return r.Neighbors[r.Offsets[u]:r.Offsets[u+1]] }

// Reachable returns the nodes that the arcs lead to from the seeds, the seeds
// included, along paths that stay within a set. The seeds must lie within it,
// and nil stands for all nodes. The rows in are the transpose of out.
//
// Only the set matters, not the distances, so workers see the nodes that the others
// reach at once, and need no levels. Each round takes the cheapest of three steps:
//
//   - a local search follows a small frontier many arcs deep, so that a long path
//     does not cost one round for each node;
//   - push expands a wide frontier in memory order;
//   - pull lets each unreached node look for a reached neighbour, when the
//     frontier holds a good share of the remaining arcs (Beamer, Asanović and
//     Patterson, "Direction-optimizing breadth-first search").
func Reachable(ctx context.Context, out, in Rows, seeds, within Set, threads int) (Set, error) {
	whole := within == nil
	if whole {
		within = All(out.Nodes())
	}
	s := search{
		ctx: ctx, threads: threads, out: out, in: in,
		within: within, visited: New(out.Nodes()), reached: New(out.Nodes()), frontier: slices.Clone(seeds),
	}
	for w := range s.visited {
		s.visited[w] = ^within[w] | seeds[w]
	}
	// left estimates the arcs yet to be followed. Local searches do not lower it.
	left := int64(len(out.Neighbors))
	if !whole {
		left = out.ArcsOf(within, threads)
	}
	for {
		arcs := out.ArcsOf(s.frontier, threads)
		left -= arcs
		s.record()
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case arcs == 0:
			return s.reached, nil
		case !s.wide(arcs):
			s.searchLocally()
		case arcs*pullRatio > left:
			s.pull()
		default:
			s.push()
		}
	}
}

// search is the state of Reachable. Between rounds, every reached node outside the
// frontier has had all its arcs followed.
type search struct {
	ctx     context.Context
	threads int
	out, in Rows

	within   Set
	visited  Set // reached by now, or out of bounds
	reached  Set // reached before this round
	frontier Set
}

func (s *search) wide(arcs int64) bool { return arcs*wideRatio > int64(s.out.Nodes()) }

// run is par.Run. Reachable looks at the context itself after every round.
func (s *search) run(tasks int, do func(task int)) {
	_ = par.Run(s.ctx, s.threads, tasks, func(_, task int) { do(task) })
}

// ArcsOf returns the number of arcs in the rows of a set's members.
func (r Rows) ArcsOf(set Set, threads int) int64 {
	var total atomic.Int64
	par.Each(threads, set.Tasks(), func(_, task int) {
		sum := int64(0)
		for w, end := set.words(task); w < end; w++ {
			offsets := r.Offsets[w*64:]
			for first, after := range runs(set[w]) {
				sum += offsets[after] - offsets[first]
			}
		}
		total.Add(sum)
	})
	return total.Load()
}

// runs yields the first bit of each run of ones in a word, and the bit after its last.
func runs(word uint64) iter.Seq2[int, int] {
	return func(yield func(first, after int) bool) {
		for firsts, lasts := word&^(word<<1), word&^(word>>1); firsts != 0; firsts, lasts = firsts&(firsts-1), lasts&(lasts-1) {
			if !yield(bits.TrailingZeros64(firsts), bits.TrailingZeros64(lasts)+1) {
				return
			}
		}
	}
}

// record notes what has been reached so far.
func (s *search) record() {
	for w, word := range s.visited {
		s.reached[w] = word & s.within[w]
	}
}

// advance makes the nodes found since record the frontier.
func (s *search) advance() {
	for w, word := range s.visited {
		s.frontier[w] = word & s.within[w] &^ s.reached[w]
	}
}

func (s *search) push() {
	visited := s.visited
	s.run(s.frontier.Tasks(), func(task int) {
		for w, end := s.frontier.words(task); w < end; w++ {
			offsets := s.out.Offsets[w*64:]
			for first, after := range runs(s.frontier[w]) {
				visited.addAll(s.out.Neighbors[offsets[first]:offsets[after]])
			}
		}
	})
	s.advance()
}

func (s *search) pull() {
	found := s.frontier // reused for all that is reached, in this round too
	copy(found, s.reached)
	s.run(found.Tasks(), func(task int) {
		for w, end := found.words(task); w < end; w++ {
			if added := s.pullWord(found, w); added != 0 {
				s.visited[w] |= added
				atomic.OrUint64(&found[w], added)
			}
		}
	})
	s.advance()
}

// pullWord returns the unvisited nodes of a word that have a neighbour in found, or
// among the earlier ones that it returns.
func (s *search) pullWord(found Set, w int) (added uint64) {
	offsets, neighbors := s.in.Offsets[w*64:], s.in.Neighbors
	for open := ^s.visited[w]; open != 0; open &= open - 1 {
		i := bits.TrailingZeros64(open)
		for _, u := range neighbors[offsets[i]:offsets[i+1]] {
			var own uint64
			if int(u/64) == w {
				own = added
			}
			if (atomic.LoadUint64(&found[u/64])|own)>>(u%64)&1 != 0 {
				added |= open & -open // the lowest bit, which is bit i
				break
			}
		}
	}
	return added
}

// searchLocally follows the frontier, as a list, until it is empty or wide.
func (s *search) searchLocally() {
	var list []uint32
	for task := range s.frontier.Tasks() {
		list = slices.AppendSeq(list, s.frontier.Part(task))
	}
	for arcs := int64(0); len(list) > 0 && !s.wide(arcs) && s.ctx.Err() == nil; {
		rest := make([][]uint32, (len(list)+localNodes-1)/localNodes)
		s.run(len(rest), func(task int) {
			rest[task] = s.follow(slices.Clone(list[task*localNodes : min(len(list), (task+1)*localNodes)]))
		})
		list = slices.Concat(rest...)
		arcs = 0
		for _, u := range list {
			arcs += int64(s.out.Degree(u))
		}
	}
	clear(s.frontier)
	for _, u := range list {
		s.frontier.Add(u)
	}
}

// follow searches breadth first over about localArcs arcs and returns what is left of the queue.
func (s *search) follow(queue []uint32) []uint32 {
	for arcs := 0; len(queue) > 0 && arcs < localArcs; queue = queue[1:] {
		row := s.out.row(queue[0])
		for _, v := range row {
			if s.visited.Claim(v) {
				queue = append(queue, v)
			}
		}
		arcs += len(row)
	}
	return queue
}
