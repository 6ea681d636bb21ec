package farm

import (
	"cmp"
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// batchTasks is the number of tasks after which a process forgets what it has fetched.
const batchTasks = 64

// readers holds the reader of each worker of a process, and fetches what they lack. Its methods are collective.
type readers struct {
	shard    *shard.Shard
	byWorker []*reader
	// fetched and ownFacts are nil in a process that works alone.
	fetched  *fetched
	ownFacts []nodeFacts
}

func newReaders(s *shard.Shard, domains []uint32, threads int) (readers, error) {
	rs := readers{shard: s}
	if !s.Alone() {
		rs.fetched = &fetched{facts: map[uint32]nodeFacts{}, rows: [2]map[uint32][]uint32{{}, {}}, sources: map[draw]uint32{}}
	}
	for range par.Workers(threads) {
		rs.byWorker = append(rs.byWorker, newReader(s, domains, rs.fetched))
	}
	if s.Alone() {
		return rs, nil
	}
	facts, ghosts := mem.Make[nodeFacts](s.Len()), nodeset.New(s.Nodes)
	for u := range uint32(s.Own) {
		facts[u] = rs.byWorker[0].ownFacts(u)
	}
	for _, u := range s.Ghosts {
		ghosts.Add(u)
	}
	rs.ownFacts, rs.fetched.ghostFacts, rs.fetched.ghosts = facts[:s.Own], facts[s.Own:], ghosts.Numbering(threads)
	return rs, shard.Share(s, facts, 1)
}

// each calls do for every item, in parallel tasks of perTask items. A call that lacked data is repeated after
// the data has been fetched. So the last call for an item reads what it would in a process that works alone.
func (rs readers) each(ctx context.Context, items []uint32, perTask int, do func(worker int, item uint32)) error {
	if rs.shard.Alone() {
		_, err := rs.finish(ctx, items, perTask, do)
		return err
	}
	var large []uint32
	for {
		left, err := rs.shard.Group.Any(len(items) > 0)
		if err != nil {
			return err
		}
		if !left {
			return rs.finishLarge(ctx, large, do)
		}
		batch := items[:min(batchTasks*perTask, len(items))]
		items = items[len(batch):]
		batch, err = rs.finish(ctx, batch, perTask, do)
		if err != nil {
			return err
		}
		large = append(large, batch...)
		rs.forget()
	}
}

// finish works on one batch until no item lacks data. It returns the items that were too large.
func (rs readers) finish(ctx context.Context, items []uint32, perTask int, do func(worker int, item uint32)) ([]uint32, error) {
	large := make([][]uint32, len(rs.byWorker))
	for {
		unfinished := make([][]uint32, (len(items)+perTask-1)/perTask)
		err := par.Run(ctx, len(rs.byWorker), len(unfinished), func(worker, task int) {
			r := rs.byWorker[worker]
			for _, item := range items[task*perTask : min(len(items), (task+1)*perTask)] {
				r.missed, r.tooLarge = false, false
				do(worker, item)
				if r.tooLarge {
					large[worker] = append(large[worker], item)
				} else if r.missed {
					unfinished[task] = append(unfinished[task], item)
				}
			}
		})
		if err != nil {
			return nil, err
		}
		items = slices.Concat(unfinished...)
		if more, err := rs.fetch(len(items) > 0); !more || err != nil {
			return slices.Concat(large...), err
		}
	}
}

// finishLarge works on the items whose rows are too many to hold, such as the core of a social graph.
// One worker takes them in turn, and fetches their rows a run at a time.
func (rs readers) finishLarge(ctx context.Context, items []uint32, do func(worker int, item uint32)) (err error) {
	r := rs.byWorker[0]
	r.fetchNow = func() {
		if err == nil {
			_, err = rs.fetch(true)
		}
	}
	defer func() { r.fetchNow = nil }()
	for len(items) > 0 && err == nil && ctx.Err() == nil {
		r.missed = false
		do(0, items[0])
		if r.missed {
			r.fetchNow()
			continue
		}
		items = items[1:]
		rs.forget()
	}
	for more := true; more && err == nil && ctx.Err() == nil; {
		more, err = rs.fetch(false)
	}
	return cmp.Or(err, ctx.Err())
}

// forget lets go of what has been fetched.
func (rs readers) forget() {
	clear(rs.fetched.facts)
	clear(rs.fetched.sources)
	clear(rs.fetched.rows[rowsIn])
	clear(rs.fetched.rows[rowsOut])
}

// fetch reports whether any process needs a fetch. If so, it gets all the data that is missing.
func (rs readers) fetch(needed bool) (bool, error) {
	if anywhere, err := rs.shard.Group.Any(needed); !anywhere || err != nil {
		return false, err
	}
	rs.fetchFacts()
	if err := rs.fetchSources(); err != nil {
		return false, err
	}
	if err := rs.fetchRows(func(r *reader) *rows { return &r.in }); err != nil {
		return false, err
	}
	return true, rs.fetchRows(func(r *reader) *rows { return &r.out })
}

// takeMissing empties one list of each worker, and returns their distinct nodes in ascending order.
func (rs readers) takeMissing(list func(*reader) *[]uint32) (nodes []uint32) {
	for _, r := range rs.byWorker {
		missing := list(r)
		nodes, *missing = append(nodes, *missing...), (*missing)[:0]
	}
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

// fetchFacts gets the facts that are missing. The caller checks the group's Err.
func (rs readers) fetchFacts() {
	nodes := rs.takeMissing(func(r *reader) *[]uint32 { return &r.missingFacts })
	for i, facts := range shard.Fetch(shard.AskForFew(rs.shard, nodes), rs.ownFacts).Copies {
		rs.fetched.facts[nodes[i]] = facts
	}
}

// fetchSources has the owners make the draws that are missing, which spares fetching a long row for one arc.
func (rs readers) fetchSources() error {
	type question struct {
		draw
		asker, answer uint32
	}
	var questions []question
	for _, r := range rs.byWorker {
		for _, d := range r.missingDraws {
			questions = append(questions, question{draw: d, asker: uint32(rs.shard.Group.Index())})
		}
		r.missingDraws = r.missingDraws[:0]
	}
	questions, err := shard.Send(rs.shard, questions, func(q question) int { return rs.shard.Owner(q.node) })
	if err != nil {
		return err
	}
	for i, q := range questions {
		questions[i].answer = rs.byWorker[0].ownSource(q.draw)
	}
	questions, err = shard.Send(rs.shard, questions, func(q question) int { return int(q.asker) })
	for _, q := range questions {
		rs.fetched.sources[q.draw] = q.answer
	}
	return err
}

// fetchRows gets the rows that are missing in one direction.
func (rs readers) fetchRows(direction func(*reader) *rows) error {
	nodes := rs.takeMissing(func(r *reader) *[]uint32 { return &direction(r).missing })
	request, own := shard.AskForFew(rs.shard, nodes), direction(rs.byWorker[0])
	facts := shard.Fetch(request, rs.ownFacts).Copies
	var arcs int64
	for _, f := range facts {
		arcs += int64(f.degrees[own.direction])
	}
	if err := mem.Check("fetching arcs from other processes", 4*arcs); err != nil {
		return err
	}
	neighbors := shard.FetchLists(request, own.own.Degree, own.globalRow)
	if err := rs.shard.Group.Err(); err != nil {
		return err
	}
	for i, u := range nodes {
		degree := facts[i].degrees[own.direction]
		rs.fetched.rows[own.direction][u], neighbors = neighbors[:degree:degree], neighbors[degree:]
	}
	return nil
}
