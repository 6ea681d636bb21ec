package verbs

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/cmd/internal/input"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/metric"
	"github.com/linkwinnow/linkwinnow/detect/mrf"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/detect/removal"
)

func TestTheManualGivesTheLibrariesEstimates(t *testing.T) {
	walk := func(v rankVerb) input.Need { return v.need() }
	search := func(method farm.Method) input.Need { return (&farmsVerb{options: farm.Options{Method: method}}).need() }
	manual, err := os.ReadFile("../../../docs/sizing.md")
	if err != nil {
		t.Fatal(err)
	}
	for verb, need := range map[string]input.Need{
		"`info`":                    infoNeed,
		"`rank`":                    walk(rankVerb{}),
		"`rank --method spam-mass`": walk(rankVerb{method: rank.SpamMass}),
		"`rank --solver power`":     walk(rankVerb{options: rank.Options{Solver: rank.Power}}),
		"`rank --demote`":           walk(rankVerb{demote: "scores.tsv"}),
		"`rank --method harmonic`":  (&rankVerb{}).harmonicNeed,
		"`farms`":                   search(farm.Auto),
		"`farms --leaky`":           farm.GroupsMemory,
		"`farms --method eigenvector`, by sweeps": search(farm.Eigenvector),
		"`mrf`":       mrfNeed(mrf.Options{}),
		"`mrf --tol`": mrfNeed(mrf.Options{Tolerance: 0.01}),
		"`eval`":      metric.Memory,
		"`remove`":    removal.Memory,
	} {
		const n = 1 << 24
		alone := need(n, 0, false)
		row := fmt.Sprintf("| %s | %d | %d |", verb, alone/n, (need(n, n, false)-alone)/n)
		row = strings.Replace(row, "| 0 |", "| |", 1)
		if !strings.Contains(string(manual), row) {
			t.Errorf("docs/sizing.md has no row that starts with %s", row)
		}
	}
}
