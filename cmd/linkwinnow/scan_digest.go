package main

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/summary"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/report"
	"github.com/linkwinnow/linkwinnow/internal/human"
)

// namesShown is how many nodes of a list a digest names.
const namesShown = 3

func (v *scanVerb) summarizeScan(found *report.Findings) {
	v.Summary.Count("good_labels", len(found.Good))
	v.Summary.Count("spam_labels", len(found.Bad))
	v.Summary.Count("suspects", len(found.Suspects))
	v.Summary.Count("unknown", found.Unknown)
	v.Summary.Count("farms", len(found.Farms))
	v.Summary.Count("farm_nodes", found.FarmNodes)
	v.Summary.Truth("probability", found.Validation != nil)
	if found.Validation == nil {
		v.Summary.Null("validation")
	} else {
		v.Summary.Object("validation", summarizeValidation(found.Validation))
	}
}

func summarizeValidation(v *detect.Validation) summary.Object {
	s := summarizeQuality(v.Quality)
	low, high := report.AUCInterval(v.Ranking)
	s.Numbers("auc_interval", []float64{low, high})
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

func summarizeQuality(q detect.Quality) (s summary.Object) {
	s.Number("auc", q.AUC)
	s.Number("average_precision", q.AveragePrecision)
	s.Number("calibration_error", q.Calibration.Error)
	s.Number("brier", q.Calibration.Brier)
	return s
}

// digestScan says what was found and how far to trust it.
func (v *scanVerb) digestScan(found *report.Findings) {
	if !v.WantsDigest() {
		if !found.Reliable() {
			v.Note("%s", found.Trust()[0])
		}
		return
	}
	names := found.Graph.Names()
	v.Digest.Fact("Found", "%s", found.SuspectsSentence())
	v.Digest.Fact("Found", "%s", found.FarmsSentence())
	if found.Unknown > 0 {
		v.Digest.Fact("Found", "No evidence reaches %s: unknown, not spam.", human.Plural(found.Unknown, "node"))
	}

	header, nodes := []string{"top unlabelled", "score", "pagerank", "farm", "reason"}, found.Judged
	if v.table.Top == 0 && len(found.Farms) > 0 {
		header[0], nodes = "top unlabelled, one a farm", bestOfEachFarm(found)
	}
	var rows [][]string
	for _, u := range report.Highest(nodes, found.Scores, v.table.PreviewRows()) {
		farm := ""
		if i := found.FarmOf[u]; i >= 0 {
			farm = strconv.Itoa(report.FarmNumber(int(i)))
		}
		rows = append(rows, []string{names.Name(u), report.Score(found.Scores[u]), found.Relative(found.PageRank[u]) + "x", farm, found.Reasons[u].String()})
	}
	v.Digest.Table(header, rows)

	for _, sentence := range found.Trust() {
		v.Digest.Fact("Trust", "%s", sentence)
	}
	if held := found.Validation; held != nil && len(held.Disputed) > 0 {
		v.Digest.Fact("Check", "The links contradict %s: %s.", human.Plural(len(held.Disputed), "label"), someNames(names, held.Disputed))
	}
}

// bestOfEachFarm returns the judged nodes with only the highest of each farm, so
// that a large farm does not fill the screen.
func bestOfEachFarm(found *report.Findings) (nodes []uint32) {
	best := map[int32]uint32{}
	for _, u := range found.Judged {
		if farm := found.FarmOf[u]; farm < 0 {
			nodes = append(nodes, u)
		} else if v, seen := best[farm]; !seen || found.Scores[u] > found.Scores[v] {
			best[farm] = u
		}
	}
	return slices.AppendSeq(nodes, maps.Values(best))
}

// someNames lists the first few nodes, and counts the rest.
func someNames(names *csr.Names, nodes []uint32) string {
	var list []string
	for _, u := range nodes[:min(len(nodes), namesShown)] {
		list = append(list, names.Name(u))
	}
	if rest := len(nodes) - len(list); rest > 0 {
		return strings.Join(list, ", ") + " and " + human.Count(rest) + " more"
	}
	return strings.Join(list, ", ")
}

// suggestAfterScan ends the digest with commands to run next.
func (v *scanVerb) suggestAfterScan(path string, found *report.Findings) {
	if !v.WantsDigest() || found.Graph.Nodes() == 0 {
		return
	}
	same := cli.RepeatFlags(v.Flags(), "threshold", "blocklist-format", "site")
	suggest := func(verb string, more ...string) {
		v.Digest.Command("Next", slices.Concat([]string{"linkwinnow", verb, path}, same, more)...)
	}
	for _, u := range report.Highest(found.Judged, found.Scores, 1) {
		if name := found.Graph.Names().Name(u); strings.HasPrefix(name, "-") {
			suggest("explain", "--", name)
		} else {
			suggest("explain", name)
		}
	}
	if v.report == "" {
		suggest("scan", "--report", "report.html")
	}
	if v.blocklist.path == "" && found.Reliable() {
		suggest("scan", "--blocklist", "block.txt", "--threshold", "0.9")
	}
}
