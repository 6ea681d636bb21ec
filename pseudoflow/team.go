package pseudoflow

import (
	"context"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// Waking a thread takes about as long as a short pass, of which a cut makes thousands.
	// So a goroutine that has finished one looks for the next for so long before it ends.
	linger = 100 * time.Microsecond
	// workForThread is the least work that is worth another thread.
	workForThread = 1 << 12
	// A pass has about sharesForThread shares of blocks for each thread.
	sharesForThread = 32
)

// team runs passes over the blocks, one at a time.
type team struct {
	current atomic.Pointer[pass]
	alive   []atomic.Bool // by worker; worker 0 is the caller
}

// pass is one call of a function for every block.
type pass struct {
	do                     func(worker, block int)
	cancelled              func() error
	blocks, share, threads int
	next, left             atomic.Int64 // the first block not handed out, and those not done
	done                   chan struct{}
}

// eachBlock runs a pass over the nodes. Once ctx is cancelled it leaves blocks out, and its
// callers look at ctx themselves.
func (s *solver) eachBlock(ctx context.Context, do func(block int)) {
	s.runPass(ctx, int64(s.nodes), func(_, block int) { do(block) })
}

// runPass is eachBlock for about the given work. Workers are numbered below threadsFor(work).
func (s *solver) runPass(ctx context.Context, work int64, do func(worker, block int)) {
	p := &pass{do: do, blocks: s.blocks(), threads: s.threadsFor(work), done: make(chan struct{})}
	if p.threads == 1 {
		for block := 0; block < p.blocks && ctx.Err() == nil; block++ {
			do(0, block)
		}
		return
	}
	p.share = 1 + p.blocks/(p.threads*sharesForThread)
	p.left.Store(int64(p.blocks))
	p.cancelled = ctx.Err
	s.team.current.Store(p)
	for worker := 1; worker < p.threads; worker++ {
		if !s.team.alive[worker].Swap(true) {
			go s.team.help(worker)
		}
	}
	p.work(0)
	if !spinUntil(func() bool { return p.left.Load() == 0 }) {
		<-p.done
	}
	s.team.current.Store(nil)
}

func (s *solver) threadsFor(work int64) int {
	return int(min(int64(len(s.team.alive)), 1+work/workForThread))
}

func (s *solver) newTeam() *team {
	return &team{alive: make([]atomic.Bool, max(min(par.Workers(s.threads), s.blocks()), 1))}
}

// help joins passes for as long as they follow each other closely.
func (t *team) help(worker int) {
	var p *pass
	hasWork := func() bool {
		p = t.current.Load()
		return p != nil && worker < p.threads && p.next.Load() < int64(p.blocks)
	}
	for {
		for spinUntil(hasWork) {
			p.work(worker)
		}
		t.alive[worker].Store(false)
		// A pass that began just now has counted on this goroutine.
		if !hasWork() || t.alive[worker].Swap(true) {
			return
		}
	}
}

func (p *pass) work(worker int) {
	for {
		start := int(p.next.Add(int64(p.share))) - p.share
		end := min(start+p.share, p.blocks)
		if start >= end {
			return
		}
		for block := start; block < end && p.cancelled() == nil; block++ {
			p.do(worker, block)
		}
		if p.left.Add(int64(start-end)) == 0 {
			close(p.done)
		}
	}
}

// spinUntil tells whether a condition comes true within the time to linger.
func spinUntil(condition func() bool) bool {
	for start := time.Now(); !condition(); runtime.Gosched() {
		if time.Since(start) > linger {
			return false
		}
	}
	return true
}
