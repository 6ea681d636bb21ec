package network

import (
	"context"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// linger is how long a goroutine that has finished a pass looks for the next before it ends.
	// Waking a thread takes about as long as a short pass, of which a cut makes thousands.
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
	relay                  par.Relay
}

// EachBlock runs a pass over the nodes. Once ctx is cancelled it leaves blocks out, and its
// callers look at ctx themselves.
func (net *Network) EachBlock(ctx context.Context, do func(block int)) {
	net.RunPass(ctx, int64(net.Nodes), func(_, block int) { do(block) })
}

// RunPass is EachBlock for about the given work. Workers are numbered below ThreadsFor(work).
func (net *Network) RunPass(ctx context.Context, work int64, do func(worker, block int)) {
	p := &pass{do: do, blocks: net.Blocks(), threads: net.ThreadsFor(work), done: make(chan struct{})}
	if p.threads == 1 {
		for block := 0; block < p.blocks && ctx.Err() == nil; block++ {
			do(0, block)
		}
		return
	}
	p.share = 1 + p.blocks/(p.threads*sharesForThread)
	p.left.Store(int64(p.blocks))
	p.cancelled = ctx.Err
	net.team.current.Store(p)
	for worker := 1; worker < p.threads; worker++ {
		if !net.team.alive[worker].Swap(true) {
			go net.team.help(worker)
		}
	}
	p.work(0)
	if !spinUntil(func() bool { return p.left.Load() == 0 }) {
		<-p.done
	}
	net.team.current.Store(nil)
	p.relay.Raise()
}

// ThreadsFor returns how many goroutines a pass of about so much work uses.
func (net *Network) ThreadsFor(work int64) int {
	return int(min(int64(len(net.team.alive)), 1+work/workForThread))
}

// MaxThreads returns the most goroutines that any pass uses.
func (net *Network) MaxThreads() int { return len(net.team.alive) }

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
		p.relay.Do(func() {
			for block := start; block < end && p.cancelled() == nil; block++ {
				p.do(worker, block)
			}
		})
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
