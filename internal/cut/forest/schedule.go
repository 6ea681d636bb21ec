package forest

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/internal/cut/family"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// sharedBatch is the least number of nodes worth handing to another worker.
	sharedBatch = 1 << 11
	// A piece with more than one in sharedShare of all nodes gets a forest of its own,
	// whose groups any worker may take. The others use their worker's forest in turn.
	sharedShare = 64
)

// batch is a run of whole pieces from one cut of a forest's group.
type batch struct {
	forest *forest
	group
	gap uint32 // pieces with this label or more are on the source side
}

// splitOff removes the first n members of b and returns them as a batch.
func (b *batch) splitOff(n int) batch {
	head := *b
	head.members, b.members = b.members[:n:n], b.members[n:]
	head.spare, b.spare = b.spare[:n:n], b.spare[n:]
	return head
}

// task is a run of pieces to load, or else a batch.
type task struct {
	run   Run
	batch batch
}

func (t task) size() int { return len(t.run.Nodes) + len(t.batch.members) }

func bySize(a, b task) int { return cmp.Compare(a.size(), b.size()) }

// queue hands out tasks, the large ones first since they start the longest chains of cuts.
type queue struct {
	mu         sync.Mutex
	changed    *sync.Cond
	tasks      []task // in ascending order of size
	unfinished int
	busy       atomic.Int64 // the workers that have a task
}

func (q *queue) put(t task) {
	q.mu.Lock()
	defer q.mu.Unlock()
	at := len(q.tasks)
	for at > 0 && q.tasks[at-1].size() > max(t.size(), 4*sharedBatch) { // the small ones need no order
		at--
	}
	q.tasks = slices.Insert(q.tasks, at, t)
	q.unfinished++
	q.changed.Signal()
}

// take waits for a task, or until all are finished.
func (q *queue) take() (t task, ok bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for q.unfinished > 0 {
		if last := len(q.tasks) - 1; last >= 0 {
			t = q.tasks[last]
			q.tasks = slices.Delete(q.tasks, last, last+1)
			q.busy.Add(1)
			return t, true
		}
		q.changed.Wait()
	}
	return task{}, false
}

// done reports the end of a task.
func (q *queue) done() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.busy.Add(-1)
	q.unfinished--
	if q.unfinished == 0 {
		q.changed.Broadcast()
	}
}

// worker solves pieces on one goroutine.
type worker struct {
	*family.State
	searcher
	pieces *Pieces
	queue  *queue
	// startsEmpty makes forests discard the flow within a piece instead of rounding it.
	startsEmpty bool

	private  forest  // for the pieces that are not shared
	stack    []batch // not worth sharing
	finished int64   // nodes not yet reported to the meter
}

// Solve finishes the nodes of some pieces, and stores their final flow in the network.
func Solve(ctx context.Context, s *family.State, p *Pieces) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	q := &queue{unfinished: len(p.Runs)}
	q.changed = sync.NewCond(&q.mu)
	for _, run := range p.Runs {
		q.tasks = append(q.tasks, task{run: run})
	}
	slices.SortFunc(q.tasks, bySize)
	threads := min(par.Workers(s.Threads), 1+len(p.Order)/sharedBatch)
	var relay par.Relay // so that a task that panics is still reported as done
	par.Each(threads, threads, func(_, _ int) {
		// Rounding a flow makes new deficits, and excesses that only the loads bound.
		w := &worker{State: s, pieces: p, queue: q, startsEmpty: s.KeepDeficits || !s.Scale.HoldsLoads}
		for t, ok := q.take(); ok; t, ok = q.take() {
			var err error
			if !relay.Do(func() { err = w.do(ctx, t) }) || err != nil {
				cancel(err)
			}
			s.Meter.Add(w.finished)
			w.finished = 0
			q.done()
		}
	})
	relay.Raise()
	return context.Cause(ctx)
}

// helpers returns how many threads a pass of this worker may use.
func (w *worker) helpers() int { return 1 + par.Workers(w.Threads) - int(w.queue.busy.Load()) }

func (w *worker) do(ctx context.Context, t task) error {
	if t.batch.forest != nil {
		w.forest, w.stack = t.batch.forest, append(w.stack[:0], t.batch)
		return w.emptyStack(ctx)
	}
	for nodes := t.run.Nodes; len(nodes) > 0; {
		piece := FirstPiece(nodes, w.pieces.Leader)
		nodes = nodes[len(piece):]
		if err := cmp.Or(ctx.Err(), w.solvePiece(ctx, piece, t.run.Interval)); err != nil {
			return err
		}
	}
	return nil
}

func (w *worker) solvePiece(ctx context.Context, piece []uint32, bounds family.Interval) error {
	v := family.NewSurvey()
	for _, u := range piece {
		w.AddNode(&v, u)
	}
	if level, ok := w.CommonLevel(v, bounds); ok {
		for _, u := range piece {
			w.Levels[u] = level
		}
		w.finished += int64(len(piece))
		return nil
	}
	w.forest, w.stack = &w.private, w.stack[:0]
	if len(piece) >= max(2*sharedBatch, w.Nodes/sharedShare) {
		w.forest = new(forest)
	}
	if err := w.load(ctx, piece); err != nil {
		return err
	}
	if err := w.solve(ctx, group{w.members, w.spare, w.From, bounds}); err != nil {
		return err
	}
	return w.emptyStack(ctx)
}

// emptyStack solves the worker's own batches, and those that they lead to.
func (w *worker) emptyStack(ctx context.Context) error {
	for len(w.stack) > 0 {
		b := w.stack[len(w.stack)-1]
		w.stack = w.stack[:len(w.stack)-1]
		if err := ctx.Err(); err != nil {
			return err
		}
		sink, source := b.Split(b.level)
		for len(b.members) > 0 {
			g := b.splitOff(len(FirstPiece(b.members, w.leader))).group
			g.Interval = sink
			if w.label[g.members[0]] >= b.gap {
				g.Interval = source
			}
			if err := w.solve(ctx, g); err != nil {
				return err
			}
		}
	}
	return nil
}

// schedule shares out the pieces of a group that has just been divided.
func (w *worker) schedule(b batch) {
	for done := 0; b.forest != &w.private && len(b.members) >= 2*sharedBatch; {
		size := int(w.pieceEnd[w.leader[b.members[sharedBatch-1]]]) - done
		w.queue.put(task{batch: b.splitOff(size)})
		done += size
	}
	w.stack = append(w.stack, b)
}
