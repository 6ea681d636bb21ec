package formats_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
)

// Each table gives the last node the score 7 and the one before it 5, whether it is read as scores or as features.
func TestEveryTableFindsTheSameNodes(t *testing.T) {
	numbers, sites := csr.SequentialNames(0, 4), csr.TextNames([]string{"own.example", "a.example", "b.example", "c.example"})
	for _, c := range []struct {
		names          *csr.Names
		table, refusal string
	}{
		{numbers, ",user_id,score\n0,3,7\n1,2,5\n", ""},
		{numbers, `"","customerID","score"` + "\n\"1\",3,7\n\"2\",2,5\n", ""},
		{numbers, "index,user,score\n0,3.0,7\n1,2.00,5\n", ""},
		{numbers, ",score\n3,7\n2,5\n", ""},
		{numbers, ",posts,score\n3,1,7\n2,1,5\n", ""},
		{numbers, "rank,member,score\n1,3,7\n2,2e+00,5\n", ""},
		{numbers, "id,user,score\n0,3,7\n1,2,5\n", `both column "id" and column "user"`},
		{numbers, ",member,score\n0,3,7\n1,2,5\n", `both column 1 and column "member"`},
		{numbers, "posts,domain,score\n3,c.example,7\n2,b.example,5\n", "no name"},
		{sites, "Title,Target URL,Referring page URL,score\nx,http://own.example/,http://c.example/p,7\ny,http://own.example/,http://b.example/q,5\n", ""},
		{sites, "mine,theirs,score\nown.example,c.example,7\nown.example,b.example,5\n", ""},
		{sites, "name,homepage,score\nC,c.example,7\nB,b.example,5\n", ""},
		{sites, "reporter,reported,score\na.example,c.example,7\nc.example,b.example,5\n", "could hold the nodes"},
	} {
		opts := formats.ValueOptions{Kind: formats.Scores, Stdin: strings.NewReader(c.table)}
		if c.names == sites {
			opts.Fold = formats.FoldHost
		}
		scores, scoresErr := formats.ReadValues(t.Context(), "-", c.names, opts)
		opts.Stdin = strings.NewReader(c.table)
		features, featuresErr := formats.ReadFeatures(t.Context(), "-", c.names, opts)
		switch {
		case c.refusal != "":
			if !strings.Contains(fmt.Sprint(scoresErr), c.refusal) || !strings.Contains(fmt.Sprint(featuresErr), c.refusal) {
				t.Errorf("%q gave %v and %v, want errors with %q", c.table, scoresErr, featuresErr, c.refusal)
			}
		case scoresErr != nil || featuresErr != nil:
			t.Errorf("%q gave %v and %v", c.table, scoresErr, featuresErr)
		default:
			if got := fmt.Sprint(scores.Value, features.Columns[len(features.Columns)-1].Values); got != "[NaN NaN 5 7] [NaN NaN 5 7]" {
				t.Errorf("%q gave %s", c.table, got)
			}
		}
	}
}

func TestAnIndexGivesWayToShuffledIDs(t *testing.T) {
	const nodes = 100
	table := ",member,size\n"
	for row, u := range rand.New(rand.NewPCG(1, 2)).Perm(nodes) {
		table += fmt.Sprintf("%d,%d,%d.5\n", row, u, 2*u)
	}
	got, err := formats.ReadFeatures(t.Context(), "-", csr.SequentialNames(0, nodes), formats.ValueOptions{Stdin: strings.NewReader(table)})
	check(t, err)
	for u, x := range got.Columns[0].Values {
		if x != float64(2*u)+0.5 {
			t.Fatalf("node %d has the value %v", u, x)
		}
	}
}
