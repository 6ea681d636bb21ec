package verbs

import (
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/summary"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/evaluation"
	"github.com/linkwinnow/linkwinnow/detect/report"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// namesShown is how many nodes of a list a digest names.
const namesShown = 3

func (v *scanVerb) summarize() {
	r, counts := &v.result, v.report.Counts()
	v.Summary.Count("good_labels", len(r.Good))
	v.Summary.Count("spam_labels", len(r.Bad))
	v.Summary.Count("suspects", counts.Suspects)
	v.Summary.Count("waiting", v.waitingSuspects())
	v.Summary.Count("extrapolated", counts.Extrapolated)
	v.Summary.Count("unknown", counts.Unknown)
	v.Summary.Count("farms", len(r.Farms))
	v.Summary.Count("farm_nodes", counts.FarmNodes)
	v.Summary.Count("unusual_groups", counts.LeakyFarms)
	v.Summary.Count("unusual_blocks", counts.DenseBlocks)
	v.Summary.Text("verdict", strings.ToLower(v.report.Verdict()))
	v.Summary.Truth("probability", r.Probability)
	v.Summary.Texts("leaking_features", r.LeakingFeatures)
	if v.earlier != nil {
		v.Summary.Count("new", len(v.report.Changed(report.NewSuspect)))
		v.Summary.Count("cleared", len(v.report.Changed(report.Cleared)))
	}
	if v.Given("checkpoint") {
		v.Summary.Count("resumed_stages", v.resumed)
	}
	if r.Model == nil {
		v.Summary.Null("basis")
		v.Summary.Null("base_rate")
	} else {
		v.Summary.Text("basis", r.Model.Training().Basis.String())
		v.Summary.Number("base_rate", r.Model.Training().BaseRate)
	}
	if r.Validation == nil {
		v.Summary.Null("validation")
	} else {
		v.Summary.Object("validation", summarizeValidation(r.Validation))
	}
	if r.Recovery != nil {
		v.Summary.Object("recovery", summarizeRecovery(r.Recovery))
	}
}

func summarizeRecovery(r *evaluation.Recovery) (s summary.Object) {
	s.Number("auc", r.Ranking.AUC())
	s.Numbers("auc_interval", r.AUCInterval[:])
	s.Number("popularity_auc", r.PopularityAUC)
	s.Number("in_top_1_percent", r.InTop1)
	s.Number("in_top_10_percent", r.InTop10)
	s.Count("folds", r.Folds)
	return s
}

func summarizeValidation(v *evaluation.Validation) summary.Object {
	s := summarizeQuality(v.Quality)
	s.Numbers("auc_interval", v.AUCInterval[:])
	s.Number("popularity_auc", v.PopularityAUC)
	s.Truth("misleads", v.Misleads)
	s.Count("folds", v.Folds)
	s.Count("good_labels", v.Ranking.Total().Good)
	s.Count("spam_labels", v.Ranking.Total().Bad)
	s.Count("disputed", len(v.Disputed))
	s.Number("label_rate", v.LabelRate)
	s.Number("base_rate", v.BaseRate)

	bins := make([]summary.Object, len(v.Calibration.Bins))
	for i, bin := range v.Calibration.Bins {
		bins[i].Count("labels", bin.Nodes)
		bins[i].Number("predicted", bin.Predicted)
		bins[i].Number("observed", bin.Observed)
	}
	s.Objects("calibration", bins)

	var signals, weights summary.Object
	weights.Number("intercept", v.Intercept)
	for _, signal := range v.Signals {
		signals.Object(signal.Name, summarizeQuality(signal.Quality))
		weights.Number(signal.Name, signal.Weight)
	}
	s.Object("signals", signals)
	s.Object("weights", weights)
	return s
}

func summarizeQuality(q evaluation.Quality) (s summary.Object) {
	s.Number("auc", q.AUC)
	s.Number("average_precision", q.AveragePrecision)
	s.Number("calibration_error", q.Calibration.Error)
	s.Number("brier", q.Calibration.Brier)
	return s
}

// digest says what was found and how far to trust it.
func (v *scanVerb) digest() {
	if v.scan.URLs {
		v.Note("the nodes are pages, but spam is bought and blocked by the site; --fold host or --fold domain merges each site's pages")
	}
	if !v.WantsDigest() {
		for _, sentence := range v.report.Leaks() {
			v.Warn("%s", sentence)
		}
		for _, sentence := range v.report.News() {
			v.Note("%s", sentence)
		}
		if !v.report.Reliable() {
			v.Note("%s", v.report.Trust()[0])
		}
		return
	}
	v.digestChanges("New", report.NewSuspect, v.result.Scores)
	if v.earlier != nil {
		v.digestChanges("Cleared", report.Cleared, v.earlier.Scores)
	}
	for _, sentence := range v.report.Findings() {
		v.Digest.Fact("Found", "%s", sentence)
	}

	r, names := &v.result, v.graph.Names()
	header := []string{"top unlabelled", "score", "pagerank", "in", "reason"}
	if v.showsOneNodePerFarm() {
		header[0] = "top unlabelled, one a farm"
	}
	var rows [][]string
	for _, u := range v.report.Leads(v.table.PreviewRows(), v.showsOneNodePerFarm()) {
		reason := r.Why(u)
		if r.Extrapolated != nil && r.Extrapolated[u] {
			reason += " (extrapolated)"
		}
		if change := v.report.Change(u); change != report.Unchanged {
			reason = change.String() + ": " + reason
		}
		rows = append(rows, []string{names.Name(u), human.Score(r.Scores[u]), human.Relative(r.PageRank[u], names.Len()) + "x", v.report.Structure(u), reason})
	}
	v.Digest.Table(header, rows)

	for _, sentence := range v.report.Trust() {
		v.Digest.Fact("Trust", "%s", sentence)
	}
	if waiting := v.waitingSuspects(); waiting > 0 {
		v.Digest.Fact("Block", "Waiting for a proof: %s. No blocklist has them until audit has proven them from your reviews.", human.Plural(waiting, "suspect"))
	}
	if held := r.Validation; held != nil && len(held.Disputed) > 0 {
		v.Digest.Fact("Check", "The links contradict %s: %s.", human.Plural(len(held.Disputed), "label"), someNames(names, held.Disputed))
	}
}

// digestChanges names the nodes with some change that have the highest scores.
func (v *scanVerb) digestChanges(label string, change report.Change, scores []float64) {
	if nodes := v.report.Changed(change); len(nodes) > 0 {
		v.Digest.Fact(label, "%s", someNames(v.graph.Names(), par.Top(v.Threads, len(nodes), scores, nodes)))
	}
}

// showsOneNodePerFarm reports whether the digest shows only one node of each farm and block.
func (v *scanVerb) showsOneNodePerFarm() bool {
	return v.table.Top == 0 && len(v.result.Farms)+len(v.result.Groups)+len(v.result.Blocks) > 0
}

// someNames lists the first few nodes, and counts the rest.
func someNames(names *csr.Names, nodes []uint32) string { return firstNames(names, nodes, namesShown) }

// firstNames lists at most so many nodes, and counts the rest.
func firstNames(names *csr.Names, nodes []uint32, most int) string {
	var list []string
	for _, u := range nodes[:min(len(nodes), most)] {
		list = append(list, names.Name(u))
	}
	if rest := len(nodes) - len(list); rest > 0 {
		return strings.Join(list, ", ") + " and " + human.Count(rest) + " more"
	}
	return strings.Join(list, ", ")
}

// suggest ends the digest with commands to run next.
func (v *scanVerb) suggest(path string) {
	if !v.WantsDigest() || v.graph.Nodes() == 0 {
		return
	}
	same := cli.RepeatFlags(v.Flags(), "threshold", "blocklist-format", "site", "never-block")
	if v.modelPath != "" && v.modelPath != cli.Stdout && v.result.Model != nil && v.LateError == nil {
		same = append(cli.RepeatFlags(v.Flags(), "threshold", "blocklist-format", "site", "never-block", "model", "folds", "seed"), "--model", v.modelPath)
	}
	suggest := func(verb string, more ...string) {
		v.Digest.Command("Next", slices.Concat([]string{"linkwinnow", verb, path}, same, more)...)
	}
	if v.scan.URLs && v.Group == nil {
		suggest("scan", "--fold", "host")
	}
	if leads := v.report.Leads(1, v.showsOneNodePerFarm()); len(leads) > 0 && v.Group == nil {
		if name := v.graph.Names().Name(leads[0]); strings.HasPrefix(name, "-") {
			suggest("explain", "--", name)
		} else {
			suggest("explain", name)
		}
	}
	if v.reportPath == "" && v.Group == nil {
		suggest("scan", append(cli.RepeatOnly(v.Flags(), "previous"), "--report", "report.html")...)
	}
	// A cautious scan may have no suspect, and yet rank well enough for an audit to prove a list.
	if v.waitingSuspects() > 0 || v.result.Verdict >= evaluation.Weak {
		if v.table.File() == "" {
			suggest("scan", "-o", defaultTablePath)
		}
		v.Digest.Command("Next", v.auditCommand()...)
	}
}
