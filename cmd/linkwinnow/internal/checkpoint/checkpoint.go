// Package checkpoint saves the scores of a walk while it is solved, so that a run
// that was killed can go on from there.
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

	"github.com/linkwinnow/linkwinnow/detect/cluster"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/safefile"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// Options are the settings of Open.
type Options struct {
	// Dir is the folder of the checkpoints, which must exist for the leader.
	Dir string
	// Every is the least time between two of them; 0 saves each iteration.
	Every time.Duration
	// Resumed, when set, is told of each file that a walk goes on from.
	Resumed func(path string, iterations int)
}

// Folder holds the checkpoints of one run.
type Folder struct {
	opts   Options
	owners cluster.Ownership
	method rank.Method
	run    []setting
}

// Open prepares to save the walks of a problem, as a cluster.Walker takes it. Like
// the solver that Wrap returns, it is collective.
func Open(part *cluster.Part, p rank.Problem, solving rank.Options, opts Options) (*Folder, error) {
	run, err := describe(part, p, solving)
	return &Folder{opts, part.Ownership, p.Method, run}, err
}

// path returns the file of a walk. Every run starts with the same one, so that any
// other run in the folder is noticed at once.
func (f *Folder) path(walk rank.Method) string {
	if f.method == rank.SpamMass && walk == rank.PageRank {
		return filepath.Join(f.opts.Dir, "rank-2.checkpoint")
	}
	return filepath.Join(f.opts.Dir, "rank.checkpoint")
}

// Wrap returns a solver that resumes from the folder and saves to it. The last
// checkpoint of a walk is its answer, and stays.
func (f *Folder) Wrap(solve cluster.Solver) cluster.Solver {
	return func(ctx context.Context, p rank.Problem, opts rank.Options) (rank.Result, error) {
		path := f.path(p.Method)
		saved, scores, err := f.load(path)
		if err != nil {
			return rank.Result{}, err
		}
		done, limit := saved.Iterations, opts.MaxIterations
		if scores != nil {
			p.Start = scores
			if f.opts.Resumed != nil {
				f.opts.Resumed(path, done)
			}
		}
		if end := saved.Outcome; end != nil && (end.Status != krylov.IterationLimit || limit > 0 && done >= limit) {
			return rank.Result{Scores: scores, Status: end.Status, Iterations: done, ErrorBound: end.ErrorBound}, nil
		}
		if limit > 0 {
			opts.MaxIterations = max(limit-done, 1)
		}

		opts.Observe = f.observer(path, done, limit)
		res, err := solve(ctx, p, opts)
		if err != nil {
			return res, err
		}
		res.Iterations += done
		return res, f.save(path, header{f.run, res.Iterations, &outcome{res.Status, res.ErrorBound}}, res.Scores)
	}
}

// observer returns the Observe of a walk that has so many iterations behind it. It
// skips the last one allowed, from which there would be no step left to take.
func (f *Folder) observer(path string, done, limit int) func(int, func() []float64) error {
	last := time.Now()
	return func(iteration int, snapshot func() []float64) error {
		if due, err := f.owners.Group.Decide(time.Since(last) >= f.opts.Every && done+iteration != limit); !due {
			return err
		}
		scores := snapshot()
		defer mem.Dropped(8 * int64(len(scores)))
		err := f.save(path, header{Run: f.run, Iterations: done + iteration}, scores)
		last = time.Now()
		return err
	}
}

func (f *Folder) save(path string, h header, mine []float64) error {
	turns := cluster.InTurn(f.owners.Group, mine)
	if !f.owners.Group.Leads() {
		return cluster.Follow(turns)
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
		group = f.owners.Group
		d     *decoder
		line  []byte
	)
	if group.Leads() {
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
	line, err = cluster.Broadcast(group, line)
	if err != nil || len(line) == 0 {
		return h, nil, err
	}
	if err := json.Unmarshal(line, &h); err != nil {
		return h, nil, err
	}
	if what, found := difference(h.Run, f.run); found {
		return h, nil, fmt.Errorf("the checkpoint %s is of a run with %s; remove it, or give --checkpoint another folder", path, what)
	}
	bounds := f.owners.Bounds
	scores, err = cluster.Deal(group, func(q int) ([]float64, error) { return d.scores(int(bounds[q+1] - bounds[q])) })
	if err == nil && group.Leads() {
		err = d.finish()
	}
	return h, scores, err
}
