package input

import (
	"context"
	"fmt"
	"math"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/report"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Previous reads the table of an earlier scan, which --previous names.
type Previous struct {
	reader *Reader
	path   string
}

// Declare adds the flag to a verb that reads its graph with r.
func (p *Previous) Declare(cmd *cobra.Command, r *Reader) {
	p.reader = r
	cli.InSection(cmd, cli.SectionOutput, func(flags *pflag.FlagSet) {
		flags.StringVar(&p.path, "previous", "", "say which suspects are new or cleared since the scan that wrote `TABLE`")
	})
}

// Load matches the table's rows to the named nodes. It returns nil if the user named no table.
func (p *Previous) Load(ctx context.Context, names *csr.Names) (*report.Previous, error) {
	if p.path == "" {
		return nil, nil
	}
	j := p.reader.job
	defer j.Loading.Start()()
	table, err := p.reader.ScoreTable(ctx, p.path, "score")
	if err != nil {
		return nil, err
	}
	hasScanColumns := table.PageRank != nil || table.Labels != nil
	if !hasScanColumns && LooksLikeRanking(j.Threads, table.Scores) {
		return nil, fmt.Errorf("the scores in %s add up to 1, as those of a ranking do; --previous takes the table of a scan", p.path)
	}
	// A table does not say whether --top cut it. If it did, no missing node scored above the table's lowest score.
	previous := &report.Previous{Scores: par.Filled(j.Threads, names.Len(), math.NaN()), Cutoff: 1}
	if table.Labels != nil {
		previous.Labels = par.Filled(j.Threads, names.Len(), math.NaN())
	}
	matched := 0
	for row, score := range table.Scores {
		name := table.Names.Name(uint32(row))
		switch {
		case score < 0 || score > 1:
			return nil, fmt.Errorf("%s gives node %s the score %v, which is not from 0 to 1; --previous takes a table that scan wrote", p.path, text.Quote(name), score)
		case math.IsNaN(score): // The table reaches down to the unknown nodes.
			previous.Cutoff = 0
		default:
			previous.Cutoff = min(previous.Cutoff, score)
		}
		if u, found := names.Lookup(name); found {
			matched++
			previous.Scores[u] = score
			if table.Labels != nil {
				previous.Labels[u] = table.Labels[row]
			}
		}
	}
	if matched == 0 {
		return nil, fmt.Errorf("%s has no node of this graph, and starts with %s; --previous takes an earlier scan of the same sites, with the same --fold", p.path, text.Quote(table.Names.Name(0)))
	}
	j.Digest.Fact("Read", "%s: %s, %s of them in this graph", p.path, human.Plural(table.Names.Len(), "node"), human.Count(matched))
	return previous, nil
}
