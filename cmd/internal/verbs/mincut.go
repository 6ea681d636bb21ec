package verbs

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/internal/output"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/table"
	"github.com/linkwinnow/linkwinnow/pseudoflow"
)

// mincutVerb is a run of the verb mincut.
type mincutVerb struct {
	*job.Job
	table output.Table

	options pseudoflow.Options
}

func newMincut(j *job.Job) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "mincut FILE",
		Short: "Find a minimum cut of a network in the DIMACS maximum-flow format",
		Long: `Mincut finds the value of a maximum flow, and lists the nodes on the source side
of a minimum cut, the source among them.`,
		Example: `  linkwinnow mincut examples/network.max --check --digest
  linkwinnow mincut examples/network.max --side largest -o side.tsv`,
	}
	v := &mincutVerb{Job: j, options: pseudoflow.Options{Only: pseudoflow.Smallest}}
	cli.Choice(cmd, &v.options.Only, "side", "the source side to list", pseudoflow.Smallest, pseudoflow.Largest)
	cmd.Flags().BoolVar(&v.options.Flow, "check", false, "recover a maximum flow, and verify the cut against it")
	v.table.Declare(cmd, j)
	cmd.RunE = j.Run(v.run)
	return cmd
}

func (v *mincutVerb) run(ctx context.Context, args []string) error {
	path := args[0]
	v.options.Threads, v.options.Progress = v.Threads, v.Progress
	var d pseudoflow.DIMACS
	err := input.Problem(ctx, v.Job, path, func(r io.Reader) (err error) {
		d, err = pseudoflow.ReadDIMACS(ctx, r, v.options)
		return err
	})
	if err != nil {
		return err
	}
	g := d.Problem.Graph
	v.Summary.Count("nodes", g.Nodes())
	v.Summary.Count64("arcs", d.Arcs)
	v.Digest.Fact("Read", "%s: %s, %s", path, human.Plural(g.Nodes(), "node"), human.Plural(d.Arcs, "arc"))

	r, err := pseudoflow.Solve(ctx, d.Problem, v.options)
	if err != nil {
		return err
	}
	side := r.Smallest
	if side == nil {
		side = r.Largest
	}
	rows := par.Select(v.Threads, len(side), func(u uint32) bool { return side[u] })
	value, bound := d.Direct+r.Value, d.Direct+r.LowerBound
	v.Summary.Number("value", value)
	v.Summary.Number("lower_bound", bound)
	v.Digest.Fact("Found", "a minimum cut of %.16g, with %s on the source side", value, human.Plural(len(rows), "node"))
	if r.LowerBound < r.Value*(1-1e-9) {
		v.NotConverged("the minimum lies between %v and %v, as the capacities span too many digits; narrow their range", bound, value)
	} else if v.options.Flow {
		if err := pseudoflow.Check(ctx, d.Problem, r); err != nil {
			return fmt.Errorf("the result failed its check: %w", err)
		}
		v.Digest.Fact("Checked", "a feasible flow has the same value")
	}
	return v.table.Write(ctx, table.Table{Len: g.Nodes(), Rows: rows, Columns: []table.Column{table.Names("node", g.Names())}}, nil)
}
