package main

import (
	"context"
	"io"
	"math"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/generate/synthweb"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

func webKind(j *job) *cobra.Command {
	opts := synthweb.Options{Hosts: 1000, Leaks: 0.5, Lures: 4, Labelled: 0.3}
	var out graphOutput
	var labelsPath, answersPath string
	cmd := &cobra.Command{
		Use:   "web",
		Short: "Named hosts with planted link farms, and their labels",
		Long: `Web invents hosts under .example, a tenth of them spam. Honest hosts link within
their topic and to what is popular, and a few form innocent closed groups. Spam
hosts form farms around a target. Leaks and lures make the farms harder to find.`,
		Example: "  linkwinnow generate web --hosts 5000 --lures 20 -o web.tsv --labels web-labels.csv --answers web-answers.csv",
	}
	flags := cmd.Flags()
	flags.Var(within(&opts.Hosts, synthweb.MinHosts, csr.MaxNodes), "hosts", "make `N` hosts")
	flags.Var(within(&opts.Leaks, 0, 1000), "leaks", "give a farm `N` links to honest hosts, on average")
	flags.Var(within(&opts.Lures, 0, 1000), "lures", "give a farm `N` links from honest hosts, on average")
	flags.Var(within(&opts.Labelled, 0, 1), "labelled", "label this `SHARE` of the hosts")
	seedFlag(cmd, &opts.Seed)
	out.declare(cmd, anyGraphFile)
	inSection(cmd, sectionOutput, func(flags *pflag.FlagSet) {
		outputFlag(flags, &labelsPath, "labels", "", "write the labels as CSV to `FILE`")
		outputFlag(flags, &answersPath, "answers", "", "write the truth about all other hosts as CSV to `FILE`")
	})

	cmd.RunE = j.run(func(ctx context.Context, _ []string) error {
		format, err := out.format(j)
		if err != nil {
			return err
		}
		opts.Threads = j.threads
		web, err := synthweb.Generate(ctx, opts)
		if err != nil {
			return err
		}
		j.summary.count("farms", web.Farms)
		j.digest.Fact("Planted", "%s", human.Plural(web.Farms, "farm"))
		if err := j.writeTruth(ctx, labelsPath, web, true); err != nil {
			return err
		}
		if err := j.writeTruth(ctx, answersPath, web, false); err != nil {
			return err
		}
		return j.writeGraph(ctx, out, format, web.Graph)
	})
	return cmd
}

// writeTruth writes what the labelled hosts are, or what the others are.
func (j *job) writeTruth(ctx context.Context, path string, web synthweb.Web, labelled bool) error {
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
	j.digest.Fact("Wrote", "%s: %s", path, human.Plural(t.Count(), "label"))
	return j.writeFile(path, func(w io.Writer) error {
		return table.Write(ctx, w, table.Format{Layout: table.CSV}, t, table.Options{Threads: j.threads})
	})
}
