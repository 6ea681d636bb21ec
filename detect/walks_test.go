package detect

import (
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/generate"
)

func TestThePlanCountsTheWholeVectorsThatWalksLeave(t *testing.T) {
	web, err := generate.Web{Hosts: 1000, Labelled: 0.3, Seed: 1}.Build(t.Context(), csr.Options{})
	if err != nil {
		t.Fatal(err)
	}
	s, err := newScanner(Problem{Graph: web.Graph, Labels: web.Labels}, Options{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	s.localizeLabels()
	folds, err := s.dealFolds()
	if err != nil {
		t.Fatal(err)
	}
	all := []*evidence{s.newEvidence(&folds[0], nil), s.newEvidence(nil, nil)}
	planned := wholeVectors(s.planWalks(all, false)) + wholeVectors(s.planWalks(all, true))
	if err := s.walkAll(t.Context(), all); err != nil {
		t.Fatal(err)
	}

	vectors := [][]float64{s.pageRank, s.reversePageRank}
	for _, e := range all {
		vectors = append(append(vectors, e.spamMass), e.walks[:]...)
	}
	left := 0
	for _, vector := range vectors {
		if len(vector) == web.Graph.Nodes() {
			left++
		}
	}
	if planned != left || left == 0 {
		t.Errorf("the plan counts %d vectors, and the walks leave %d", planned, left)
	}
}
