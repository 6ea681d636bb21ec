package main

import (
	"context"

	"github.com/linkwinnow/linkwinnow/detect/cluster"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/rank"
)

// farmsInGroup is farms on several processes.
func (j *job) farmsInGroup(ctx context.Context, path string, f farmFlags) error {
	if f.options.Method != farm.Auto {
		return usagef("--method %v does not work on several processes; auto finds the same farms", f.options.Method)
	}
	for _, flag := range eigenvectorFlags {
		if j.given(flag) {
			return usagef("--%s is for the eigenvector method, which does not work on several processes; leave it out", flag)
		}
	}
	source, err := j.openSource(path)
	if err != nil {
		return err
	}
	defer source.Close()
	part, err := j.loadPart(ctx, source, path)
	if err != nil {
		return err
	}
	remainder, err := part.Remainder(ctx)
	if err != nil {
		return err
	}
	scores, err := j.remainderPageRank(ctx, part, remainder, f)
	if err != nil {
		return err
	}
	found, err := remainder.Farms(ctx, scores, f.options)
	if err != nil || j.follows() {
		return err
	}
	j.describeFarms(found.Result, f.options)
	if found.Held != nil {
		j.describeHeld(found.Held)
	}
	return j.writeFarms(ctx, f, found.Result, found.Held, found, part.Nodes())
}

// remainderPageRank returns the PageRank of the remainder, or nil if nobody would
// read it. Either way it releases the part, to make room for the whole remainder.
func (j *job) remainderPageRank(ctx context.Context, part *cluster.Part, remainder *cluster.Remainder, f farmFlags) ([]float64, error) {
	if wanted, err := j.group.Decide(j.wantsHeld(f)); !wanted {
		part.Release()
		return nil, err
	}
	res, err := j.rankPart(ctx, part, rank.Problem{Damping: f.damping}, rankFlags{options: j.heldOptions()})
	if err != nil {
		return nil, err
	}
	j.checkHeld(res)
	return remainder.Pick(res.Scores), nil
}
