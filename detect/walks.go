package detect

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/walk"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// walkTolerance is that of the walks unless Options.Exact is set.
const walkTolerance = 1e-5

// The walks that restart at labelled nodes.
const (
	trustWalk            = iota // from good nodes, along the links
	reverseTrustWalk            // from good nodes, against the links
	antiTrustWalk               // from spam, against the links
	forwardAntiTrustWalk        // from spam, along the links
	walkCount
)

// seededWalks describes them.
var seededWalks = [walkCount]struct {
	fromSpam, backward bool
	// byRule says whether the walk is run without a model too.
	byRule bool
	// The signals are the walk, the PageRank of its direction, and their ratio.
	own, baseline, relative int
}{
	trustWalk:            {false, false, true, trustRank, pageRank, relativeTrustRank},
	reverseTrustWalk:     {false, true, false, reverseTrustRank, reversePageRank, relativeReverseTrustRank},
	antiTrustWalk:        {true, true, true, antiTrustRank, reversePageRank, relativeAntiTrustRank},
	forwardAntiTrustWalk: {true, false, false, forwardAntiTrustRank, pageRank, relativeForwardAntiTrustRank},
}

// plannedWalk is a walk to run, and where its scores go.
type plannedWalk struct {
	seeds   walk.Seeds
	outcome outcome
	// givesSpamMass says whether the outcome has that as its second column.
	givesSpamMass bool
}

// walkAll runs the walks of several sets of labels, and the two PageRanks; for no set, only
// PageRank. Those of one direction share their passes over the arcs.
func (s *scanner) walkAll(ctx context.Context, all []*evidence) error {
	for _, backward := range []bool{false, true} {
		var missing []plannedWalk
		for _, w := range s.planWalks(all, backward) {
			saved, err := w.outcome.load()
			if err != nil {
				return err
			}
			if !saved {
				missing = append(missing, w)
			}
		}
		if err := s.runWalks(ctx, missing, backward); err != nil {
			return err
		}
		mem.Dropped(4 * s.shard.Graph.Arcs())
	}
	return nil
}

// planWalks lists the walks of one direction, PageRank first.
func (s *scanner) planWalks(all []*evidence, backward bool) (plan []plannedWalk) {
	baseline, wanted := column{catalogue[pageRank].name, &s.pageRank}, s.pageRank == nil
	if backward {
		baseline, wanted = column{catalogue[reversePageRank].name, &s.reversePageRank}, s.usesModel() && all != nil
	}
	if wanted {
		plan = append(plan, plannedWalk{outcome: (&evidence{scanner: s}).outcome(baseline)})
	}
	for _, e := range all {
		for i, kind := range seededWalks {
			hasSeeds := len(s.good) > 0 && e.total.good > 0
			if kind.fromSpam {
				hasSeeds = len(s.bad) > 0 && e.total.spam > 0
			}
			if kind.backward != backward || !hasSeeds || !kind.byRule && !s.usesModel() {
				continue
			}
			columns := []column{{catalogue[kind.own].name, &e.walks[i]}}
			if i == trustWalk {
				columns = append(columns, column{catalogue[spamMass].name, &e.spamMass})
			}
			plan = append(plan, plannedWalk{e.restarts(kind.fromSpam), e.outcome(columns...), i == trustWalk})
		}
	}
	return plan
}

// restarts returns the own nodes at which a walk from one class restarts.
func (e *evidence) restarts(fromSpam bool) walk.Seeds {
	seeds := walk.Seeds{Kind: walk.AtListed}
	for _, l := range e.ownLabels() {
		share := 1 - l.value
		if fromSpam {
			share = l.value
		}
		if e.shown.Has(l.node) && share > 0 {
			seeds.Nodes, seeds.Weights = append(seeds.Nodes, l.node), append(seeds.Weights, l.confidence*share)
		}
	}
	return seeds
}

