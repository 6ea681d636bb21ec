package backend

import (
	"testing"

	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/walk"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

func TestThePlanCountsTheVectorsThatAreHeldAtOnce(t *testing.T) {
	kept, rounded, dropped := new(Walk), &Walk{Keeps: KeepsRounded}, &Walk{Keeps: KeepsNone}
	withMass, sampled := &Walk{PageRank: kept}, &Walk{Sample: new(Sample)}
	for i, c := range []struct {
		walks []*Walk
		want  int
	}{
		{[]*Walk{sampled}, 0},
		{[]*Walk{dropped, sampled, kept}, 1},
		{[]*Walk{kept, dropped}, 2},
		{[]*Walk{rounded, rounded, kept}, 2},
		{[]*Walk{rounded, withMass}, 2}, // The last spam mass takes the place of the solver's arrays.
		{[]*Walk{withMass, sampled}, 2},
		{[]*Walk{withMass, kept}, 3},
	} {
		if got := mostVectors(c.walks); got != c.want {
			t.Errorf("case %d has %d vectors, want %d", i, got, c.want)
		}
	}
}

func TestASampleHasTheScoresAndSpamMassOfItsNodes(t *testing.T) {
	g := testgraph.Sites(500, false, 1)
	seeds, sample := walk.Seeds{Kind: walk.AtListed, Nodes: []uint32{3}, Weights: []float64{1}}, &Sample{Nodes: []uint32{2, 7}}
	pageRank := new(Walk)
	walks := []*Walk{pageRank, {Seeds: seeds, PageRank: pageRank}, {Seeds: seeds, PageRank: pageRank, Sample: sample}}
	if err := New(shard.Whole(g), Settings{Damping: 0.85}).Walk(t.Context(), Forward, walks, func(*Walk) error { return nil }); err != nil {
		t.Fatal(err)
	}
	if whole, sampled := walks[1], walks[2]; sampled.Scores[1] != whole.Scores[7] || sampled.SpamMass[0] != whole.SpamMass[2] {
		t.Errorf("the sample has the scores %v and the spam mass %v", sampled.Scores, sampled.SpamMass)
	}
}
