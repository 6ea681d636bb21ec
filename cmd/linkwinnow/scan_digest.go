package main

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/report"
	"github.com/linkwinnow/linkwinnow/internal/human"
)

// namesShown is how many nodes of a list a digest names.
const namesShown = 3

func (j *job) summarizeScan(found *report.Findings) {
	j.summary.count("good_labels", len(found.Good))
	j.summary.count("spam_labels", len(found.Bad))
	j.summary.count("suspects", len(found.Suspects))
	j.summary.count("unknown", found.Unknown)
	j.summary.count("farms", len(found.Farms))
	j.summary.count("farm_nodes", found.FarmNodes)
	j.summary.truth("probability", found.Validation != nil)
	if found.Validation == nil {
		j.summary.null("validation")
	} else {
		j.summary.object("validation", summarizeValidation(found.Validation))
	}
}

func summarizeValidation(v *detect.Validation) summary {
	s := summarizeQuality(v.Quality)
	low, high := report.AUCInterval(v.Ranking)
	s.numbers("auc_interval", []float64{low, high})
	s.count("folds", v.Folds)
	s.count("good_labels", v.Ranking.Total().Good)
	s.count("spam_labels", v.Ranking.Total().Bad)
	s.count("disputed", len(v.Disputed))
	s.number("label_rate", v.LabelRate)
	s.number("base_rate", v.BaseRate)

	bins := make([]summary, len(v.Calibration.Bins))
	for i, bin := range v.Calibration.Bins {
		bins[i].count("labels", bin.Nodes)
		bins[i].number("predicted", bin.Predicted)
		bins[i].number("observed", bin.Observed)
	}
	s.objects("calibration", bins)

	var signals, weights summary
	weights.number("intercept", v.Intercept)
	for _, signal := range v.Signals {
		signals.object(signal.Name, summarizeQuality(signal.Quality))
		weights.number(signal.Name, signal.Weight)
	}
	s.object("signals", signals)
	s.object("weights", weights)
	return s
}

func summarizeQuality(q detect.Quality) (s summary) {
	s.number("auc", q.AUC)
	s.number("average_precision", q.AveragePrecision)
	s.number("calibration_error", q.Calibration.Error)
	s.number("brier", q.Calibration.Brier)
	return s
}

// digestScan says what was found and how far to trust it.
func (j *job) digestScan(found *report.Findings) {
	if !j.wantsDigest() {
		if !found.Reliable() {
			j.note("%s", found.Trust()[0])
		}
		return
	}
	names := found.Graph.Names()
	j.digest.Fact("Found", "%s", found.SuspectsSentence())
	j.digest.Fact("Found", "%s", found.FarmsSentence())
	if found.Unknown > 0 {
		j.digest.Fact("Found", "No evidence reaches %s: unknown, not spam.", human.Plural(found.Unknown, "node"))
	}

	header, nodes := []string{"top unlabelled", "score", "pagerank", "farm", "reason"}, found.Judged
	if j.output.top == 0 && len(found.Farms) > 0 {
		header[0], nodes = "top unlabelled, one a farm", bestOfEachFarm(found)
	}
	var rows [][]string
	for _, u := range report.Highest(nodes, found.Scores, j.previewRows()) {
		farm := ""
		if i := found.FarmOf[u]; i >= 0 {
			farm = strconv.Itoa(report.FarmNumber(int(i)))
		}
		rows = append(rows, []string{names.Name(u), report.Score(found.Scores[u]), found.Relative(found.PageRank[u]) + "x", farm, found.Reasons[u].String()})
	}
	j.digest.Table(header, rows)

	for _, sentence := range found.Trust() {
		j.digest.Fact("Trust", "%s", sentence)
	}
	if v := found.Validation; v != nil && len(v.Disputed) > 0 {
		j.digest.Fact("Check", "The links contradict %s: %s.", human.Plural(len(v.Disputed), "label"), someNames(names, v.Disputed))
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
func (j *job) suggestAfterScan(path string, found *report.Findings, f scanFlags) {
	if !j.wantsDigest() || found.Graph.Nodes() == 0 {
		return
	}
	same := j.repeatFlags("threshold", "blocklist-format")
	suggest := func(verb string, more ...string) {
		j.digest.Command("Next", slices.Concat([]string{"linkwinnow", verb, path}, same, more)...)
	}
	for _, u := range report.Highest(found.Judged, found.Scores, 1) {
		if name := found.Graph.Names().Name(u); strings.HasPrefix(name, "-") {
			suggest("explain", "--", name)
		} else {
			suggest("explain", name)
		}
	}
	if f.report == "" {
		suggest("scan", "--report", "report.html")
	}
	if f.blocklist == "" && found.Reliable() {
		suggest("scan", "--blocklist", "block.txt", "--threshold", "0.9")
	}
}
