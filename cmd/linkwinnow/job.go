package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"runtime"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/digest"
	"github.com/linkwinnow/linkwinnow/detect/cluster"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// maxThreads keeps a slip of the finger from allocating scratch space for
// millions of workers.
const maxThreads = 4096

// job is one run of one verb. The verb loads its inputs through the job, and
// leaves its findings in summary and digest, which the job then writes.
type job struct {
	cmd   *cobra.Command // the verb, from the moment its command line is accepted
	group *cluster.Group // nil unless several processes run it together

	threads     int
	quiet       bool
	summaryPath string
	reading     readingFlags
	labels      labelFlags
	output      outputFlags

	summary summary
	digest  digest.Digest

	display   *display
	lateErr   error  // fails the run once its other outputs are written
	shortfall string // why the run exits as not converged

	loading, writing stopwatch // the rest of the run is solving
}

// commonFlags declares the flags that every verb has.
func (j *job) commonFlags(cmd *cobra.Command) {
	cmd.Flags().SortFlags = false
	if cmd.Args == nil {
		cmd.Args = operands
	}
	inSection(cmd, sectionOutput, func(flags *pflag.FlagSet) {
		outputFlag(flags, &j.summaryPath, "summary", "", "write the counts, settings, status and times as JSON to `FILE`")
	})
	inSection(cmd, sectionRunning, func(flags *pflag.FlagSet) {
		flags.Var(within(&j.threads, 0, maxThreads), "threads", "use `N` threads (default one a core)")
		flags.BoolVarP(&j.quiet, "quiet", "q", false, "show no progress and no notes, but still warnings and errors")
	})
}

// run turns a verb's work into the RunE of its command.
func (j *job) run(work func(ctx context.Context, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		j.cmd = cmd
		if err := j.join(); err != nil {
			return err
		}
		if err := cmp.Or(j.checkFlags(), j.checkOutputs(args)); err != nil {
			return err
		}
		j.threads = par.Workers(j.threads)
		runtime.GOMAXPROCS(j.threads)
		j.summary.text("status", "done")

		start := time.Now()
		j.display = startDisplay(os.Stderr, j.quiet)
		err := work(cmd.Context(), args)
		j.display.stop()
		if err != nil || j.follows() {
			return err
		}
		if j.lateErr != nil {
			j.summary.text("status", "failed")
		}
		if err := j.writeSummary(args, time.Since(start)); err != nil {
			return err
		}
		return cmp.Or(j.printDigest(), j.lateErr)
	}
}

// progress is the Progress callback for the library's Options.
func (j *job) progress(stage string, done, total int64) { j.display.update(stage, done, total) }

// note tells the user something on standard error, unless --quiet.
func (j *job) note(format string, args ...any) {
	if !j.quiet {
		j.display.println(fmt.Sprintf(format, args...))
	}
}

// warn is note for what --quiet must not hide.
func (j *job) warn(format string, args ...any) {
	if !j.follows() {
		j.display.println("warning: " + fmt.Sprintf(format, args...))
	}
}

// notConverged lets the run write its results, and then end with the given
// explanation and exit status 3.
func (j *job) notConverged(format string, args ...any) {
	j.shortfall = "not converged: " + fmt.Sprintf(format, args...)
	j.summary.text("status", "not converged")
}

// given reports whether the user set a flag.
func (j *job) given(flag string) bool { return j.cmd.Flags().Changed(flag) }

// stopwatch adds up the time of one phase: defer j.loading.start()().
type stopwatch struct {
	elapsed time.Duration
	running bool
}

func (s *stopwatch) start() (stop func()) {
	if s.running {
		return func() {}
	}
	s.running = true
	began := time.Now()
	return func() {
		s.elapsed += time.Since(began)
		s.running = false
	}
}
