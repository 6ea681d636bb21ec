package verbs

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect/audit"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// auditVerb is a run of the verb audit.
type auditVerb struct {
	*job.Job
	reader    input.Reader
	labels    input.Labels
	blocklist blocklistOutput

	options           audit.Options
	marksPath, column string
	invert            bool

	table  formats.ScoreTable
	marks  map[uint32]formats.Mark
	result audit.Result
}

func newAudit(j *job.Job) *cobra.Command {
	v := &auditVerb{Job: j}
	cmd := &cobra.Command{
		Use:   "audit SCORES --marks FILE",
		Short: "Prove from a few reviews which suspects are safe to block",
		Long: `Audit proves that the top of a ranking is mostly spam, from your reviews of a
random sample. SCORES is the table of a scan, or any table of nodes and scores.

It adds the nodes to review to FILE, and exits with status 3. Write spam, good or
undecided beside each, and run the same command again. The first round chooses how
long a list to test, and the second tests it. Then audit says what is proven, and
writes the blocklist.

The sample depends only on the table and the seed. Give audit the scan's label
flags, so that the blocklist keeps your known spam and spares your trusted nodes.`,
		Example: `  linkwinnow scan examples/links.tsv --labels examples/labels.csv -o scores.tsv
  linkwinnow audit scores.tsv --marks examples/answers.csv --labels examples/labels.csv --blocklist block.txt`,
	}
	flags := cmd.Flags()
	cli.UpdatedFlag(flags, &v.marksPath, "marks", "add the nodes to review to `FILE`, and read your answers from it")
	declareAudit(flags, &v.options)
	flags.Uint64Var(&v.options.Seed, "seed", 0, "seed the draw with `N`; choose it before you review")
	flags.StringVar(&v.column, "column", "", "take the scores from the column `NAME` (default score, or the only column of numbers)")
	flags.BoolVar(&v.invert, "invert", false, "take low scores as suspect, as those of PageRank and TrustRank are")
	v.labels.Declare(cmd, &v.reader)
	v.blocklist.declare(cmd, j, &v.reader, &v.labels, "write the proven nodes, those marked or labelled spam and the entries of the --spam lists to `FILE`")
	v.reader.DeclareForTables(cmd, j)
	cmd.RunE = j.Run(v.run)
	return cmd
}

// declareAudit adds the flags that say what an audit is to prove.
func declareAudit(flags *pflag.FlagSet, options *audit.Options) {
	options.Precision, options.Reviews = 0.9, 150
	flags.Var(cli.Within(&options.Precision, 0.01, 0.9999), "precision", "prove that at least the share `P` of the list is spam")
	flags.Var(cli.Within(&options.Reviews, 10, 1e6), "reviews", "draw at most `N` nodes to review, besides the 20 with the most PageRank")
}

func requireMarks(path string) error {
	if path == "" || path == cli.Stdout {
		return cli.Usagef("name the file for your reviews with --marks FILE; it need not exist yet")
	}
	return nil
}

func (v *auditVerb) run(ctx context.Context, args []string) (err error) {
	if err := cmp.Or(requireMarks(v.marksPath), v.blocklist.prepare()); err != nil {
		return err
	}
	if fewest, _ := audit.FewestReviews(v.options.Precision); v.options.Reviews < fewest { // The flag allows no bad precision.
		v.Warn("it takes at least --reviews %d to prove a precision of %v for a long list", fewest, v.options.Precision)
	}
	v.table, err = v.reader.ScoreTable(ctx, args[0], v.column)
	if err != nil {
		return err
	}
	names := v.table.Names
	if err := v.blocklist.checkNames(names, args[0]); err != nil {
		return err
	}
	v.Summary.Count("nodes", names.Len())
	v.Digest.Fact("Read", "%s: %s", args[0], human.Plural(names.Len(), "node"))
	// The lists are needed only at the end, but a fault in one should show before the reviews.
	v.labels.AllowUnmatched, v.labels.Marks = true, v.marksPath
	labels, err := v.labels.Load(ctx, namesOnly{names})
	if err != nil {
		return err
	}
	file, err := v.reader.OpenMarks(ctx, v.marksPath, names)
	if err != nil {
		return err
	}
	v.marks, err = file.Marks(ctx)
	if err != nil {
		return err
	}
	v.options.Threads, v.options.Progress = v.Threads, v.Progress
	v.result, err = audit.Solve(ctx, v.problem(), v.options)
	if err != nil {
		return err
	}
	v.summarize()
	if v.result.Status == audit.Waiting {
		return v.ask(ctx, file)
	}
	v.digest()
	if v.blocklist.path != "" {
		v.LateError = v.writeBlocklist(args[0], labels)
	}
	return nil
}

