// Package checkpoint saves the scores of a walk while it is solved, or the outcomes of a
// scan's stages, so that a run that was killed can go on from there.
//
// The leader of the group writes one file for all processes, whole or not at all.
// So there is never a mixture of two iterations, only the leader needs the folder,
// and any number of processes can resume.
package checkpoint

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/resume"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/optname"
	"github.com/linkwinnow/linkwinnow/internal/safefile"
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

// save writes a file with a header and the values of all processes' nodes.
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
