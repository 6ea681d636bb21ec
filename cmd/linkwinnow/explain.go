package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/job"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/report"
	"github.com/linkwinnow/linkwinnow/internal/human"
)

const (
	// pathEnds is how many nodes are named at each end of a long path.
	pathEnds = 4
	// scoreDrift is how far the walks' tolerance can move a score between two runs.
	scoreDrift = 1e-3
)

// explainVerb is a run of the verb explain.
type explainVerb struct {
	*job.Job
	reader input.Reader
	labels input.Labels

	options    detect.Options
	scoresPath string
}

func newExplain(j *job.Job) *cobra.Command {
	v := &explainVerb{Job: j}
	cmd := &cobra.Command{
		Use:   "explain GRAPH NODE...",
		Short: "Show the evidence behind a node's score",
		Long: `Explain shows why scan gave each NODE its score: what every signal adds, its farm,
its labelled neighbours, and the shortest paths from a good node and to spam.

It repeats the scan, so give it the same flags, and name all the nodes in one run.
With --scores it takes the labels from scan's table, and checks that the scores
there are the ones it explains.`,
		Example: `  linkwinnow explain examples/links.tsv --labels examples/labels.csv open-music.example
  linkwinnow scan examples/links.tsv --labels examples/labels.csv -o scores.tsv
  linkwinnow explain examples/links.tsv --scores scores.tsv open-music.example noble-forum.example`,
	}
	cmd.Flags().StringVar(&v.scoresPath, "scores", "", "explain the table that scan wrote to `FILE`")
	v.labels.Declare(cmd, &v.reader)
	modelFlags(cmd, &v.options)
	v.reader.Declare(cmd, j)

	cmd.RunE = j.Run(v.run)
	return cmd
}

func (v *explainVerb) run(ctx context.Context, args []string) error {
	g, err := v.reader.Graph(ctx, args[0])
	if err != nil {
		return err
	}
	nodes, err := v.findNodes(g, args[1:])
	if err != nil {
		return err
	}
	labels, written, err := v.loadScanInputs(ctx, g)
	if err != nil {
		return err
	}
	result, err := runScan(ctx, v.Job, g, labels, v.options)
	if err != nil {
		return err
	}
	found := report.Gather(g, result, 0.5, v.Threads)
	v.Digest.Fact("Trust", "%s", found.Trust()[0])
	for _, u := range nodes {
		if written != nil && math.IsNaN(written[u]) {
			v.Warn("%s has no score for %s, and may lack labels too; pass the same labels and flags as to scan", v.scoresPath, g.Names().Name(u))
		} else if written != nil && math.Abs(written[u]-result.Scores[u]) > scoreDrift {
			v.Warn("%s gives %s the score %s, not %s; pass the same labels and flags as to scan",
				v.scoresPath, g.Names().Name(u), report.Score(written[u]), report.Score(result.Scores[u]))
		}
		x, err := detect.Explain(ctx, result, u)
		if err != nil {
			return err
		}
		v.digestScore(found, u, x)
		v.digestLinks(found, u, x)
	}
	return nil
}

func (v *explainVerb) findNodes(g *csr.Graph, names []string) ([]uint32, error) {
	nodes := make([]uint32, len(names))
	for i, name := range names {
		var found bool
		nodes[i], found = g.Names().Lookup(v.reader.Fold.Apply(name))
		if !found {
			return nil, fmt.Errorf("the graph has no node %q; spell it as scan's table does", name)
		}
	}
	return nodes, nil
}

// loadScanInputs returns the labels, from their flags or else from scan's table,
// and the scores in that table if there is one.
func (v *explainVerb) loadScanInputs(ctx context.Context, g *csr.Graph) (labels formats.Values, scores []float64, err error) {
	labels, err = v.labels.Load(ctx, g)
	if err != nil || v.scoresPath == "" {
		return labels, nil, err
	}
	written, err := v.reader.Values(ctx, g, v.scoresPath, formats.Scores, "score")
	if err == nil && !v.labels.Given() {
		labels, err = v.reader.Values(ctx, g, v.scoresPath, formats.Scores, "label")
		if errors.Is(err, formats.ErrNoValues) {
			err = nil // the scan had no labels
		}
	}
	return labels, written.Value, err
}

