package job

import (
	"context"
	"strings"
	"time"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/digest"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

// Host is a program that runs a verb inside its own process, through the C library. A job
// with a host leaves the terminal, the signals and MPI alone, and hands its outputs over.
type Host struct {
	// Graph stands in for the verb's graph file.
	Graph *Graph
	// Contents holds files that exist only in memory, by the paths that flags may give.
	Contents map[string][]byte
	// Progress and Warn may be called from any goroutine.
	Progress func(stage string, done, total int64)
	Warn     func(warning string)

	// Outputs is filled in by the run.
	Outputs Outputs
}

// Graph is a graph that a host keeps between runs.
type Graph struct {
	*csr.Graph
	// Reading and Report say how it was read. The tables that name its nodes are read alike.
	Reading formats.Options
	Report  formats.Report
}

// Outputs is what a verb hands to its host.
type Outputs struct {
	Table table.Table
	// Summary is JSON, and Digest is plain text.
	Summary, Digest string
}

// hostedDigestWidth is the number of columns that a host's digest is wrapped to.
const hostedDigestWidth = 100

// runForHost is the part of Run for a job that has a host.
func (j *Job) runForHost(ctx context.Context, work Work, args []string) error {
	if err := cli.CheckFlags(j.Flags(), false); err != nil {
		return err
	}
	usesStdout, err := cli.CheckOutputs(j.Flags(), args)
	if err != nil {
		return err
	}
	if usesStdout {
		return cli.Usagef("a library does not write to standard output; name a file")
	}
	j.Threads = par.Workers(j.Threads)
	j.Summary.Text("status", "done")
	start := time.Now()
	if err := work(ctx, args); err != nil {
		return err
	}
	if j.LateError != nil {
		return j.LateError
	}
	if j.shortfall != "" {
		j.Warn("%s", j.shortfall)
	}
	if err := j.writeSummary(args, time.Since(start)); err != nil {
		return err
	}
	var summary, account strings.Builder
	if err := j.Summary.Write(&summary); err != nil {
		return err
	}
	j.Digest.DropCommands()
	err = j.Digest.Print(&account, digest.Style{Width: hostedDigestWidth})
	j.Host.Outputs.Summary, j.Host.Outputs.Digest = summary.String(), account.String()
	return err
}
