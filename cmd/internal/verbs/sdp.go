package verbs

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/linalg/dense"
	"github.com/linkwinnow/linkwinnow/sdp"
)

// sdpVerb is a run of the verb sdp.
type sdpVerb struct {
	*job.Job

	options  sdp.Options
	check    bool
	solution string
}

func newSDP(j *job.Job) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sdp FILE",
		Short: "Solve a semidefinite program in the SDPA sparse format",
		Long: `Sdp minimises c'x subject to S = x1 F1 + ... + xm Fm - F0 being positive
semidefinite, and maximises tr(F0 Y) over the dual matrices Y.

The status is solved, primal infeasible or dual infeasible (exit status 0), or
almost solved, stalled or iteration limit (exit status 3).`,
		Example: `  linkwinnow sdp examples/pentagon.dat-s --check
  linkwinnow sdp examples/pentagon.dat-s --tol 1e-9 -o solution.txt`,
	}
	v := &sdpVerb{Job: j, options: sdp.Options{Tolerance: 1e-7, MaxIterations: 100}}
	cmd.Flags().Var(cli.Within(&v.options.Tolerance, 1e-15, 0.1), "tol", "call it solved when no DIMACS error exceeds `E`")
	cmd.Flags().Var(cli.Within(&v.options.MaxIterations, 1, cli.Unbounded), "iterations", "stop after `K` iterations")
	cmd.Flags().BoolVar(&v.check, "check", false, "verify the solution or the certificate with separate code")
	cli.InSection(cmd, cli.SectionOutput, func(flags *pflag.FlagSet) {
		cli.OutputFlag(flags, &v.solution, "output", "o", "write x, S and Y to `FILE`")
	})
	cmd.RunE = j.Run(v.run)
	return cmd
}

func (v *sdpVerb) run(ctx context.Context, args []string) error {
	p, err := v.load(ctx, args[0])
	if err != nil {
		return err
	}
	v.options.Threads, v.options.Progress = v.Threads, v.Progress
	r, err := sdp.Solve(ctx, p, v.options)
	if err != nil {
		return err
	}
	v.report(r)
	if v.check && r.Status != sdp.Stalled && r.Status != sdp.IterationLimit {
		if err := sdp.Check(ctx, p, r); err != nil {
			return fmt.Errorf("the result failed its check: %w", err)
		}
		v.Digest.Fact("Checked", "separate code confirms the status")
	}
	if v.solution == "" {
		return nil
	}
	v.Digest.Fact("Wrote", "%s", v.solution)
	return v.WriteFile(v.solution, func(w io.Writer) error { return writeSolution(w, p, r) })
}

func (v *sdpVerb) load(ctx context.Context, path string) (p sdp.Problem, err error) {
	err = input.Problem(ctx, v.Job, path, func(r io.Reader) (err error) {
		p, err = sdp.ReadSDPA(ctx, r, sdp.Options{})
		return err
	})
	if err != nil {
		return p, err
	}
	v.Summary.Count("variables", len(p.Cost))
	v.Summary.Count("blocks", len(p.Blocks))
	v.Digest.Fact("Read", "%s: %s, %s, %s", path,
		human.Plural(len(p.Cost), "variable"), human.Plural(len(p.Blocks), "block"), human.Plural(len(p.Entries), "element"))
	return p, nil
}

func (v *sdpVerb) report(r sdp.Result) {
	v.Digest.Fact("Status", "%v after %s", r.Status, human.Plural(r.Iterations, "iteration"))
	switch r.Status {
	case sdp.PrimalInfeasible, sdp.DualInfeasible:
		certificate := map[sdp.Status]string{sdp.PrimalInfeasible: "Y", sdp.DualInfeasible: "x"}[r.Status]
		v.Digest.Fact("Found", "%s is the certificate", certificate)
		for _, key := range []string{"objective", "dual_objective", "gap", "dimacs_errors"} {
			v.Summary.Null(key)
		}
	default:
		v.Digest.Fact("Found", "objective %.10g, dual objective %.10g", r.Objective, r.DualObjective)
		v.Digest.Fact("Errors", "%s (DIMACS)", strings.Trim(fmt.Sprintf("%.1e", r.Errors), "[]"))
		v.Summary.Number("objective", r.Objective)
		v.Summary.Number("dual_objective", r.DualObjective)
		v.Summary.Number("gap", math.Abs(r.Errors[4]))
		v.Summary.Numbers("dimacs_errors", r.Errors[:])
		if r.Status != sdp.Solved {
			v.NotConverged("%v, with a largest error of %.1e where --tol is %g", r.Status, floats.Norm(r.Errors[:], math.Inf(1)), r.Tolerance)
		}
	}
	v.Summary.Text("status", r.Status.String())
	v.Summary.Count("iterations", r.Iterations)
	v.Summary.Text("blas", dense.BLAS())
}

// writeSolution writes x on the first line, and then the nonzeros of the upper
// triangles as entries of matrix 1 (S) and matrix 2 (Y).
func writeSolution(w io.Writer, p sdp.Problem, r sdp.Result) error {
	out := bufio.NewWriter(w) // keeps the first error for Flush
	fmt.Fprintln(out, strings.Trim(fmt.Sprint(r.X), "[]"))
	for m, blocks := range [][]mat.Symmetric{r.Slack, r.Dual} {
		for b, shape := range p.Blocks {
			for row := range shape.Size {
				for col := row; col < shape.Size && (col == row || !shape.Diagonal); col++ {
					if v := blocks[b].At(row, col); v != 0 {
						fmt.Fprintln(out, m+1, b+1, row+1, col+1, v)
					}
				}
			}
		}
	}
	return out.Flush()
}
