package main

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

	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/linalg/dense"
	"github.com/linkwinnow/linkwinnow/sdp"
)

func init() { register(groupSolvers, sdpVerb) }

func sdpVerb(j *job) *cobra.Command {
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
	opts := sdp.Options{Tolerance: 1e-7, MaxIterations: 100}
	var check bool
	var solution string
	cmd.Flags().Var(within(&opts.Tolerance, 1e-15, 0.1), "tol", "call it solved when no DIMACS error exceeds `E`")
	cmd.Flags().Var(within(&opts.MaxIterations, 1, unbounded), "iterations", "stop after `K` iterations")
	cmd.Flags().BoolVar(&check, "check", false, "verify the solution or the certificate with separate code")
	inSection(cmd, sectionOutput, func(flags *pflag.FlagSet) {
		outputFlag(flags, &solution, "output", "o", "write x, S and Y to `FILE`")
	})
	cmd.RunE = j.run(func(ctx context.Context, args []string) error {
		p, err := j.loadSDP(ctx, args[0])
		if err != nil {
			return err
		}
		opts.Threads, opts.Progress = j.threads, j.progress
		r, err := sdp.Solve(ctx, p, opts)
		if err != nil {
			return err
		}
		j.reportSDP(r)
		if check && r.Status != sdp.Stalled && r.Status != sdp.IterationLimit {
			if err := sdp.Check(ctx, p, r); err != nil {
				return fmt.Errorf("the result failed its check: %w", err)
			}
			j.digest.Fact("Checked", "separate code confirms the status")
		}
		if solution == "" {
			return nil
		}
		j.digest.Fact("Wrote", "%s", solution)
		return j.writeFile(solution, func(w io.Writer) error { return writeSolution(w, p, r) })
	})
	return cmd
}

func (j *job) loadSDP(ctx context.Context, path string) (p sdp.Problem, err error) {
	err = j.readProblem(ctx, path, func(r io.Reader) (err error) {
		p, err = sdp.ReadSDPA(ctx, r, sdp.Options{})
		return err
	})
	if err != nil {
		return p, err
	}
	j.summary.count("variables", len(p.Cost))
	j.summary.count("blocks", len(p.Blocks))
	j.digest.Fact("Read", "%s: %s, %s, %s", path,
		human.Plural(len(p.Cost), "variable"), human.Plural(len(p.Blocks), "block"), human.Plural(len(p.Entries), "element"))
	return p, nil
}

func (j *job) reportSDP(r sdp.Result) {
	j.digest.Fact("Status", "%v after %s", r.Status, human.Plural(r.Iterations, "iteration"))
	switch r.Status {
	case sdp.PrimalInfeasible, sdp.DualInfeasible:
		certificate := map[sdp.Status]string{sdp.PrimalInfeasible: "Y", sdp.DualInfeasible: "x"}[r.Status]
		j.digest.Fact("Found", "%s is the certificate", certificate)
		for _, key := range []string{"objective", "dual_objective", "gap", "dimacs_errors"} {
			j.summary.null(key)
		}
	default:
		j.digest.Fact("Found", "objective %.10g, dual objective %.10g", r.Objective, r.DualObjective)
		j.digest.Fact("Errors", "%s (DIMACS)", strings.Trim(fmt.Sprintf("%.1e", r.Errors), "[]"))
		j.summary.number("objective", r.Objective)
		j.summary.number("dual_objective", r.DualObjective)
		j.summary.number("gap", math.Abs(r.Errors[4]))
		j.summary.numbers("dimacs_errors", r.Errors[:])
		if r.Status != sdp.Solved {
			j.notConverged("%v, with a largest error of %.1e where --tol is %g", r.Status, floats.Norm(r.Errors[:], math.Inf(1)), r.Tolerance)
		}
	}
	j.summary.text("status", r.Status.String())
	j.summary.count("iterations", r.Iterations)
	j.summary.text("blas", dense.BLAS())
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
