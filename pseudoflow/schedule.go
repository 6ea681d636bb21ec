package pseudoflow

import (
	"context"
	"slices"
	"sort"
	"sync"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// sharedBatch is the least number of nodes worth handing to another worker.
	sharedBatch = 1 << 11
	// largeGroup is the least number of nodes whose passes are split into blocks.
	// Smaller groups call the pass directly, as a closure would cost each an allocation.
	largeGroup = 1 << 14
	// blockNodes is the size of those blocks.
	blockNodes = 1 << 11
)

// batch is a run of whole pieces from one cut of a group.
type batch struct {
	group
	gap uint32 // pieces with this label or more are on the source side
}

// queue hands batches to workers, the large ones first since they start the
// longest chains of cuts.
type queue struct {
	mu           sync.Mutex
	changed      *sync.Cond
	large, small []batch // large is in ascending order of size
	unfinished   int
	idle         atomic.Int64 // workers that wait for a batch
}

func (q *queue) put(b batch) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(b.members) < largeGroup {
		q.small = append(q.small, b)
	} else {
		at := sort.Search(len(q.large), func(i int) bool { return len(q.large[i].members) > len(b.members) })
		q.large = slices.Insert(q.large, at, b)
	}
	q.unfinished++
	q.changed.Signal()
}

// take waits for a batch, or until all are finished. The caller counts as idle
// until it gets one.
func (q *queue) take() (b batch, ok bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for q.unfinished > 0 {
		for _, list := range []*[]batch{&q.large, &q.small} {
			if last := len(*list) - 1; last >= 0 {
				b, *list = (*list)[last], (*list)[:last]
				q.idle.Add(-1)
				return b, true
			}
		}
		q.changed.Wait()
	}
	return batch{}, false
}

func (q *queue) finish() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.idle.Add(1)
	q.unfinished--
	if q.unfinished == 0 {
		q.changed.Broadcast()
	}
}

// worker solves groups on one goroutine.
type worker struct {
	*family
	searcher
	queue     *queue
	own       []batch  // too small to share
	round     []uint32 // the strong roots that this round started with
	remainder int64    // the rounding given to the steepest node of the current group
	settled   int64    // nodes not yet reported as done
}

// run settles every node.
func (f *family) run(ctx context.Context, net *network, opts Options) error {
	threads := par.Workers(opts.Threads)
	meter := option.StartMeter(opts.Progress, "minimum cuts", int64(len(net.nodes)))
	q := &queue{}
	q.changed = sync.NewCond(&q.mu)
	q.idle.Store(int64(threads))
	q.put(batch{group{members: net.members, spare: net.spare, level: f.From, low: f.From, high: f.To}, 0})
	par.Each(threads, threads, func(_, _ int) {
		w := &worker{family: f, searcher: searcher{network: net}, queue: q}
		for b, ok := q.take(); ok; b, ok = q.take() {
			for w.own = append(w.own[:0], b); len(w.own) > 0; {
				b, w.own = w.own[len(w.own)-1], w.own[:len(w.own)-1]
				if ctx.Err() != nil || w.solveBatch(ctx, b) != nil {
					break
				}
			}
			meter.Add(w.settled)
			w.settled = 0
			q.finish()
		}
	})
	return ctx.Err()
}

func (w *worker) solveBatch(ctx context.Context, b batch) error {
	for len(b.members) > 0 {
		piece := b.splitOff(w.pieceEnd(b.members, 0)).group
		if level := min(max(b.level, b.low), b.high); w.label.of(piece.members[0]) >= b.gap {
			piece.low = level
		} else {
			piece.high = level
		}
		if err := w.solve(ctx, piece); err != nil {
			return err
		}
	}
	return nil
}

// pieceEnd returns where the piece that starts at members[start] ends.
func (w *worker) pieceEnd(members []uint32, start int) int {
	end, leader := start+1, w.leader[members[start]]
	for end < len(members) && w.leader[members[end]] == leader {
		end++
	}
	return end
}

// splitOff removes the first n members of b and returns them as a batch.
func (b *batch) splitOff(n int) batch {
	head := *b
	head.members, b.members = b.members[:n:n], b.members[n:]
	head.spare, b.spare = b.spare[:n:n], b.spare[n:]
	return head
}

// schedule shares out the pieces of a divided group, which gather has left with
// their ends in their leaders' cursors.
func (w *worker) schedule(b batch) {
	for done := 0; len(b.members) >= 2*sharedBatch; {
		end := int(w.nodes[w.leader[b.members[sharedBatch-1]]].cursor) - done
		w.queue.put(b.splitOff(end))
		done += end
	}
	w.own = append(w.own, b)
}

// inBlocks applies do to blocks of nodes, borrowing the cores of idle workers.
// The blocks do not depend on how many those are.
func inBlocks[T blockResult](w *worker, nodes []uint32, do func(block []uint32) T) []T {
	return inBlocksAt(w, nodes, func(_ int, block []uint32) T { return do(block) })
}

// inBlocksAt also tells do where its block starts.
func inBlocksAt[T blockResult](w *worker, nodes []uint32, do func(at int, block []uint32) T) []T {
	results := make([]T, (len(nodes)+blockNodes-1)/blockNodes)
	par.Each(1+int(w.queue.idle.Load()), len(results), func(_, i int) {
		results[i] = do(i*blockNodes, nodes[i*blockNodes:min(len(nodes), (i+1)*blockNodes)])
	})
	return results
}

type blockResult interface {
	tally | lifted | wide | []uint32 | int64 | struct{}
}

// pick appends to dst the members that pass a test. It overwrites g.spare, at whose
// start dst may lie.
func (w *worker) pick(g group, dst []uint32, keep func(net *network, u uint32) bool) []uint32 {
	if len(g.members) < largeGroup {
		return w.pickBlock(g.members, dst, keep)
	}
	spare := g.spare
	for _, part := range inBlocksAt(w, g.members, func(at int, block []uint32) []uint32 { return w.pickBlock(block, spare[at:at], keep) }) {
		dst = append(dst, part...)
	}
	return dst
}

func (net *network) pickBlock(block, dst []uint32, keep func(net *network, u uint32) bool) []uint32 {
	for _, u := range block {
		if keep(net, u) {
			dst = append(dst, u)
		}
	}
	return dst
}

// eachBlock is inBlocks for work without a result, which it skips once cancelled.
func (w *worker) eachBlock(ctx context.Context, nodes []uint32, do func(block []uint32)) {
	if len(nodes) <= blockNodes {
		do(nodes)
		return
	}
	inBlocks(w, nodes, func(block []uint32) struct{} {
		if ctx.Err() == nil {
			do(block)
		}
		return struct{}{}
	})
}
