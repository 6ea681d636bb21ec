package backend

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/field"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/walk"
	"github.com/linkwinnow/linkwinnow/internal/cut"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// The tolerances of the walks and of the cut, unless Settings.Exact is set. The signals need no more.
const (
	walkTolerance = 1e-5
	cutTolerance  = 0.01
)

// solvers runs the walks and the cut, which work on any shard.
type solvers struct {
	shard    *shard.Shard
	settings Settings
}

func (b solvers) Shard() *shard.Shard { return b.shard }
func (b solvers) Settings() Settings  { return b.settings }

func (b solvers) Walk(ctx context.Context, direction Direction, walks []*Walk, done func(*Walk) error) error {
	if b.shard.Nodes == 0 || len(walks) == 0 {
		return ctx.Err()
	}
	settings := walk.Settings{Damping: b.settings.Damping, Tolerance: walkTolerance, Listed: true, Threads: b.settings.Threads, Progress: b.settings.Progress}
	if b.settings.Exact {
		settings.Tolerance = option.DefaultRankTolerance
	}
	series, err := walk.NewSeries(ctx, b.shard, direction == Backward, len(walks), mostVectors(walks), settings)
	if err != nil {
		return err
	}
	for together := range slices.Chunk(walks, series.Together) {
		last := together[len(together)-1] == walks[len(walks)-1]
		if err := b.walkTogether(ctx, series, together, last, done); err != nil {
			return err
		}
		mem.Dropped(series.Garbage())
	}
	return nil
}

// mostVectors returns the most vectors of float64, with an entry for every own node, that
// the results take while the walks run one by one.
func mostVectors(walks []*Walk) int {
	const whole = 2 // halves of a vector
	var held, most int
	for _, w := range walks {
		if w.Sample == nil {
			most = max(most, held+whole)
			held += [...]int{KeepsAll: whole, KeepsRounded: 1, KeepsNone: 0}[w.Keeps] + whole*(len(w.columns())-1)
		} else {
			most = max(most, held)
		}
	}
	return (most + 1) / whole
}

// walkTogether solves some walks at once. After the last ones it makes room for what is derived from their scores.
func (b solvers) walkTogether(ctx context.Context, series *walk.Series, walks []*Walk, last bool, done func(*Walk) error) error {
	planned := make([]walk.Walk, len(walks))
	for i, w := range walks {
		planned[i] = walk.Walk{Seeds: w.Seeds, Sample: b.ownPart(w.Sample)}
	}
	solved, err := series.Solve(ctx, planned)
	if err != nil {
		return err
	}
	if last {
		series.DropLayout()
		mem.Dropped(4 * b.shard.Graph.Arcs())
	}
	for i, w := range walks {
		w.Scores, w.Status = solved[i].Scores, solved[i].Status
		if w.PageRank != nil {
			w.SpamMass, err = series.SpamMassOf(w.PageRank.Scores, planned[i].Sample, solved[i])
			if err != nil {
				return err
			}
		}
		solved[i].Scores = nil // The caller may drop them.
		if err := b.poolSample(w); err != nil {
			return err
		}
		if err := done(w); err != nil {
			return err
		}
	}
	return nil
}

func (b solvers) Cut(ctx context.Context, _ *Sample, labels, confidences []float64) (Cut, error) {
	opts := cut.Options{Threads: b.settings.Threads, Progress: b.settings.Progress}
	if !b.settings.Exact {
		opts.Tolerance = cutTolerance
	}
	low, high, err := field.Scores(ctx, b.shard, labels, confidences, b.settings.LambdaNorm, opts)
	mem.Dropped(cutBytesPerNode * int64(b.shard.Len()))
	return Cut{low, high}, err
}

// column is one vector that a method gives, and the name of its checkpoint.
type column struct {
	name   string
	values *[]float64
}

func (w *Walk) columns() []column {
	if w.PageRank == nil {
		return []column{{w.Name, &w.Scores}}
	}
	return []column{{w.Name, &w.Scores}, {"spam_mass", &w.SpamMass}}
}

func (c *Cut) columns() []column { return []column{{"mrf_low", &c.Low}, {"mrf_high", &c.High}} }

// ownPart returns the local numbers of a sample's own nodes. It returns nil only for no sample.
func (b solvers) ownPart(sample *Sample) []uint32 {
	if sample == nil {
		return nil
	}
	own := []uint32{}
	for _, u := range sample.Nodes {
		if b.shard.Owns(u) {
			own = append(own, u-b.shard.First())
		}
	}
	return own
}

// poolSample gives a walk that has a sample the values of all processes.
func (b solvers) poolSample(w *Walk) (err error) {
	for _, c := range w.columns() {
		if w.Sample != nil && err == nil {
			*c.values, err = shard.Pool(b.shard, *c.values)
		}
	}
	return err
}