// problem returns the ranking to audit. A node that the table has a label for is not part of it.
func (v *auditVerb) problem() audit.Problem {
	t := &v.table
	p := audit.Problem{Names: t.Names, Scores: slices.Clone(t.Scores), PageRank: t.PageRank, Marks: make([]audit.Mark, t.Names.Len())}
	for u := range p.Scores {
		if t.Labels != nil && (t.Labels[u] < 0.5 || t.Labels[u] > 0.5) {
			p.Scores[u] = math.NaN()
		} else if v.invert {
			p.Scores[u] = -p.Scores[u]
		}
	}
	for u, mark := range v.marks {
		p.Marks[u] = audit.MarkOf(string(mark))
	}
	return p
}

// ask adds the unanswered nodes to the file of marks.
func (v *auditVerb) ask(ctx context.Context, file *formats.MarkFile) error {
	defer v.Writing.Start()()
	added, err := file.Ask(ctx, v.result.Pending)
	if err != nil {
		return err
	}
	pending := human.Plural(len(v.result.Pending), "node")
	v.Unfinished("waiting", "write spam, good or undecided beside the %s without a label in %s, and run this command again", pending, v.marksPath)
	v.Digest.Fact("Review", "%s", v.describeRound())
	if added > 0 {
		v.Digest.Fact("Wrote", "%s: %s to review", v.marksPath, human.Plural(added, "new node"))
	}
	return nil
}

// writeBlocklist lists the proven nodes and the spam among the labels, which include the marks.
func (v *auditVerb) writeBlocklist(scoresPath string, labels formats.Values) error {
	n := v.table.Names.Len()
	if labels.Value == nil {
		labels.Value = par.Filled(v.Threads, n, math.NaN())
	}
	lacking := 0
	for u := range uint32(n) {
		inTable := math.NaN()
		if v.table.Labels != nil {
			inTable = v.table.Labels[u]
		}
		switch {
		case inTable < 0.5 && v.marks[u] != formats.MarkSpam:
			labels.Value[u] = inTable
		case inTable > 0.5 && math.IsNaN(labels.Value[u]):
			lacking++
		}
	}
	if lacking > 0 {
		// The table does not say whether a label was for the whole site, or for one page of it.
		v.Warn("the blocklist lacks %s that %s has as labelled spam; give audit the same --labels and --spam as the scan", human.Plural(lacking, "node"), scoresPath)
	}
	return v.blocklist.write(v.table.Names, provenAndLabelled(v.result, labels), labels, nil)
}

// provenAndLabelled returns, in order, the nodes that an ended audit proves and those that are labelled spam.
// A proven node is from then on blocked in its own right, even if only a page of it had a label.
func provenAndLabelled(result audit.Result, labels formats.Values) []uint32 {
	nodes := par.Select(0, len(labels.Value), func(u uint32) bool {
		return labels.Value[u] > 0.5 && (labels.Confidence == nil || labels.Confidence[u] > 0)
	})
	if result.Status != audit.Proven {
		return nodes
	}
	for _, u := range result.Nodes {
		delete(labels.Entries.Indirect, u)
	}
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(nodes, result.Nodes))))
}
