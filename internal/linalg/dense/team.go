package dense

import (
	"context"

	"github.com/linkwinnow/linkwinnow/internal/par"
)

// minShared is the least work, in multiplications of a matrix product, that
// is worth waking other goroutines.
const minShared = 1 << 20

// elementCost is the work of a simple pass over one element, in the same unit.
const elementCost = 16

// Team is a set of workers with their scratch space. It runs one operation at a
// time. Once its context is cancelled, operations return early and leave their
// results undefined, so callers check the context before they trust one.
type Team struct {
	ctx     context.Context
	members []*Team // teams of one; a team of one is its own member
	id      int
	blas    blas
}

// NewTeam returns a team of the given number of threads; 0 means one a core.
func NewTeam(ctx context.Context, threads int) *Team {
	t := &Team{ctx: ctx}
	for id := range par.Workers(threads) {
		member := &Team{ctx: ctx, id: id}
		member.members = []*Team{member}
		t.members = append(t.members, member)
	}
	return t
}

// Size returns the number of workers.
func (t *Team) Size() int { return len(t.members) }

// ID numbers a worker within its team, from 0.
func (t *Team) ID() int { return t.id }

// Cancelled reports whether the team's context is cancelled.
func (t *Team) Cancelled() bool { return t.ctx.Err() != nil }

// For returns the team, or just one of its workers if work, counted in
// multiplications of a matrix product, is too little to share.
func (t *Team) For(work int) *Team {
	if work < minShared {
		return t.members[0]
	}
	return t
}

// Each calls do for every task in [0, tasks) and passes it the worker, as a team of one.
func (t *Team) Each(tasks int, do func(worker *Team, task int)) {
	if t.Size() == 1 {
		for task := 0; task < tasks && !t.Cancelled(); task++ {
			do(t.members[0], task)
		}
		return
	}
	_ = par.Run(t.ctx, t.Size(), tasks, func(worker, task int) { do(t.members[worker], task) })
}

// Rows covers the rows of an n×n matrix with calls of do, for passes that do
// little with each element.
func (t *Team) Rows(n int, do func(lo, hi int)) {
	const band = 32
	t.For(elementCost*n*n).Each((n+band-1)/band, func(_ *Team, task int) { do(task*band, min(n, (task+1)*band)) })
}

// cut returns the width and number of the strips into which to cut n rows or
// columns: wide enough to run at full speed, and about as many as wanted.
func cut(n, wanted int) (width, strips int) {
	const narrowest, widest = 2 * tileCols, 16 * tileCols
	strips = roundUp((n+widest-1)/widest, wanted)
	width = max(roundUp((n+strips-1)/strips, tileCols), narrowest)
	return width, (n + width - 1) / width
}

// tiles covers an n×n matrix with calls of do on the tile of rows [i0, i1) and
// columns [j0, j1).
func (t *Team) tiles(n int, do func(worker *Team, i0, i1, j0, j1 int)) {
	wanted := 1
	for wanted*wanted < 2*t.Size()-1 {
		wanted++
	}
	width, strips := cut(n, wanted)
	t.Each(strips*strips, func(worker *Team, task int) {
		i, j := task/strips*width, task%strips*width
		do(worker, i, min(n, i+width), j, min(n, j+width))
	})
}
