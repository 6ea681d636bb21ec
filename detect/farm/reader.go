package farm

import (
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/louvain"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/tally"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

// nodeFacts are what the search for blocks knows of a node without its rows.
type nodeFacts struct {
	degrees [2]uint32 // by direction
	domain  uint32
}

// The directions of rows.
const (
	rowsIn = iota
	rowsOut
)

// draw is the arguments of sampleSource.
type draw struct{ node, seed uint32 }

// fetched is what the workers of a process know of other processes' nodes, by their global numbers.
type fetched struct {
	// The facts of the ghosts are kept throughout. The maps are emptied after each batch.
	ghosts     nodeset.Numbering
	ghostFacts []nodeFacts
	facts      map[uint32]nodeFacts
	rows       [2]map[uint32][]uint32 // by direction
	sources    map[draw]uint32        // louvain.None where sampleSource reports false
}

// reader gives one worker of the search for blocks the whole graph, by global numbers. If it is asked for
// another process's data that has not been fetched, it returns zero or an empty row, and notes what is
// missing. The work on that item, a target or a seed, is repeated after the next fetch.
type reader struct {
	shard   *shard.Shard
	domains []uint32 // of the local nodes, or nil
	// rowDomains are the domains by which navigation is recognised in a row. On several processes it is
	// nil, since most nodes' domains are elsewhere. There Row turns each such arc into a self-loop instead.
	rowDomains []uint32
	in, out    rows
	// fetched is nil in a process that works alone.
	fetched      *fetched
	missingFacts []uint32
	missingDraws []draw
	// missed says that data was missing for the current item, and tooLarge that it needs more rows than fit at once.
	missed, tooLarge bool
	// fetchNow gets what is missing at once. It is set only for the items that are too large.
	fetchNow func()
	_        [64]byte // keeps the workers' data in separate cache lines
}

// rows are a reader's arcs in one direction.
type rows struct {
	*reader
	direction int
	own       csr.Adjacency // the shard's
	missing   []uint32
	buffer    []uint32
}

func newReader(s *shard.Shard, domains []uint32, others *fetched) *reader {
	r := &reader{shard: s, domains: domains, fetched: others}
	if s.Alone() {
		r.rowDomains = domains
	}
	r.in, r.out = rows{reader: r, direction: rowsIn, own: s.In}, rows{reader: r, direction: rowsOut, own: s.Out}
	return r
}

// ownFacts returns the facts of an own node, given its local number.
func (r *reader) ownFacts(u uint32) nodeFacts {
	facts := nodeFacts{degrees: [2]uint32{rowsIn: uint32(r.in.own.Degree(u)), rowsOut: uint32(r.out.own.Degree(u))}}
	if r.domains != nil {
		facts.domain = r.domains[u]
	}
	return facts
}

// otherFacts returns the facts of another process's node.
func (r *reader) otherFacts(u uint32) nodeFacts {
	if r.fetched.ghosts.Has(u) {
		return r.fetched.ghostFacts[r.fetched.ghosts.Of(u)]
	}
	facts, found := r.fetched.facts[u]
	if !found {
		r.missingFacts, r.missed = append(r.missingFacts, u), true
	}
	return facts
}

// domain returns a node's domain. The problem must have domains.
func (r *reader) domain(u uint32) uint32 {
	if r.shard.Owns(u) {
		return r.domains[u-r.shard.First()]
	}
	return r.otherFacts(u).domain
}

// linksTo reports whether a node has an arc to an own target.
func (r *reader) linksTo(u, target uint32) bool {
	local := u - r.shard.First()
	if !r.shard.Owns(u) {
		if !r.fetched.ghosts.Has(u) {
			return false
		}
		local = uint32(r.shard.Own) + r.fetched.ghosts.Of(u)
	}
	return nodeset.Listed(r.shard.Graph.Out().Row(local), target-r.shard.First())
}

// Degree returns the length of a node's row.
func (r *rows) Degree(u uint32) int {
	if r.shard.Owns(u) {
		return r.own.Degree(u - r.shard.First())
	}
	return int(r.otherFacts(u).degrees[r.direction])
}

// Row returns the neighbours of a node, in the order of the whole graph. They are valid until the next call.
func (r *rows) Row(u uint32) []uint32 {
	switch {
	case r.fetched == nil:
		return r.own.Row(u)
	case r.shard.Owns(u):
		return r.globalRow(u - r.shard.First())
	}
	row, found := r.fetched.rows[r.direction][u]
	if !found && (!r.fetched.ghosts.Has(u) || r.Degree(u) > 0) {
		r.missing, r.missed = append(r.missing, u), true
	}
	return row
}

// nextRun returns the longest prefix of the nodes whose rows may be held together. With fetchNow it fetches
// those rows. Without it the prefix must be the whole list, or else it marks the item too large and returns nil.
func (r *rows) nextRun(nodes []uint32) []uint32 {
	// A run may fetch about 1/shardParts as many arcs as the shard has, or fewArcs if that is more.
	const shardParts, fewArcs = 8, 1 << 12
	if r.fetched == nil {
		return nodes
	}
	count := 0
	for room := max(r.shard.Graph.Arcs()/shardParts, fewArcs); count < len(nodes) && room > 0; count++ {
		if u := nodes[count]; !r.shard.Owns(u) {
			room -= int64(r.Degree(u))
		}
	}
	switch {
	case r.fetchNow != nil:
		clear(r.fetched.rows[r.direction])
		r.missing = slices.DeleteFunc(append(r.missing, nodes[:count]...), r.shard.Owns)
		r.fetchNow()
	case count < len(nodes):
		r.missed, r.tooLarge = true, true
		return nil
	}
	return nodes[:count]
}

// globalRow is Row for the local number of an own node, on several processes.
func (r *rows) globalRow(u uint32) []uint32 {
	s, degree := r.shard, r.own.Degree(u)
	r.buffer = slices.Grow(r.buffer[:0], degree)[:degree]
	rest, domains, first, own, ghosts := r.buffer, r.domains, s.First(), uint32(s.Own), s.Ghosts
	for _, span := range s.Spans(&r.own, u) {
		for i, v := range r.own.Neighbors[span.Start:span.End] {
			switch {
			case navigation(domains, u, v):
				rest[i] = first + u
			case v < own:
				rest[i] = first + v
			default:
				rest[i] = ghosts[v-own]
			}
		}
		rest = rest[span.End-span.Start:]
	}
	return r.buffer
}

// sampleSource draws one of the nodes that link to v. It reports false if there is
// none, or if the link is navigation.
func (r *reader) sampleSource(v, seed uint32) (u uint32, ok bool) {
	if r.shard.Owns(v) {
		u = r.ownSource(draw{v, seed})
		return u, u != louvain.None
	}
	u, ok = r.fetched.sources[draw{v, seed}]
	if !ok {
		u, r.missingDraws, r.missed = louvain.None, append(r.missingDraws, draw{v, seed}), true
	}
	return u, u != louvain.None
}

// ownSource is sampleSource for an own node, with louvain.None for false.
func (r *reader) ownSource(d draw) uint32 {
	v := d.node - r.shard.First()
	place := int64(tally.Hash(d.node^d.seed)>>1) % int64(max(r.in.own.Degree(v), 1))
	for _, span := range r.shard.Spans(&r.in.own, v) {
		if place >= span.End-span.Start {
			place -= span.End - span.Start
			continue
		}
		if u := r.in.own.Neighbors[span.Start+place]; !navigation(r.domains, u, v) {
			return r.shard.Global(u)
		}
		break
	}
	return louvain.None
}
