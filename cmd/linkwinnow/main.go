// Linkwinnow finds link spam and bad actors in large directed graphs, and
// decides which nodes to remove. Run "linkwinnow help" for its verbs.
//
// The command holds no algorithm. Each verb is one file that declares its flags,
// calls the library, and hands the results to a job, which owns everything that
// the verbs share: inputs, outputs, progress and timing.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/linkwinnow/linkwinnow/internal/human"
)

// Exit statuses.
const (
	exitDone         = 0
	exitFailed       = 1
	exitUsage        = 2
	exitNotConverged = 3
	exitInterrupted  = 130
)

// usageError is a mistake in the command line that a verb found.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	os.Exit(execute(ctx, os.Args[1:]))
}

// execute runs one command line and returns its exit status.
func execute(ctx context.Context, args []string) int {
	j := new(job)
	root := newRoot(j)
	root.SetArgs(args)
	cmd, err := root.ExecuteContextC(ctx)
	switch err = j.leave(err); {
	case j.follows():
		return exitDone
	case err == nil && j.shortfall != "":
		complain(j.shortfall)
		return exitNotConverged
	case err == nil:
		return exitDone
	case ctx.Err() != nil:
		complain("interrupted")
		return exitInterrupted
	case j.cmd == nil || errors.As(err, new(usageError)):
		complain(fmt.Sprintf("%v (see %s --help)", err, cmd.CommandPath()))
		return exitUsage
	default:
		complain(err.Error())
		return exitFailed
	}
}

func complain(message string) { fmt.Fprintln(os.Stderr, "linkwinnow:", human.Printable(message)) }
