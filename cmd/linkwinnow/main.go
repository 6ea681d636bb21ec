// The verb tune needs this setting; package cmd/internal/tune says why.
//go:debug randseednop=0

// Linkwinnow finds link spam and bad actors in large directed graphs, and
// decides which nodes to remove. Run "linkwinnow help" for its verbs.
//
// The verbs themselves are in cmd/internal/verbs.
package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"runtime/debug"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/internal/verbs"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// Exit statuses.
const (
	exitDone        = 0
	exitFailed      = 1
	exitUsage       = 2
	exitUnfinished  = 3
	exitInterrupted = 130
)

// release is set by the linker in a release build: -X main.release=v1.2.3.
var release string

func main() {
	job.FitAddressSpace()
	// The process is ours, so the libraries may collect garbage where that pays.
	mem.SetCollector(debug.FreeOSMemory)
	optname.UseFlags()
	os.Exit(execute(os.Args[1:]))
}

// execute runs one command line and returns its exit status.
func execute(args []string) int {
	j := &job.Job{Version: cmp.Or(release, verbs.ModuleVersion())}
	root := verbs.NewRoot(j, args...)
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
