package main

import (
	"context"

	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/cli"
	"github.com/linkwinnow/linkwinnow/detect/cluster"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/rank"
)

// farmsInGroup is farms on several processes.
func (v *farmsVerb) farmsInGroup(ctx context.Context, path string) error {
	if v.options.Method != farm.Auto {
		return cli.Usagef("--method %v does not work on several processes; auto finds the same farms", v.options.Method)
	}
	for _, flag := range eigenvectorFlags {
		if v.Given(flag) {
			return cli.Usagef("--%s is for the eigenvector method, which does not work on several processes; leave it out", flag)
		}
	}
	source, err := v.reader.OpenSource(path)
	if err != nil {
		return err
	}
	defer source.Close()
	part, err := v.reader.Part(ctx, source, path)
	if err != nil {
		return err
	}
	remainder, err := part.Remainder(ctx)
	if err != nil {
		return err
	}
	scores, err := v.remainderPageRank(ctx, part, remainder)
	if err != nil {
		return err
	}
	found, err := remainder.Farms(ctx, scores, v.options)
	if err != nil || v.Follows() {
		return err
	}
	v.describeFarms(found.Result, v.options)
	if found.Held != nil {
		v.describeHeld(found.Held)
	}
	return v.writeFarms(ctx, found.Result, found.Held, found, part.Nodes())
}

// remainderPageRank returns the PageRank of the remainder, or nil if nobody would
// read it. Either way it releases the part, to make room for the whole remainder.
func (v *farmsVerb) remainderPageRank(ctx context.Context, part *cluster.Part, remainder *cluster.Remainder) ([]float64, error) {
	if wanted, err := v.Group.Decide(v.wantsHeld()); !wanted {
		part.Release()
		return nil, err
	}
	walker, err := part.Walker(ctx, rank.PageRank)
	if err != nil {
		return nil, err
	}
	part.Release()
	res, err := walker.Solve(ctx, rank.Problem{Damping: v.damping}, v.heldOptions())
	if err != nil {
		return nil, err
	}
	v.checkHeld(res)
	return remainder.Pick(res.Scores), nil
}
