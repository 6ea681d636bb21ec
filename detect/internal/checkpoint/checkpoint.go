// Package checkpoint saves the scores of a walk while it is solved, or the outcomes of a
// scan's stages, so that a run that was killed can go on from there.
//
// The leader of the group writes one file for all processes, whole or not at all.
// So there is never a mixture of two iterations, only the leader needs the folder,
// and any number of processes can resume.
package checkpoint

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/walk"
	"github.com/linkwinnow/linkwinnow/detect/resume"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/optname"
	"github.com/linkwinnow/linkwinnow/internal/safefile"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// Folder holds the checkpoints of one run. Its methods are collective.
type Folder struct {
	resume.Options
	// Run lists the settings that a saved run must match.
	Run []Setting

	Group *group.Group
	// Process q owns the nodes in [Bounds[q], Bounds[q+1]).
	Bounds []uint32
}

// Open returns the folder that the options name, for a run with the given settings on a shard
// or its outline. The leader makes it if need be.
func Open(opts resume.Options, s *shard.Shard, run []Setting) (*Folder, error) {
	if s.Group.Leads() {
		if err := os.MkdirAll(opts.Dir, 0o777); err != nil {
			return nil, err
		}
	}
	return &Folder{Options: opts, Run: run, Group: s.Group, Bounds: s.Bounds}, nil
}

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

func (f *Folder) save(path string, h header, mine []float64) error {
	turns := group.InTurn(f.Group, mine)
	if !f.Group.Leads() {
		return group.Follow(turns)
	}
	return safefile.Write(path, func(w io.Writer) error {
		e := encoder{w: w}
		if err := e.header(h); err != nil {
			return err
		}
		for scores, err := range turns {
			if err == nil {
				err = e.scores(scores)
			}
			if err != nil {
				return err
			}
		}
		return e.finish()
	})
}

// load returns a file's header and this process's scores, which are nil if there
// is no file.
func (f *Folder) load(path string) (h header, scores []float64, err error) {
	var (
		d    *decoder
		line []byte
	)
	if f.Group.Leads() {
		switch file, err := os.Open(path); {
		case err == nil:
			defer file.Close()
			d = newDecoder(path, file)
			line, err = d.header()
			if err != nil {
				return h, nil, err
			}
		case !errors.Is(err, fs.ErrNotExist):
			return h, nil, err
		}
	}
	line, err = group.Broadcast(f.Group, line)
	if err != nil || len(line) == 0 {
		return h, nil, err
	}
	h, err = f.match(path, line)
	if err != nil {
		return h, nil, err
	}
	bounds := f.Bounds
	scores, err = group.Deal(f.Group, func(q int) ([]float64, error) { return d.scores(int(bounds[q+1] - bounds[q])) })
	if err == nil && f.Group.Leads() {
		err = d.finish()
	}
	return h, scores, err
}

// match decodes a file's header, and refuses it unless it is of this run.
func (f *Folder) match(path string, line []byte) (h header, err error) {
	if err := json.Unmarshal(line, &h); err != nil {
		return h, err
	}
	if what, found := difference(h.Run, f.Run); found {
		return h, fmt.Errorf("the checkpoint %s is of a run with %s; remove it, or give %v another folder", path, respell(what), optname.Checkpoint)
	}
	return h, nil
}
