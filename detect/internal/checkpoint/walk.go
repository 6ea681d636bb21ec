package checkpoint

import (
	"context"
	"fmt"
	"path/filepath"
	"time"

	"github.com/linkwinnow/linkwinnow/detect/internal/walk"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// path returns the file of a run's walk, counted from 0. Every run starts with the
// same file, so that any other run in the folder is noticed at once.
func (f *Folder) path(index int) string {
	if index > 0 {
		return filepath.Join(f.Dir, fmt.Sprintf("rank-%d.checkpoint", index+1))
	}
	return filepath.Join(f.Dir, "rank.checkpoint")
}

// Solve solves the run's walk of the given index. It resumes from the folder and
// saves to it. The last checkpoint of a walk is its answer, and stays.
// A nil Folder only solves.
func (f *Folder) Solve(ctx context.Context, index int, series *walk.Series, w walk.Walk) (walk.Result, error) {
	if f == nil {
		return series.SolveOne(ctx, w)
	}
	path := f.path(index)
	saved, scores, err := f.load(path)
	if err != nil {
		return walk.Result{}, err
	}
	done, limit := saved.Iterations, w.MaxIterations
	if scores != nil {
		w.Start = scores
		if f.Resumed != nil {
			f.Resumed(path, done)
		}
	}
	if end := saved.Outcome; end != nil && (end.Status != krylov.IterationLimit || limit > 0 && done >= limit) {
		return walk.Result{Scores: scores, Status: end.Status, Iterations: done, ErrorBound: end.ErrorBound}, nil
	}
	if limit > 0 {
		w.MaxIterations = max(limit-done, 1)
	}

	w.Observe = f.observer(path, done, limit, w.Observe)
	res, err := series.SolveOne(ctx, w)
	if err != nil {
		return res, err
	}
	res.Iterations += done
	return res, f.save(path, header{Run: f.Run, Iterations: res.Iterations, Outcome: &outcome{res.Status, res.ErrorBound}}, res.Scores)
}

// observer returns the Observe of a walk that has so many iterations behind it. It
// skips the last one allowed, from which there would be no step left to take.
// The caller's own observer, if any, goes first.
func (f *Folder) observer(path string, done, limit int, inner walk.Observer) walk.Observer {
	last := time.Now()
	return func(iteration int, snapshot func() []float64) error {
		if inner != nil {
			if err := inner(done+iteration, snapshot); err != nil {
				return err
			}
		}
		if due, err := f.Group.Decide(time.Since(last) >= f.Every && done+iteration != limit); !due {
			return err
		}
		scores := snapshot()
		defer mem.Dropped(8 * int64(len(scores)))
		err := f.save(path, header{Run: f.Run, Iterations: done + iteration}, scores)
		last = time.Now()
		return err
	}
}
