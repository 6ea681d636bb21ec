package backend

import (
	"context"
	"errors"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/internal/spreadfarm"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

// distributed is the backend of one of several processes, which each hold a range of the nodes.
type distributed struct{ solvers }

func (distributed) Graph() *csr.Graph { return nil }

func (b distributed) Admit(features int, usesModel bool) error {
	switch {
	case b.settings.Exact:
		return errors.New("an exact cut needs all arcs in one process; scan without --exact")
	case !usesModel:
		return errors.New("on several processes a scan needs enough labels to fit a model, since the leaky farms and dense blocks that it would go by are found only by one process")
	}
	return b.checkMemory(features)
}

// Structures finds only the closed farms.
func (b distributed) Structures(ctx context.Context, _ []float64, _ []uint32) (Structures, error) {
	closed, err := spreadfarm.Solve(ctx, b.shard, farm.Options{SkipStationary: true, Threads: b.settings.Threads, Progress: b.settings.Progress})
	return Structures{Farms: closed.Farms}, err
}

// Reached returns all local nodes. A process lacks the arcs between its ghosts, and so cannot tell which of those are reached.
func (b distributed) Reached(Direction, nodeset.Set) nodeset.Set { return nodeset.All(b.shard.Len()) }
