package verbs

import (
	"context"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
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
	return v.reader.InGroup(path, func(g *cluster.Graph) error { return v.farmsOfParts(ctx, g, path) })
}

func (v *farmsVerb) farmsOfParts(ctx context.Context, g *cluster.Graph, path string) error {
	part, err := v.reader.Part(ctx, g, path, true)
	if err != nil {
		return err
	}
	v.reader.DescribeBoundary(part)
	wantsHeld, err := v.Group.Decide(v.wantsHeld())
	if err != nil {
		return err
	}
	var p cluster.FarmProblem
	if wantsHeld {
		p.Rank = &rank.Problem{Damping: v.damping}
	}
	found, err := cluster.Farms(ctx, part, p, v.options)
	if err != nil || v.Follows() {
		return err
	}
	v.describeFarms(found.Result, v.options)
	if wantsHeld {
		v.checkHeld(found.Rank)
		v.describeHeld(found.Held)
	}
	return v.writeFarms(ctx, found.Result, found.Held, nameFunc(found.AppendName), g.Nodes())
}

// nameFunc makes a table.Namer of a function.
type nameFunc func(dst []byte, u uint32) []byte

func (f nameFunc) Append(dst []byte, u uint32) []byte { return f(dst, u) }
