package verbs

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/detect/resume"
	"github.com/linkwinnow/linkwinnow/internal/safefile"
)

// This file has the flag --checkpoint. A scan saves its finished stages, and rank its iterations.

func declareScanCheckpoints(cmd *cobra.Command, scan *input.Scan) {
	cli.InSection(cmd, cli.SectionRunning, func(flags *pflag.FlagSet) {
		flags.StringVar(&scan.Options.Checkpoints.Dir, "checkpoint", "", "save each finished stage in `DIR`, and resume from there")
	})
}

// prepareScanCheckpoints makes the folder before any long work, if the user named one. The scan
// will call resumed for each stage that it takes from there.
func prepareScanCheckpoints(j *job.Job, scan *input.Scan, resumed func()) error {
	if !j.Given("checkpoint") {
		return nil
	}
	scan.Options.Checkpoints.Resumed = func(path string, _ int) {
		resumed()
		j.Note("taking %s from %s", strings.TrimSuffix(filepath.Base(path), ".checkpoint"), filepath.Dir(path))
	}
	return prepareCheckpointFolder(j, scan.Options.Checkpoints.Dir)
}

func declareRankCheckpoints(cmd *cobra.Command, opts *resume.Options) {
	cli.InSection(cmd, cli.SectionRunning, func(flags *pflag.FlagSet) {
		flags.StringVar(&opts.Dir, "checkpoint", "", "save the progress in `DIR`, and resume from there")
		flags.DurationVar(&opts.Every, "checkpoint-every", time.Minute, "let `TIME`, such as 30s or 5m, pass between checkpoints; 0 saves each iteration")
	})
}

// prepareCheckpoints checks the flags, and makes the folder before any long work.
func (v *rankVerb) prepareCheckpoints() error {
	switch {
	case v.checkpoints.Every < 0:
		return cli.Usagef("--checkpoint-every %v is negative; give 0 or more", v.checkpoints.Every)
	case !v.Given("checkpoint") && !v.Given("checkpoint-every"):
		return nil
	}
	return prepareCheckpointFolder(v.Job, v.checkpoints.Dir)
}

// prepareCheckpointFolder makes the folder of --checkpoint, and checks that it can be written.
func prepareCheckpointFolder(j *job.Job, dir string) error {
	switch {
	case dir == "":
		return cli.Usagef("checkpoints need a folder; give --checkpoint DIR")
	case j.Follows():
		return nil
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("cannot keep checkpoints in %s: %w", dir, errors.Unwrap(err))
	}
	return safefile.Check(filepath.Join(dir, "rank.checkpoint"))
}