func (v *explainVerb) digestScore(found *report.Findings, u uint32, x detect.Explanation) {
	v.Digest.Heading(found.Graph.Names().Name(u))
	v.Digest.Fact("Score", "%s: %v", report.Score(found.Scores[u]), found.Reasons[u])
	switch {
	case x.SawOwnLabel:
		v.Digest.Fact("Score", "The signals below have seen this label, and echo it.")
	case found.Reasons[u].IsLabel():
		v.Digest.Fact("Score", "With its label hidden, the links alone give %s.", report.Score(x.FromLinks))
	}
	if x.Terms == nil {
		v.Digest.Fact("Score", "No evidence reaches it, which is not a sign of spam.")
		return
	}
	header, sum := []string{"signal", "value", "suspicion", "meaning"}, x.Start
	var rows [][]string
	for _, term := range x.Terms {
		sum += term.Adds
		if term.Reason != detect.Unknown {
			rows = append(rows, []string{term.Signal, human.Number(term.Value), fmt.Sprintf("%+.2f", term.Adds), term.Reason.String()})
		}
	}
	if found.Validation != nil {
		header[2] = "log-odds"
		rows = append(rows,
			[]string{"start", "", fmt.Sprintf("%+.2f", x.Start), "before any evidence"},
			[]string{"total", "", fmt.Sprintf("%+.2f", sum), "a probability of " + report.Score(x.FromLinks)})
	}
	v.Digest.Table(header, rows)
}

func (v *explainVerb) digestLinks(found *report.Findings, u uint32, x detect.Explanation) {
	g, names := found.Graph, found.Graph.Names()
	if i := found.FarmOf[u]; i < 0 {
		v.Digest.Fact("Farm", "none")
	} else {
		farm := found.Farms[i]
		v.Digest.Fact("Farm", "number %d: %s that link only to each other, with %s from outside and %s of all PageRank", report.FarmNumber(int(i)),
			human.Plural(len(farm.Nodes), "node"), human.Plural(farm.InLinks, "link"), human.Percent(farm.Mass(found.PageRank)))
		v.Digest.Fact("Farm", "members: %s", someNames(names, farm.Nodes))
	}
	neighbors := func(label string, degree int, n detect.Neighbors) {
		if n.Bad == nil && n.Good == nil {
			v.Digest.Fact(label, "%s, none labelled", human.Plural(degree, "node"))
			return
		}
		v.Digest.Fact(label, "%s", human.Plural(degree, "node"))
		if n.Bad != nil {
			v.Digest.Fact(label, "%s labelled spam: %s", human.Count(len(n.Bad)), someNames(names, n.Bad))
		}
		if n.Good != nil {
			v.Digest.Fact(label, "%s labelled good: %s", human.Count(len(n.Good)), someNames(names, n.Good))
		}
	}
	neighbors("Linked from", g.In().Degree(u), x.In)
	neighbors("Links to", g.Out().Degree(u), x.Out)
	v.Digest.Fact("From good", "%s", describePath(names, x.FromGood))
	v.Digest.Fact("To spam", "%s", describePath(names, x.ToBad))
}

func describePath(names *csr.Names, path []uint32) string {
	if path == nil {
		return "no path"
	}
	var steps []string
	for i, u := range path {
		if i < pathEnds || i >= len(path)-pathEnds {
			steps = append(steps, names.Name(u))
		} else if i == pathEnds {
			steps = append(steps, "…")
		}
	}
	return human.Plural(len(path)-1, "link") + ": " + strings.Join(steps, " → ")
}
