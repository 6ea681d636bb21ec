package verbs

import (
	"context"
	"io"
	"math"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/internal/output"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/generate"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

// webVerb is a run of the verb generate web.
type webVerb struct {
	*job.Job
	graph output.Graph

	options                 generate.Web
	labelsPath, answersPath string
}

func webKind(j *job.Job) *cobra.Command {
	v := &webVerb{Job: j, options: generate.Web{Hosts: 1000, Leaks: 0.5, Lures: 4, Labelled: 0.3}}
	cmd := &cobra.Command{
		Use:   "web",
		Short: "Named hosts with planted link farms, and their labels",
		Long: `Web invents hosts under .example, a tenth of them spam. Honest hosts link within
their topic and to what is popular, and a few form innocent closed groups. Spam
hosts form farms around a target. Leaks and lures make the farms harder to find.`,
		Example: "  linkwinnow generate web --hosts 5000 --lures 20 -o web.tsv --labels web-labels.csv --answers web-answers.csv",
	}
	flags := cmd.Flags()
	flags.Var(cli.Within(&v.options.Hosts, generate.MinHosts, csr.MaxNodes), "hosts", "make `N` hosts")
	flags.Var(cli.Within(&v.options.Leaks, 0, 1000), "leaks", "give a farm `N` links to honest hosts, on average")
	flags.Var(cli.Within(&v.options.Lures, 0, 1000), "lures", "give a farm `N` links from honest hosts, on average")
	flags.Var(cli.Within(&v.options.Labelled, 0, 1), "labelled", "label this `SHARE` of the hosts")
	seedFlag(cmd, &v.options.Seed)
	v.graph.Declare(cmd, j, output.AnyGraphFile)
	cli.InSection(cmd, cli.SectionOutput, func(flags *pflag.FlagSet) {
		cli.OutputFlag(flags, &v.labelsPath, "labels", "", "write the labels as CSV to `FILE`")
		cli.OutputFlag(flags, &v.answersPath, "answers", "", "write the truth about all other hosts as CSV to `FILE`")
	})

	cmd.RunE = j.Run(v.run)
	return cmd
}

func (v *webVerb) run(ctx context.Context, _ []string) error {
	if err := v.graph.ChooseFormat(); err != nil {
		return err
	}
	web, err := v.options.Build(ctx, csr.Options{Threads: v.Threads})
	if err != nil {
		return err
	}
	v.Summary.Count("farms", web.Farms)
	v.Digest.Fact("Planted", "%s", human.Plural(web.Farms, "farm"))
	if err := v.writeTruth(ctx, v.labelsPath, web, true); err != nil {
		return err
	}
	if err := v.writeTruth(ctx, v.answersPath, web, false); err != nil {
		return err
	}
	return v.graph.Write(ctx, web.Graph)
}

// writeTruth writes what the labelled hosts are, or what the others are.
func (v *webVerb) writeTruth(ctx context.Context, path string, web generate.LabelledGraph, labelled bool) error {
	if path == "" {
		return nil
	}
	t := table.Table{Len: len(web.Truth), Rows: []uint32{}, Columns: []table.Column{
		table.Names("node", web.Graph.Names()),
		table.Text("label", func(dst []byte, u int) []byte { return append(dst, [...]string{"good", "spam"}[int(web.Truth[u])]...) }),
	}}
	for u, label := range web.Labels {
		if math.IsNaN(label) != labelled {
			t.Rows = append(t.Rows, uint32(u))
		}
	}
	v.Digest.Fact("Wrote", "%s: %s", path, human.Plural(t.Count(), "label"))
	return v.WriteFile(path, func(w io.Writer) error {
		return table.Write(ctx, w, table.Format{Layout: table.CSV}, t, table.Options{Threads: v.Threads})
	})
}
