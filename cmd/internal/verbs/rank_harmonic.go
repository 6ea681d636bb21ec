package verbs

import (
	"context"

	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// walkFlags are the flags of rank that mean nothing to harmonic centrality.
var walkFlags = []string{
	"labels", "spam", "trusted", "list-column", "damping", "teleport", "dangling", "demote", "demote-farms",
	"solver", "tol", "iterations", "idr-s", "start", "checkpoint", "checkpoint-every",
}

func (v *rankVerb) declareHarmonic(flags *pflag.FlagSet) {
	v.harmonic = rank.HarmonicOptions{Registers: option.DefaultHarmonicRegisters, Passes: option.DefaultHarmonicPasses}
	flags.Var(cli.Within(&v.harmonic.Registers, rank.RegisterStep, rank.MaxRegisters), "registers",
		"harmonic: give each node `R` registers of 4 bytes, a multiple of 32")
	flags.Var(cli.Within(&v.harmonic.Passes, 1, cli.Unbounded), "passes", "harmonic: average `K` independent estimates")
	flags.Uint64Var(&v.harmonic.Seed, "seed", 0, "harmonic: seed the hashes with `N`")
}

func (v *rankVerb) checkHarmonic() error {
	for _, flag := range walkFlags {
		if v.Given(flag) {
			return cli.Usagef("--%s is for the walks, and --method harmonic is none; leave it out", flag)
		}
	}
	switch {
	case v.Given("memory"):
		return cli.Usagef("--method harmonic needs the arcs in memory; leave out --memory, and give fewer --registers to save some")
	case v.Group != nil:
		return cli.Usagef("--method harmonic does not work on several processes; run one")
	case v.harmonic.Registers%rank.RegisterStep != 0:
		return cli.Usagef("--registers %d is not a multiple of %d", v.harmonic.Registers, rank.RegisterStep)
	}
	return nil
}

func (v *rankVerb) harmonicNeed(nodes, _ int64, _ bool) int64 {
	return rank.HarmonicMemory(nodes, v.harmonic)
}

// rankHarmonic is rank --method harmonic.
func (v *rankVerb) rankHarmonic(ctx context.Context, path string) error {
	if err := v.checkHarmonic(); err != nil {
		return err
	}
	v.harmonic.Threads, v.harmonic.Progress = v.Threads, v.Progress
	v.reader.Need = v.harmonicNeed
	g, err := v.reader.Graph(ctx, path)
	if err != nil {
		return err
	}
	if g.Weighted() {
		v.Note("harmonic centrality makes no use of the weights; every link has the length 1")
	}
	res, err := rank.Harmonic(ctx, rank.HarmonicProblem{Graph: g}, v.harmonic)
	if err != nil {
		return err
	}
	v.Summary.Count("iterations", res.Rounds)
	v.Summary.Number("relative_error", res.RelativeError)
	v.Digest.Fact("Solved", "harmonic centrality over distances of up to %s, with a standard error of at most %.2g%%", human.Plural(res.Rounds, "link"), 100*res.RelativeError)
	return v.table.Write(ctx, scoreTable(g.Names(), res.Scores), res.Scores)
}
