package detect_test

import (
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/resume"
)

// The folder was written in testdata/v1 by
//
//	linkwinnow scan web.csrz --labels web-labels.csv --folds 2 --checkpoint web-scan
//
// It never changes, as every later release must resume from it.
func TestAReleasedScanCheckpointResumes(t *testing.T) {
	g, _, err := formats.Read(t.Context(), []string{"testdata/v1/web.csrz"}, formats.Options{})
	if err != nil {
		t.Fatal(err)
	}
	labels := must(formats.ReadValues(t.Context(), "testdata/v1/web-labels.csv", g.Names(), formats.ValueOptions{}))
	domains := must(formats.FindDomains(t.Context(), g.Names(), csr.Options{}))
	p := detect.Problem{Graph: g, Labels: labels.Value, Domains: domains.Domain, Suffixes: domains.Suffix}
	want := must(detect.Scan(t.Context(), p, detect.Options{Folds: 2}))

	dir, resumed := t.TempDir(), 0
	if err := os.CopyFS(dir, os.DirFS("testdata/v1/web-scan")); err != nil {
		t.Fatal(err)
	}
	got := must(detect.Scan(t.Context(), p, detect.Options{Folds: 2, Checkpoints: resume.Options{Dir: dir, Resumed: func(string, int) { resumed++ }}}))
	// Two PageRanks, the structures, the cut, and four walks from all labels. The walks of its folds hold other nodes than today's need.
	if resumed != 2+1+1+4 {
		t.Errorf("%d stages were resumed", resumed)
	}
	if distance := floats.Distance(got.TrustRank, want.TrustRank, 1); !(distance <= 2e-5) {
		t.Errorf("TrustRank is %g from that of a fresh scan", distance)
	}
	if distance := floats.Distance(got.MRFHigh, want.MRFHigh, math.Inf(1)); !(distance <= 0.02) {
		t.Errorf("the cut is %g from that of a fresh scan", distance)
	}
	if len(got.Farms) != len(want.Farms) || len(got.Groups) == 0 || got.Groups[0].Suspicion < 0.5 || len(got.Groups[0].Nodes) < 2 {
		t.Errorf("the farms are %v, and the groups %v", got.Farms, got.Groups)
	}
}

// A program of the release that gave no domains saved its checkpoints without any.
func TestACheckpointWithoutDomainsResumes(t *testing.T) {
	g := exampleProblem(t).Graph
	resumed := 0
	opts := detect.Options{Checkpoints: resume.Options{Dir: t.TempDir(), Resumed: func(string, int) { resumed++ }}}
	want := scan(t, g.WithDomainFinder(nil), nil, opts)
	if got := scan(t, g, nil, opts); resumed == 0 || !floats.EqualApprox(got.Scores, want.Scores, 1e-3) {
		t.Errorf("%d stages were resumed, or the scores differ", resumed)
	}
}
