package job

import (
	"io"
	"os"
	"time"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/digest"
	"github.com/linkwinnow/linkwinnow/cmd/internal/display"
	"github.com/linkwinnow/linkwinnow/cmd/internal/summary"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/mpi"
	"github.com/linkwinnow/linkwinnow/internal/safefile"
)

// WriteFile writes an output: whole or not at all, or to standard output.
func (j *Job) WriteFile(path string, write func(io.Writer) error) error {
	defer j.Writing.Start()()
	if path == cli.Stdout {
		j.yieldTerminal()
		if display.IsTerminal(os.Stdout) {
			return write(human.Screen{To: os.Stdout})
		}
		return write(os.Stdout)
	}
	return safefile.Write(path, write)
}

// yieldTerminal stops the bar before standard output is written, since that may
// end on the same screen.
func (j *Job) yieldTerminal() {
	if display.IsTerminal(os.Stderr) {
		j.display.Stop()
	}
}

// WantsDigest reports whether standard output gets the digest. A verb may skip
// the work of a digest that nobody will see.
func (j *Job) WantsDigest() bool {
	asked, _ := j.Flags().GetBool("digest") // false if the verb has no such flag
	switch {
	case j.stdoutTaken:
		return false
	case asked || j.Host != nil || j.Flags().Lookup("output") == nil:
		return true
	case j.Given("output"):
		return !j.quiet
	case j.Flags().Lookup("digest") == nil:
		return true // there is no table to take its place
	}
	return display.IsTerminal(os.Stdout) && !mpi.HidesTerminal()
}

func (j *Job) printDigest() error {
	if !j.WantsDigest() {
		return nil
	}
	return j.Digest.Print(os.Stdout, digest.StyleOf(os.Stdout))
}

// StdoutTaken reports whether an output goes to standard output.
func (j *Job) StdoutTaken() bool { return j.stdoutTaken }

// TakeStdout keeps standard output for an output that no flag names.
func (j *Job) TakeStdout() { j.stdoutTaken = true }

// writeSummary completes the summary, and writes it if --summary names a file.
func (j *Job) writeSummary(args []string, elapsed time.Duration) error {
	var seconds summary.Object
	seconds.Number("load", j.Loading.elapsed.Seconds())
	seconds.Number("solve", (elapsed - j.Loading.elapsed - j.Writing.elapsed).Seconds())
	seconds.Number("write", j.Writing.elapsed.Seconds())
	j.Summary.Text("verb", cli.VerbName(j.cmd))
	j.Summary.Texts("arguments", args)
	j.Summary.Object("settings", summary.Settings(j.Flags()))
	j.Summary.Text("version", j.Version)
	j.Summary.Object("seconds", seconds)
	if j.summaryPath == "" {
		return nil
	}
	return j.WriteFile(j.summaryPath, j.Summary.Write)
}