func (s *scanner) runWalks(ctx context.Context, plan []plannedWalk, backward bool) error {
	if s.shard.Nodes == 0 || len(plan) == 0 {
		return ctx.Err()
	}
	settings := walk.Settings{Damping: *s.Damping, Tolerance: walkTolerance, Threads: s.Threads, Progress: s.Progress}
	if s.Exact {
		settings.Tolerance = option.DefaultRankTolerance
	}
	series, err := walk.NewSeries(ctx, s.shard, backward, len(plan), wholeVectors(plan), settings)
	if err != nil {
		return err
	}
	for together := range slices.Chunk(plan, series.Together) {
		if err := s.runTogether(ctx, series, together); err != nil {
			return err
		}
		mem.Dropped(8 * int64(series.Vectors()) * int64(s.shard.Own))
	}
	return nil
}

// wholeVectors counts the results with an entry for every node. A fold keeps only its own.
func wholeVectors(plan []plannedWalk) (count int) {
	for _, w := range plan {
		if w.outcome.fold == nil {
			count += len(w.outcome.columns)
		}
	}
	return count
}

func (s *scanner) runTogether(ctx context.Context, series *walk.Series, plan []plannedWalk) error {
	seeds := make([]walk.Seeds, len(plan))
	for i, w := range plan {
		seeds[i] = w.seeds
	}
	solved, err := series.Solve(ctx, seeds)
	if err != nil {
		return err
	}
	for i, w := range plan {
		if solved[i].Status != krylov.Converged {
			s.status = solved[i].Status
			s.saved = nil // a checkpoint would pass these scores off as converged
		}
		vectors := [][]float64{solved[i].Scores}
		if w.givesSpamMass {
			all := walk.Solved{Result: walk.Result{Scores: s.pageRank}, Weight: float64(s.shard.Nodes)}
			mass, err := series.SpamMass(series.Settings, all, solved[i])
			if err != nil {
				return err
			}
			vectors = append(vectors, mass.Scores)
		}
		if err := w.outcome.set(vectors...); err != nil {
			return err
		}
	}
	return nil
}

// relative returns an entry of a walk as a multiple of the average node's. It is 0 for a
// walk that was not run.
func (s *scanner) relative(walk []float64, place uint32) float64 {
	if walk == nil || walk[place] < 0 {
		return 0
	}
	return walk[place] * float64(s.shard.Nodes)
}

// readWalks fills in the signals of the walks and the cut, and reports whether a walk
// from labelled nodes reaches the node. The place is that of the node's entries in them.
// The row's PageRanks must be filled in.
func (e *evidence) readWalks(u, place uint32, row []float64) (reached bool) {
	var values [walkCount]float64
	for i := range seededWalks {
		signals := &seededWalks[i]
		values[i] = e.relative(e.walks[i], place)
		reached = reached || values[i] > faint
		row[signals.own] = quickLog(values[i] + faint)
		if e.walks[i] != nil {
			row[signals.relative] = row[signals.own] - row[signals.baseline]
		}
	}
	if e.walks[trustWalk] != nil && e.walks[antiTrustWalk] != nil {
		forward, reverse := background*e.relative(e.pageRank, u)+faint, background*e.relative(e.reversePageRank, u)+faint
		row[forwardSpamOdds] = quickLog((values[forwardAntiTrustWalk] + forward) / (values[trustWalk] + forward))
		row[reverseSpamOdds] = quickLog((values[antiTrustWalk] + reverse) / (values[reverseTrustWalk] + reverse))
	}

	row[spamMass], row[mrfHigh] = 1, 1
	if e.spamMass != nil {
		// The trusted part of PageRank grows with the number of good labels, so it
		// is scaled to what all of them give. The walks need no such care.
		row[spamMass] = 1 - e.trustGain*(1-e.spamMass[place])
	}
	if e.mrfLow != nil {
		row[mrfLow], row[mrfHigh] = e.mrfLow[place], e.mrfHigh[place]
	}
	return reached
}
