// Linkwinnow finds link spam and bad actors in large directed graphs, and
// decides which nodes to remove. Run "linkwinnow help" for its verbs.
//
// The command holds no algorithm. Each verb has a file, and a type that holds its
// flags and calls the library. What the verbs share is under internal: the job
// that runs a verb, flags and help (cli), input, output, and the progress display,
// digest and summary.
package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"slices"

	"github.com/spf13/cobra"

	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/job"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/linalg/dense"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi"
)

// Exit statuses.
const (
	exitDone        = 0
	exitFailed      = 1
	exitUsage       = 2
	exitUnfinished  = 3
	exitInterrupted = 130
)

func main() {
	job.FitAddressSpace()
	// The process is ours, so the libraries may collect garbage where that pays.
	mem.SetCollector(debug.FreeOSMemory)
	os.Exit(execute(os.Args[1:]))
}

// execute runs one command line and returns its exit status.
func execute(args []string) int {
	j := &job.Job{Version: versionNumber()}
	root := newRoot(j, args...)
	root.SetArgs(args)
	cmd, err := root.ExecuteC()
	err = j.Leave(err)
	switch {
	case j.Follows():
		return exitDone
	case err == nil && j.Shortfall() != "":
		complain(j.Shortfall())
		return exitUnfinished
	case err == nil:
		return exitDone
	case j.Interrupted():
		complain("interrupted")
		return exitInterrupted
	case !j.Started() || errors.As(err, new(cli.UsageError)):
		complain(fmt.Sprintf("%v (see %s --help)", err, cmd.CommandPath()))
		return exitUsage
	default:
		complain(err.Error())
		return exitFailed
	}
}

func complain(message string) { fmt.Fprintln(os.Stderr, "linkwinnow:", human.Printable(message)) }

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

// verbs lists every verb under its heading in the help.
var verbs = []verb{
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

// newRoot returns the command. Given a command line that starts with a verb, it leaves
// out the other verbs, whose flags take a tenth of a short run to declare.
func newRoot(j *job.Job, args ...string) *cobra.Command {
	needed := verbs
	if len(args) > 0 {
		if i := slices.IndexFunc(verbs, func(v verb) bool { return v.name == args[0] }); i >= 0 {
			needed = verbs[i : i+1]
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
		Version: version(),
	}, list)
}

// release is set by the linker in a release build: -X main.release=v1.2.3.
var release string

// versionNumber returns the release, or else the version that the go command
// derived from the module or its repository.
func versionNumber() string {
	if info, ok := debug.ReadBuildInfo(); ok && release == "" && info.Main.Version != "" {
		return info.Main.Version
	}
	return cmp.Or(release, "(devel)")
}

func version() string {
	return fmt.Sprintf("linkwinnow %s %s %s/%s\nBLAS: %s\nvector kernels: %s\nMPI: %s",
		versionNumber(), runtime.Version(), runtime.GOOS, runtime.GOARCH, dense.BLAS(), vec.Kernels(), mpi.Version())
}
