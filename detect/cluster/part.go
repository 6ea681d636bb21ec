package cluster

import (
	"context"
	"fmt"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
)

// Part is what one process holds of a graph: its nodes and their arcs.
//
// A call keeps only what it needs of a Part. So if the caller makes no further use of it,
// the garbage collector frees the rest while the call runs.
type Part struct {
	shard  *shard.Shard
	ghosts int64 // of all processes
}

// Arcs returns the number of arcs of the whole graph. It is not collective.
func (p *Part) Arcs() int64 { return p.shard.Arcs }

// SelfLoops returns the number that Load dropped from all parts. It is not collective.
func (p *Part) SelfLoops() int64 { return p.shard.SelfLoops }

// Ghosts returns the number of ghosts in all parts, which is the most values that cross
// between processes in one step of a walk. It is not collective.
func (p *Part) Ghosts() int64 { return p.ghosts }

// LoadOptions are the settings of Load. The zero value works.
type LoadOptions struct {
	// OutgoingOnly leaves out the arcs that come from other processes. That saves memory
	// and messages in [Rank] and [Farms], but keeps Rank from its fastest solver. [Scan] and [MRF]
	// refuse such a part.
	OutgoingOnly bool
	// KeepSelfLoops keeps the arcs from a node to itself.
	KeepSelfLoops bool
	// Unweighted gives every arc the weight 1.
	Unweighted bool
	// Threads is the number of goroutines to use; 0 means one a core.
	Threads int
	// Progress, when set, is told how far the work is.
	Progress func(stage string, done, total int64)
}

// Whole returns a graph in memory as the part of a process that works alone, which
// gives it the checkpoints of [Rank]. It copies nothing.
func Whole(g *csr.Graph) *Part { return &Part{shard: shard.Whole(g)} }

// Load reads the arcs out of this process's range, and gets those into it from the others.
func (g *Graph) Load(ctx context.Context, opts LoadOptions) (*Part, error) {
	reading := csr.Options{Threads: opts.Threads, Progress: opts.Progress}
	lo, hi := g.Range()
	rows, err := g.csrz.Rows(ctx, lo, hi, reading)
	if err != nil {
		return nil, g.named(err)
	}
	if opts.Unweighted {
		rows.Weights = nil
	}
	stored := rows.Arcs()
	if !opts.KeepSelfLoops && g.csrz.HasSelfLoops() {
		rows = shard.Rewrite(rows, func(u, v uint32) (uint32, bool) { return v, v != lo+u })
	}
	selfLoops := stored - rows.Arcs()
	s, err := shard.New(ctx, g.outline.Group, g.outline.Bounds, rows, opts.OutgoingOnly, reading)
	if err == nil {
		err = g.readOwnNames(ctx, reading) // last, to keep them out of the peak of loading
	}
	if err != nil {
		return nil, err
	}
	counts := []int64{selfLoops, int64(len(s.Ghosts))}
	err = group.Sum(s.Group, counts)
	s.Names, s.SelfLoops = g.outline.Names, counts[0]
	return &Part{shard: s, ghosts: counts[1]}, err
}

// checkIncoming refuses a part that lacks the arcs from other processes, which some work needs.
func (p *Part) checkIncoming(work string) error {
	if p.shard.OutgoingOnly {
		return fmt.Errorf("%s needs the arcs into each node; load the part without OutgoingOnly", work)
	}
	return nil
}
