package signal

import (
	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// keptWalk is a walk whose scores the signals read. If they are no column of the table, they are
// held as float32, whose rounding is far below the tolerance of a scan that is not exact.
type keptWalk struct {
	backend.Walk
	rounded []float32 // replaces Scores
}

// round replaces the scores of a finished walk by float32.
func (w *keptWalk) round(threads int) {
	w.rounded = mem.Make[float32](len(w.Scores))
	par.Blocks(threads, len(w.Scores), func(lo, hi int) {
		for u := lo; u < hi; u++ {
			w.rounded[u] = float32(w.Scores[u])
		}
	})
	w.Scores = nil
}

// ran reports whether the walk has scores.
func (w *keptWalk) ran() bool { return w.Scores != nil || w.rounded != nil }

// score returns an entry of the walk. It is 0 for a walk that was not run.
func (w *keptWalk) score(place uint32) float64 {
	switch {
	case w.rounded != nil:
		return float64(w.rounded[place])
	case w.Scores != nil:
		return w.Scores[place]
	}
	return 0
}
