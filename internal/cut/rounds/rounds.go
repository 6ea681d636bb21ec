package rounds

import (
	"github.com/linkwinnow/linkwinnow/internal/cut/network"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Rounds cuts groups of a network, one at a time, on all threads. Every pass gives each
// block of nodes to one goroutine, and none depends on which.
type Rounds struct {
	*network.Network

	// The state of the present cut.
	heading
	live      nodeset.Set // the members whose side is not known yet
	sinkSide  nodeset.Set // the members that are known to be on the sink side
	active    nodeset.Set // the live nodes with an excess
	targets   nodeset.Set // the live nodes with a deficit, and some that have had one
	allActive int64       // how many nodes are active, in all processes
	label     []uint8     // at a live node, a lower bound on its distance to a target; elsewhere notLive
	cursor    []uint32    // at a live node, how many of its arcs are known not to lead to a lower label
	progress  []blockProgress
	buckets   [][][]push // by the goroutine that sends, and by the block that receives; the last is for ghosts
	search    *network.Search
}

// New returns rounds for a network. Scratch has an entry for each node. A cut overwrites
// those of its members, and the caller may use them between cuts.
func New(net *network.Network, scratch []uint32) *Rounds {
	r := &Rounds{
		Network: net, cursor: scratch, search: net.NewSearch(),
		label:  par.Filled[uint8](net.Threads, net.LocalIDs(), notLive),
		active: nodeset.New(net.Nodes), targets: nodeset.New(net.Nodes),
		progress: make([]blockProgress, net.Blocks()), buckets: make([][][]push, net.MaxThreads()),
	}
	for worker := range r.buckets {
		r.buckets[worker] = make([][]push, net.Blocks()+1)
	}
	return r
}

// Result is what a cut has found.
type Result struct {
	Left     Outcome
	SinkSide nodeset.Set // of a minimum cut, unless the cut was given up
	Passes   float64     // the work done in this process, in passes over its members and their arcs
}

// Outcome tells what is left when no more excess can reach a deficit.
type Outcome uint8

// The outcomes of a cut.
const (
	NothingLeft Outcome = 0
	ExcessLeft  Outcome = 1
	DeficitLeft Outcome = 2
	BothLeft            = ExcessLeft | DeficitLeft
	TooSlow     Outcome = 4 // the cut was given up
)
