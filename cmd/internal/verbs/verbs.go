// Package verbs holds the verbs, which the command and the C library both run.
//
// They hold no algorithm. Each verb has a file, and a type that holds its flags and calls the
// library. What they share is in the packages beside this one: the job that runs a verb, flags
// and help (cli), input, output, and the progress display, digest and summary.
package verbs

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"

	"github.com/spf13/cobra"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/internal/linalg/dense"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mpi"
)

// The groups of verbs in the help.
const (
	groupDetect  = "Find spam and decide what to remove:"
	groupMeasure = "Measure and tune:"
	groupGraphs  = "Convert and inspect graphs:"
	groupSolvers = "Run a solver on a standard problem file:"
)

type verb struct {
	group, name string
	build       func(*job.Job) *cobra.Command
}

// all lists every verb under its heading in the help.
var all = []verb{
	{groupDetect, "scan", newScan},
	{groupDetect, "review", newReview},
	{groupDetect, "explain", newExplain},
	{groupDetect, "audit", newAudit},
	{groupDetect, "farms", newFarms},
	{groupDetect, "mrf", newMRF},
	{groupDetect, "rank", newRank},
	{groupDetect, "remove", newRemove},
	{groupMeasure, "eval", newEval},
	{groupMeasure, "tune", newTune},
	{groupGraphs, "import", newImport},
	{groupGraphs, "export", newExport},
	{groupGraphs, "generate", newGenerate},
	{groupGraphs, "info", newInfo},
	{groupSolvers, "mincut", newMincut},
	{groupSolvers, "sdp", newSDP},
}

// NewRoot returns the command. Given a command line that starts with a verb, it leaves
// out the other verbs, whose flags take a tenth of a short run to declare.
func NewRoot(j *job.Job, args ...string) *cobra.Command {
	needed := all
	if len(args) > 0 {
		if i := slices.IndexFunc(all, func(v verb) bool { return v.name == args[0] }); i >= 0 {
			needed = all[i : i+1]
		} else if slices.Equal(args, []string{"--version"}) {
			needed = nil
		}
	}
	var list []cli.Verb
	for _, verb := range needed {
		cmd := verb.build(j)
		j.Declare(cmd)
		list = append(list, cli.Verb{Group: verb.group, Command: cmd})
	}
	return cli.NewRoot(&cobra.Command{
		Use: "linkwinnow",
		Long: `linkwinnow finds link spam and bad actors in large directed graphs, and decides
which nodes to remove. Start with scan.

Exit status: 0 done, 1 bad input or I/O, 2 bad usage, 3 not converged (the
results are written all the same) or waiting for reviews, 130 interrupted.`,
		Example: "  linkwinnow scan examples/links.tsv --labels examples/labels.csv",
		Version: describeBuild(j.Version),
	}, list)
}

// ModuleVersion returns the version that the go command derived from the module or its repository.
func ModuleVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

func describeBuild(version string) string {
	return fmt.Sprintf("linkwinnow %s %s %s/%s\nBLAS: %s\nvector kernels: %s\nMPI: %s",
		version, runtime.Version(), runtime.GOOS, runtime.GOARCH, dense.BLAS(), vec.Kernels(), mpi.Version())
}
