package detect

import (
	"encoding/binary"
	"fmt"
	"math"
	"strconv"

	"github.com/linkwinnow/linkwinnow/detect/internal/checkpoint"
	"github.com/linkwinnow/linkwinnow/detect/resume"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
)

// A scan saves what takes long and has a lasting meaning: each walk, each cut, and the
// farms and blocks. The other signals, the fit and the scores are computed again.

// openCheckpoints prepares the folder, if the options name one. The leader passes the
// domains of all nodes. The names of the settings are part of the file format.
func (s *scanner) openCheckpoints(domains []uint32) error {
	if s.Checkpoint == "" {
		return nil
	}
	graphHash, err := checkpoint.ScanHash(s.shard, s.Threads)
	if err != nil {
		return err
	}
	var labelHash uint64
	for _, l := range s.labels {
		labelHash = checkpoint.Mix(labelHash, uint64(l.node), math.Float64bits(l.value), math.Float64bits(l.confidence))
	}
	domainHash, err := group.Total(s.shard.Group, checkpoint.SumOfHashes(s.Threads, len(domains), func(u int) uint64 {
		return checkpoint.Mix(0, uint64(u), uint64(domains[u]))
	}))
	if err != nil {
		return err
	}
	s.saved, err = checkpoint.Open(resume.Options{Dir: s.Checkpoint}, s.shard, []checkpoint.Setting{
		checkpoint.Hashed("another graph", graphHash),
		checkpoint.Hashed("other labels", labelHash),
		checkpoint.Hashed("other names", domainHash),
		checkpoint.Number("the damping factor", *s.Damping),
		checkpoint.Number("the norm of lambda", s.LambdaNorm),
		{Name: "--exact", Value: strconv.FormatBool(s.Exact)},
	})
	return err
}

func (s *scanner) resumed(name string) {
	if s.Resumed != nil {
		s.Resumed(name)
	}
}

// column is one vector that a method gives, and the field that keeps it.
type column struct {
	name   string
	values *[]float64
}

// outcome is the columns that one run of a method adds to some evidence.
type outcome struct {
	*evidence
	columns []column
}

func (e *evidence) outcome(columns ...column) outcome { return outcome{e, columns} }

// file names a column's checkpoint. A fold's has a hash of the fold in its name, so that
// a scan with other folds uses the rest of the folder.
func (o outcome) file(c column) string {
	if o.fold == nil {
		return "scan-" + c.name
	}
	hash := uint64(len(o.fold.hidden))
	for _, u := range o.fold.hidden {
		hash = checkpoint.Mix(hash, uint64(u))
	}
	for _, x := range o.fold.examples {
		hash = checkpoint.Mix(hash, uint64(x.node))
	}
	return fmt.Sprintf("scan-fold-%016x-%s", hash, c.name)
}

// set keeps a vector of the own nodes' values for each column, and saves it.
func (o outcome) set(vectors ...[]float64) (err error) {
	for i, c := range o.columns {
		*c.values, err = o.keep(vectors[i])
		if err == nil && o.saved != nil {
			err = o.save(c)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (o outcome) save(c column) error {
	if o.fold == nil {
		return o.saved.SaveVector(o.file(c), *c.values)
	}
	record, err := binary.Append(nil, binary.LittleEndian, *c.values)
	if err != nil {
		return err
	}
	return o.saved.SaveRecord(o.file(c), record)
}

// load fills the columns from their checkpoints, and reports whether each has one.
func (o outcome) load() (found bool, err error) {
	if o.saved == nil {
		return false, nil
	}
	for _, c := range o.columns {
		*c.values, err = o.loadColumn(c)
		if *c.values == nil || err != nil {
			return false, err
		}
	}
	o.resumed(o.file(o.columns[0]))
	return true, nil
}

func (o outcome) loadColumn(c column) ([]float64, error) {
	if o.fold == nil {
		return o.saved.LoadVector(o.file(c))
	}
	record, err := o.saved.LoadRecord(o.file(c))
	if err != nil || len(record) != 8*len(o.fold.examples) || len(record) == 0 {
		return nil, err
	}
	values := make([]float64, len(o.fold.examples))
	_, err = binary.Decode(record, binary.LittleEndian, values)
	return values, err
}
