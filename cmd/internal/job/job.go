// Package job runs one verb: it checks the command line, starts the progress
// display, keeps the times, and at the end writes the summary and the digest.
package job

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/digest"
	"github.com/linkwinnow/linkwinnow/cmd/internal/display"
	"github.com/linkwinnow/linkwinnow/cmd/internal/summary"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// maxThreads keeps a slip of the finger from allocating scratch space for
// millions of workers.
const maxThreads = 4096

// Job is one run of one verb. The verb leaves its findings in Summary and Digest,
// which the job writes once the verb has returned.
type Job struct {
	Version string       // of the command, for the summary
	Threads int          // at least 1 while the verb runs
	Group   *group.Group // nil unless several processes run the verb together
	Host    *Host        // nil for the command

	Summary summary.Object
	Digest  digest.Digest

	Loading, Writing Stopwatch // the rest of the run is solving

	// LateError fails the run once its other outputs are written.
	LateError error

	cmd         *cobra.Command // the verb, from the moment its command line is accepted
	quiet       bool
	summaryPath string
	stdoutTaken bool // by an output, so that the digest cannot have it
	display     *display.Display
	transport   mpi.Transport // of the Group
	signalled   func() error  // returns an error once a signal has come
	shortfall   string        // why the run exits as unfinished
}

// Declare declares the flags that every verb has.
func (j *Job) Declare(cmd *cobra.Command) {
	cmd.Flags().SortFlags = false
	if cmd.Args == nil {
		cmd.Args = cli.Operands
	}
	cli.InSection(cmd, cli.SectionOutput, func(flags *pflag.FlagSet) {
		cli.OutputFlag(flags, &j.summaryPath, "summary", "", "write the counts, settings, status and times as JSON to `FILE`")
	})
	cli.InSection(cmd, cli.SectionRunning, func(flags *pflag.FlagSet) {
		flags.Var(cli.Within(&j.Threads, 0, maxThreads), "threads", "use `N` threads (default one per core)")
		flags.BoolVarP(&j.quiet, "quiet", "q", false, "show no progress and no notes, but still warnings and errors")
	})
}

// Work is what a verb does with its arguments, once its flags are parsed and checked.
type Work func(ctx context.Context, args []string) error

// Run turns a verb's work into the RunE of its command.
func (j *Job) Run(work Work) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		j.cmd = cmd
		if j.Host != nil {
			return j.runForHost(cmd.Context(), work, args)
		}
		if err := j.join(); err != nil {
			return err
		}
		if err := j.check(args); err != nil {
			return err
		}
		j.Threads = par.Workers(j.Threads)
		runtime.GOMAXPROCS(j.Threads)
		if err := mem.LimitCollector(); err != nil {
			return err
		}
		j.Summary.Text("status", "done")

		// Catching signals takes threads, so it comes after the check of the address space.
		ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
		context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
		j.signalled = ctx.Err

		start := time.Now()
		j.display = display.Start(os.Stderr, j.quiet)
		err := work(ctx, args)
		j.display.Stop()
		if err != nil || j.Follows() {
			return err
		}
		if j.LateError != nil {
			j.Summary.Text("status", "failed")
		}
		if err := j.writeSummary(args, time.Since(start)); err != nil {
			return err
		}
		return cmp.Or(j.printDigest(), j.LateError)
	}
}

// check finds the mistakes in the command line before any work starts.
func (j *Job) check(args []string) (err error) {
	err = cli.CheckFlags(j.Flags(), !j.Follows())
	if err == nil && !j.Follows() {
		j.stdoutTaken, err = cli.CheckOutputs(j.Flags(), args)
	}
	return err
}

// Started reports whether the command line was accepted and the verb called.
func (j *Job) Started() bool { return j.cmd != nil }

// Interrupted reports whether a signal has told the verb to stop.
func (j *Job) Interrupted() bool { return j.signalled != nil && j.signalled() != nil }

// Shortfall returns the explanation that was given to Unfinished or NotConverged, or "".
func (j *Job) Shortfall() string { return j.shortfall }

// Verb returns the name of the running verb.
func (j *Job) Verb() string { return j.cmd.Name() }

// Flags returns the flags of the running verb.
func (j *Job) Flags() *pflag.FlagSet { return j.cmd.Flags() }

// Given reports whether the user set a flag.
func (j *Job) Given(flag string) bool { return j.cmd.Flags().Changed(flag) }

// Progress is the Progress callback for the library's Options.
func (j *Job) Progress(stage string, done, total int64) {
	if j.Host != nil {
		j.Host.Progress(stage, done, total)
	} else {
		j.display.Update(stage, done, total)
	}
}

// StopProgress takes the progress off the screen for good. DescribeProgress still follows it.
func (j *Job) StopProgress() { j.display.Stop() }

// DescribeProgress returns the latest report to Progress in a few words.
func (j *Job) DescribeProgress() string { return j.display.Latest() }

// Note tells the user something on standard error, unless --quiet. A host finds it in the digest.
func (j *Job) Note(format string, args ...any) {
	if j.Host != nil {
		j.Digest.Fact("Note", format, args...)
	} else if !j.quiet {
		j.display.Println(fmt.Sprintf(format, args...))
	}
}

// Warn is Note for what --quiet must not hide.
func (j *Job) Warn(format string, args ...any) {
	if j.Host != nil {
		j.Host.Warn(fmt.Sprintf(format, args...))
	} else if !j.Follows() {
		j.display.Println("warning: " + fmt.Sprintf(format, args...))
	}
}

// NotConverged lets the run write its results, and then end with the given
// explanation and exit status 3.
func (j *Job) NotConverged(format string, args ...any) {
	j.Unfinished("not converged", format, args...)
}

// Unfinished is NotConverged with another status for the summary.
func (j *Job) Unfinished(status, format string, args ...any) {
	j.shortfall = status + ": " + fmt.Sprintf(format, args...)
	j.Summary.Text("status", status)
}

// WarnUnused warns of those flags that were given, although what they need was not.
func (j *Job) WarnUnused(needs string, flags ...string) {
	for _, flag := range flags {
		if j.Given(flag) {
			j.Warn("--%s has no effect without %s", flag, needs)
		}
	}
}

// CSROptions returns the threads and the progress callback as package csr takes them.
func (j *Job) CSROptions() csr.Options { return csr.Options{Threads: j.Threads, Progress: j.Progress} }

// Stopwatch adds up the time of one phase: defer j.Loading.Start()().
type Stopwatch struct {
	elapsed time.Duration
	running bool
}

// Start runs the stopwatch until stop is called. Calls may nest.
func (s *Stopwatch) Start() (stop func()) {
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
