package backend

import (
	"testing"

	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/walk"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

func TestThePlanCountsTheWholeVectorsThatWalksLeave(t *testing.T) {
	g := testgraph.Sites(500, false, 1)
	seeds, sample := walk.Seeds{Kind: walk.AtListed, Nodes: []uint32{3}, Weights: []float64{1}}, &Sample{Nodes: []uint32{2, 7}}
	pageRank := new(Walk)
	walks := []*Walk{pageRank, {Seeds: seeds, PageRank: pageRank}, {Seeds: seeds, PageRank: pageRank, Sample: sample}}
	planned := wholeVectors(walks)
	if err := New(shard.Whole(g), Settings{Damping: 0.85}).Walk(t.Context(), Forward, walks, func(*Walk) error { return nil }); err != nil {
		t.Fatal(err)
	}
	left := 0
	for _, w := range walks {
		for _, c := range w.columns() {
			if len(*c.values) == g.Nodes() {
				left++
			}
		}
	}
	if planned != left || left != 3 {
		t.Errorf("the plan counts %d vectors, and the walks leave %d", planned, left)
	}
	if whole, sampled := walks[1], walks[2]; sampled.Scores[1] != whole.Scores[7] || sampled.SpamMass[0] != whole.SpamMass[2] {
		t.Errorf("the sample has the scores %v and the spam mass %v", sampled.Scores, sampled.SpamMass)
	}
}
