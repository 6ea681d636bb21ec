package walk

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// Problem has the fields of rank.Problem, which converts to it. Its enumerations are
// type parameters because this package lies below rank.
type Problem[Method, Dangling ~uint8] struct {
	Graph      *csr.Graph // not used here
	Method     Method
	Damping    *float64
	Dangling   Dangling
	Labels     []float64
	Confidence []float64
	Teleport   []float64
	Start      []float64
	Demotion   []float64
}

// Options has the fields of rank.Options, which converts to it.
type Options[Solver ~uint8] struct {
	Solver        Solver
	Tolerance     float64
	MaxIterations int
	FixedSteps    bool
	Shadow        int
	SpareMemory   int64
	Observe       Observer
	Threads       int
	Progress      func(stage string, done, total int64)
}

// Observer is the type of rank.Options.Observe.
type Observer = func(iteration int, snapshot func() []float64) error

// The values of rank.SpamMass and rank.Uniform. Kind has the other methods.
const (
	spamMass = 3
	uniform  = 1
)

// Walk is one stationary vector to find.
type Walk struct {
	Settings
	Seeds   Seeds
	Start   []float64
	Observe Observer
	// Sample, unless it is nil, lists the only own nodes whose scores are wanted, in ascending
	// order. It is for Series.Solve, with the setting Listed.
	Sample []uint32
}

// Backward reports whether the walk goes against the arcs.
func (w Walk) Backward() bool { return w.Seeds.Kind == AtBad }

// SettingsOf returns the settings of a problem's walks, with the defaults and unchecked.
func SettingsOf[M, D, S ~uint8](p Problem[M, D], o Options[S]) Settings {
	return Settings{
		Solver:        Solver(o.Solver),
		Damping:       *cmp.Or(p.Damping, new(option.DefaultDamping)),
		Uniform:       p.Dangling == uniform,
		Demoted:       p.Demotion != nil,
		Tolerance:     cmp.Or(o.Tolerance, option.DefaultRankTolerance),
		MaxIterations: o.MaxIterations,
		FixedSteps:    o.FixedSteps,
		Shadow:        cmp.Or(o.Shadow, option.DefaultRankShadow),
		Threads:       o.Threads,
		Progress:      o.Progress,
	}
}

// Plan checks a problem whose slices are for so many nodes. It returns one walk, or
// for spam mass that of PageRank and then that of TrustRank.
func Plan[M, D, S ~uint8](p Problem[M, D], o Options[S], nodes int) ([]Walk, error) {
	for i, values := range [][]float64{p.Labels, p.Confidence, p.Teleport, p.Start, p.Demotion} {
		if values != nil && len(values) != nodes {
			kinds := []string{"labels", "confidences", "teleport weights", "starting scores", "demotions"}
			return nil, fmt.Errorf("there are %d %s for %d nodes", len(values), kinds[i], nodes)
		}
	}
	s := SettingsOf(p, o)
	if err := cmp.Or(
		option.CheckEnum(o.Solver, S(IDR), "a solver"),
		option.CheckEnum(p.Dangling, uniform, "a rule for dangling nodes"),
		s.check(),
		option.CheckEnum(p.Method, spamMass, "a method"),
	); err != nil {
		return nil, err
	}
	walkOf := func(kind Kind) Walk {
		seeds := Seeds{Kind: kind, Teleport: p.Teleport, Demotion: p.Demotion}
		if kind != Anywhere {
			seeds.Labels, seeds.Confidence = p.Labels, p.Confidence
		}
		return Walk{Settings: s, Seeds: seeds, Start: p.Start, Observe: o.Observe}
	}
	switch {
	case s.Demoted && (p.Method == spamMass || Kind(p.Method) == AtBad):
		return nil, errors.New("demotion would make spam look less like spam to AntiTrustRank and spam mass; it is for PageRank and TrustRank")
	case p.Method != spamMass:
		return []Walk{walkOf(Kind(p.Method))}, nil
	case p.Start != nil || o.Observe != nil:
		return nil, errors.New("spam mass is a ratio of two walks, so it cannot start or resume from earlier scores")
	}
	return []Walk{walkOf(Anywhere), walkOf(AtGood)}, nil
}
