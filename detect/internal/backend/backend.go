// Package backend does what a scan needs done with arcs, wherever those are: all in this
// process's memory, or divided among several processes. It alone chooses solvers for a scan,
// and estimates their memory.
//
// With several processes every method but Shard and Settings is collective, and a
// slice of values has one entry for each node that the process owns.
package backend

import (
	"context"

	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/walk"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// Backend is a graph's arcs, and the methods that run on them.
type Backend interface {
	// Shard has the rows of the own nodes, and exchanges the values of the ghosts.
	Shard() *shard.Shard
	Settings() Settings

	// Admit refuses a scan that the backend cannot do, or has no room for. It is told the
	// number of features.
	Admit(features int) error
	// Walk solves some walks in one direction, in their order. It calls done as each is finished.
	Walk(ctx context.Context, direction Direction, walks []*Walk, done func(*Walk) error) error
	// Cut solves the Markov random field. A label is NaN for none, and confidences may be nil.
	// The sample is that of the fold whose labels these are, or nil. All scores are returned either way.
	Cut(ctx context.Context, sample *Sample, labels, confidences []float64) (Cut, error)
	// Structures finds the farms and dense blocks. The domains are those of the local nodes, or nil.
	Structures(ctx context.Context, pageRank []float64, domains []uint32) (Structures, error)
	// Reached returns a set that holds every local node which an arc in the given direction
	// leads to from one of the nodes. It may hold others too.
	Reached(direction Direction, nodes nodeset.Set) nodeset.Set
}

// New returns the backend for a process's share of a graph.
func New(s *shard.Shard, settings Settings) Backend {
	if s.Alone() {
		return inMemory{solvers{s, settings}}
	}
	return distributed{solvers{s, settings}}
}

// Settings control the walks, the cut and the searches for structures.
type Settings struct {
	Damping, LambdaNorm float64
	// Exact asks for the exact cut, and for walks to the default tolerance of package rank.
	Exact bool
	// InNodeOrder is passed on as farm.SearchProblem.InNodeOrder.
	InNodeOrder bool
	Threads     int
	Progress    func(stage string, done, total int64)
}

// Direction is along the arcs or against them.
type Direction int

// The directions.
const (
	Forward Direction = iota
	Backward
)

// Sample names the only nodes whose scores are wanted. Every process gets the scores of all of them.
type Sample struct {
	// Nodes are those of the whole graph, in ascending order.
	Nodes []uint32
	// Key tells the sample, and the labels that its scores come from, from all others.
	Key uint64
}

// Walk is a stationary vector to find.
type Walk struct {
	// Name names the walk's checkpoint.
	Name string
	// Seeds are listed nodes, or all nodes alike.
	Seeds walk.Seeds
	// Sample is nil if the scores of all own nodes are wanted.
	Sample *Sample
	// PageRank, if set, is an earlier walk. The share of it that this walk does not explain is the SpamMass.
	PageRank *Walk

	// Keeps says what the caller holds of the scores of all own nodes, once it has been told that the walk is done.
	Keeps Keeping

	// The backend sets the rest.
	Scores, SpamMass []float64
	Status           krylov.Status
}

// Keeping is how much of a walk's scores is held while later walks run.
type Keeping int

// The ways to keep scores.
const (
	KeepsAll     Keeping = iota
	KeepsRounded         // as float32
	KeepsNone
)

// Cut holds the least and the greatest scores of the Markov random field.
type Cut struct{ Low, High []float64 }

// Structures are the sets of nodes that link as spam does. Only the leader has them.
// The names of the fields are part of the checkpoints' format.
type Structures struct {
	Farms  []farm.Farm
	Groups []farm.Group
	Blocks []farm.Block
}
