package verbs

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/linkwinnow/linkwinnow/cmd/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/internal/summary"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/report"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// pathEnds is how many nodes are named at each end of a long path.
	pathEnds = 4
	// membersShown is how many members of a farm or a block are named.
	membersShown = 10
	// termsShown is how many signals get a row of their own.
	termsShown = 12
	// scoreDrift is how far the walks' tolerance can move a score between two runs.
	scoreDrift = 1e-3
)

// explainVerb is a run of the verb explain.
type explainVerb struct {
	*job.Job
	reader input.Reader
	labels input.Labels
	scan   input.Scan

	scoresPath string

	graph  *csr.Graph
	result detect.Result
	report *report.Report
}

func newExplain(j *job.Job) *cobra.Command {
	v := &explainVerb{Job: j}
	cmd := &cobra.Command{
		Use:   "explain GRAPH NODE...",
		Short: "Show the evidence behind a node's score",
		Long: `Explain shows why scan gave each NODE its score: what every signal adds, its farm,
the labelled nodes near it, and the shortest paths from and to them. A URL stands
for its host.

It repeats the scan, so give it the same flags, and name all the nodes in one run.
The scan's --checkpoint or a --model makes that faster. With --scores it takes the
labels from the scan's table, and checks that it arrives at the same scores.`,
		Example: `  linkwinnow explain examples/links.tsv --labels examples/labels.csv open-music.example
  linkwinnow scan examples/links.tsv --labels examples/labels.csv -o scores.tsv
  linkwinnow explain examples/links.tsv --scores scores.tsv open-music.example noble-forum.example`,
	}
	cmd.Flags().StringVar(&v.scoresPath, "scores", "", "explain the table that scan wrote to `FILE`")
	v.labels.Declare(cmd, &v.reader)
	v.labels.DeclareMarks(cmd)
	v.scan.Declare(cmd, &v.reader)
	v.reader.Declare(cmd, j)
	declareScanCheckpoints(cmd, &v.scan)

	cmd.RunE = j.Run(v.run)
	return cmd
}

func (v *explainVerb) run(ctx context.Context, args []string) error {
	if err := prepareScanCheckpoints(v.Job, &v.scan, func() {}); err != nil {
		return err
	}
	if err := v.scan.LoadModel(); err != nil {
		return err
	}
	v.reader.Need = scanNeed
	g, err := v.reader.Graph(ctx, args[0])
	if err != nil {
		return err
	}
	nodes, err := v.findNodes(g, args[1:])
	if len(nodes) == 0 {
		return err
	}
	v.LateError = err
	labels, written, err := v.loadScanInputs(ctx, g)
	if err != nil {
		return err
	}
	p, err := v.scan.Problem(ctx, g.Names(), labels)
	if err != nil {
		return err
	}
	result, err := v.scan.Run(ctx, g, p)
	if err != nil {
		return err
	}
	v.graph, v.result = g, result
	v.report, err = report.New(g, result, 0.5)
	if err != nil {
		return err
	}
	for _, u := range nodes {
		if written != nil && math.IsNaN(written[u]) {
			v.Warn("%s has no score for %s, and may lack labels too; pass the same labels and flags as to scan", v.scoresPath, g.Names().Name(u))
		} else if written != nil && math.Abs(written[u]-result.Scores[u]) > scoreDrift {
			v.Warn("%s gives %s the score %s, not %s; pass the same labels and flags as to scan",
				v.scoresPath, g.Names().Name(u), human.Score(written[u]), human.Score(result.Scores[u]))
		}
	}
	_, err = v.explain(ctx, nodes)
	return err
}

// explain enters the evidence on some nodes in the digest and the summary, and returns it.
func (v *explainVerb) explain(ctx context.Context, nodes []uint32) ([]detect.Explanation, error) {
	v.Digest.Fact("Trust", "%s", v.report.Trust()[0])
	for _, sentence := range v.report.Leaks() {
		v.Digest.Fact("Found", "%s", sentence)
	}
	v.Summary.Texts("leaking_features", v.result.LeakingFeatures)
	explanations, summaries := make([]detect.Explanation, len(nodes)), make([]summary.Object, len(nodes))
	for i, u := range nodes {
		x, err := detect.Explain(ctx, v.result, u)
		if err != nil {
			return nil, err
		}
		v.digestScore(u, x)
		v.digestStructures(u)
		v.digestLinks(u, x)
		explanations[i], summaries[i] = x, v.summarizeTerms(u, x)
	}
	v.Summary.Objects("explained", summaries)
	return explanations, nil
}

