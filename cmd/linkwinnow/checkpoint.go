package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/checkpoint"
	"github.com/linkwinnow/linkwinnow/detect/cluster"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/human"
)

func checkpointFlags(cmd *cobra.Command, opts *checkpoint.Options) {
	inSection(cmd, sectionRunning, func(flags *pflag.FlagSet) {
		flags.StringVar(&opts.Dir, "checkpoint", "", "save the progress in `DIR`, and go on from what is there")
		flags.DurationVar(&opts.Every, "checkpoint-every", time.Minute, "let `TIME`, such as 30s or 5m, pass between checkpoints; 0 saves each iteration")
	})
}

// prepareCheckpoints checks the flags, and makes the folder before any long work.
func (j *job) prepareCheckpoints(opts checkpoint.Options) error {
	switch {
	case opts.Dir == "" && (j.given("checkpoint") || j.given("checkpoint-every")):
		return usagef("checkpoints need a folder; give --checkpoint DIR")
	case opts.Every < 0:
		return usagef("--checkpoint-every %v is negative; give 0 or more", opts.Every)
	case opts.Dir == "" || j.follows():
		return nil
	}
	if err := os.MkdirAll(opts.Dir, 0o777); err != nil {
		return fmt.Errorf("cannot keep checkpoints in %s: %w", opts.Dir, errors.Unwrap(err))
	}
	return nil
}

// rankPart is rank.Solve for a part, which it releases, with checkpoints if the
// flags ask for them.
func (j *job) rankPart(ctx context.Context, part *cluster.Part, p rank.Problem, f rankFlags) (rank.Result, error) {
	walker, err := part.Walker(ctx, p.Method)
	if err != nil {
		return rank.Result{}, err
	}
	if f.checkpoints.Dir != "" {
		j.summary.count("resumed_from", 0)
		f.checkpoints.Resumed = func(path string, iterations int) {
			j.note("resuming from %s, after %s", path, human.Plural(iterations, "iteration"))
			j.summary.count("resumed_from", iterations)
		}
		folder, err := checkpoint.Open(part, p, f.options, f.checkpoints)
		if err != nil {
			return rank.Result{}, err
		}
		walker.Walk = folder.Wrap(walker.Walk)
	}
	part.Release()
	return walker.Solve(ctx, p, f.options)
}