// findNodes returns the named nodes, each once, and an error that lists the names of no node.
func (v *explainVerb) findNodes(g *csr.Graph, names []string) (nodes []uint32, err error) {
	var unknown []string
	for _, name := range names {
		if u, found := v.reader.FindNode(g.Names(), name); !found {
			unknown = append(unknown, strconv.Quote(name))
		} else if !slices.Contains(nodes, u) {
			nodes = append(nodes, u)
		}
	}
	if unknown != nil {
		err = fmt.Errorf("the graph has no node %s; spell it as scan's table does", strings.Join(unknown, " or "))
	}
	return nodes, err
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

func (v *explainVerb) digestScore(u uint32, x detect.Explanation) {
	r := &v.result
	v.Digest.Heading(v.graph.Names().Name(u))
	v.Digest.Fact("Score", "%s: %s", human.Score(r.Scores[u]), r.Why(u))
	for _, sentence := range v.report.Caveats(u, x) {
		v.Digest.Fact("Score", "%s", sentence)
	}
	if x.Terms == nil {
		return
	}
	signed := func(adds float64) string { return fmt.Sprintf("%+.2f", adds) }
	var rows [][]string
	var others int
	var othersAdd float64
	total := x.Start
	for _, term := range x.Terms {
		total += term.Adds
		if len(rows) < termsShown && (term.Adds != 0 || r.Model == nil) {
			rows = append(rows, []string{term.Signal, human.Number(term.Value), signed(term.Adds), term.Meaning})
		} else if term.Adds != 0 {
			others++
			othersAdd += term.Adds
		}
	}
	unit, outcome := "score", "a score of "
	if r.Model != nil {
		unit = "log-odds"
	}
	if r.Probability {
		outcome = "a probability of "
	}
	if others > 0 {
		rows = append(rows, []string{human.Plural(others, "other"), "", signed(othersAdd), "--summary FILE lists them"})
	}
	rows = append(rows,
		[]string{"start", "", signed(x.Start), "before any evidence"},
		[]string{"total", "", signed(total), outcome + human.Score(x.FromLinks)})
	v.Digest.Table([]string{"signal", "value", unit, "meaning"}, rows)
}

// summarizeTerms lists every signal's part in a node's score.
func (v *explainVerb) summarizeTerms(u uint32, x detect.Explanation) (s summary.Object) {
	s.Text("node", v.graph.Names().Name(u))
	s.Number("score", v.result.Scores[u])
	s.Number("start", x.Start)
	terms := make([]summary.Object, len(x.Terms))
	for i, term := range x.Terms {
		terms[i].Text("signal", term.Signal)
		terms[i].Number("value", term.Value)
		terms[i].Number("adds", term.Adds)
	}
	s.Objects("terms", terms)
	return s
}

// digestStructures describes the closed farm, the leaky farm and the dense block that a node is in.
func (v *explainVerb) digestStructures(u uint32) {
	r, names := &v.result, v.graph.Names()
	if i := r.FarmOf[u]; i < 0 {
		v.Digest.Fact("Farm", "none")
	} else {
		farm := r.Farms[i]
		v.Digest.Fact("Farm", "number %d: %s that link only to each other, with %s from outside and %s of all PageRank", i+1,
			human.Plural(len(farm.Nodes), "node"), human.Plural(farm.InLinks, "link"), human.Percent(farm.Mass(r.PageRank)))
		v.digestMembers("Farm", "members", farm.Nodes, u)
	}
	if i := r.GroupOf[u]; i >= 0 {
		group := r.Groups[i]
		v.Digest.Fact("Group", "number %d, suspicion %s: %s that keep %s of their PageRank flow, where %s is usual, and so hold %.1f times what flows in", i+1,
			human.Score(group.Suspicion), human.Plural(len(group.Nodes), "node"), human.Percent(group.Kept), human.Percent(group.Usual), group.Gain)
		v.Digest.Fact("Group", "%s profits most", names.Name(group.Target))
		if closed := r.FarmOf[u]; closed < 0 || !slices.Equal(r.Farms[closed].Nodes, group.Nodes) {
			v.digestMembers("Group", "members", group.Nodes, u)
		}
	}
	if i := r.BlockOf[u]; i >= 0 {
		block := r.Blocks[i]
		v.Digest.Fact("Block", "number %d, suspicion %s: %s link to the same %s, with %s of all the links that they could have", i+1,
			human.Score(block.Suspicion), human.Plural(len(block.Sources), "source"), human.Plural(len(block.Targets), "target"), human.Percent(block.Density))
		v.digestMembers("Block", "targets", block.Targets, u)
		v.digestMembers("Block", "sources", block.Sources, u)
	}
}

// digestMembers names the members besides u that have the most PageRank, and the labelled ones.
func (v *explainVerb) digestMembers(label, role string, members []uint32, u uint32) {
	others := slices.DeleteFunc(slices.Clone(members), func(member uint32) bool { return member == u })
	if len(others) == 0 {
		return
	}
	if len(others) < len(members) {
		role = "other " + role
	}
	others = par.Top(v.Threads, len(others), v.result.PageRank, others)
	v.Digest.Fact(label, "%s: %s", role, firstNames(v.graph.Names(), others, membersShown))
	among := func(class []uint32) []uint32 {
		return slices.DeleteFunc(slices.Clone(others), func(member uint32) bool {
			_, found := slices.BinarySearch(class, member)
			return !found
		})
	}
	v.digestLabelled(label, detect.Neighbors{Good: among(v.result.Good), Bad: among(v.result.Bad)})
}

// digestLabelled counts the nodes of each class, and names the first.
func (v *explainVerb) digestLabelled(label string, n detect.Neighbors) {
	if len(n.Bad) > 0 {
		v.Digest.Fact(label, "%s labelled spam: %s", human.Count(len(n.Bad)), someNames(v.graph.Names(), n.Bad))
	}
	if len(n.Good) > 0 {
		v.Digest.Fact(label, "%s labelled good: %s", human.Count(len(n.Good)), someNames(v.graph.Names(), n.Good))
	}
}

// digestStrongest names the first nodes of each class. The lists are cut, so it gives no count.
func (v *explainVerb) digestStrongest(label string, n detect.Neighbors) {
	for _, class := range []struct {
		name  string
		nodes []uint32
	}{{"spam", n.Bad}, {"good", n.Good}} {
		if shown := class.nodes[:min(len(class.nodes), namesShown)]; len(shown) < len(class.nodes) {
			v.Digest.Fact(label, "labelled %s: %s and others", class.name, someNames(v.graph.Names(), shown))
		} else if len(shown) > 0 {
			v.Digest.Fact(label, "labelled %s: %s", class.name, someNames(v.graph.Names(), shown))
		}
	}
}

func (v *explainVerb) digestLinks(u uint32, x detect.Explanation) {
	g, names := v.graph, v.graph.Names()
	neighbors := func(label string, degree int, n detect.Neighbors) {
		if n.Bad == nil && n.Good == nil {
			v.Digest.Fact(label, "%s, none labelled", human.Plural(degree, "node"))
			return
		}
		v.Digest.Fact(label, "%s", human.Plural(degree, "node"))
		v.digestLabelled(label, n)
	}
	neighbors("Linked from", g.In().Degree(u), x.In)
	neighbors("Links to", g.Out().Degree(u), x.Out)
	v.digestStrongest("Cited with", x.CoCited)
	v.digestStrongest("Links like", x.Coupled)
	v.digestStrongest("Same domain", x.SameDomain)
	v.Digest.Fact("From good", "%s", describePath(names, x.FromGood, x.NoneWithin.FromGood))
	v.Digest.Fact("To spam", "%s", describePath(names, x.ToBad, x.NoneWithin.ToBad))
	v.Digest.Fact("From spam", "%s", describePath(names, x.FromBad, x.NoneWithin.FromBad))
	v.Digest.Fact("To good", "%s", describePath(names, x.ToGood, x.NoneWithin.ToGood))
}

func describePath(names *csr.Names, path []uint32, noneWithin int) string {
	if noneWithin > 0 {
		return "none within " + human.Plural(noneWithin, "link")
	}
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
