package backend

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/gob"
	"fmt"

	"github.com/linkwinnow/linkwinnow/detect/internal/checkpoint"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// structuresFile names the checkpoint of the Structures.
const structuresFile = "scan-structures"

// WithCheckpoints returns a backend that saves each walk, the cut and the structures in a folder
// as they are finished, and takes from there those that it finds.
func WithCheckpoints(b Backend, folder *checkpoint.Folder) Backend {
	return &checkpointed{Backend: b, folder: folder}
}

// HasBegun reports whether a folder holds the first stage of a scan with the folder's own settings.
func HasBegun(folder *checkpoint.Folder) bool {
	pageRank, err := folder.LoadVector("scan-pagerank")
	return err == nil && pageRank != nil
}

type checkpointed struct {
	Backend
	folder *checkpoint.Folder
	// unconverged is set once a walk has fallen short of its tolerance. Nothing more is saved
	// then, as a checkpoint would pass its scores off as converged.
	unconverged bool
}

func (b *checkpointed) Walk(ctx context.Context, direction Direction, walks []*Walk, done func(*Walk) error) error {
	var missing []*Walk
	for _, w := range walks {
		found, err := b.load(w.Sample, w.columns())
		if found {
			w.Status = krylov.Converged
			err = done(w)
		} else {
			missing = append(missing, w)
		}
		if err != nil {
			return err
		}
	}
	return b.Backend.Walk(ctx, direction, missing, func(w *Walk) error {
		b.unconverged = b.unconverged || w.Status != krylov.Converged
		if err := b.save(w.Sample, w.columns()); err != nil {
			return err
		}
		return done(w)
	})
}

// Cut saves only the cut of all labels.
func (b *checkpointed) Cut(ctx context.Context, sample *Sample, labels, confidences []float64) (cut Cut, err error) {
	if sample != nil {
		return b.Backend.Cut(ctx, sample, labels, confidences)
	}
	if found, err := b.load(nil, cut.columns()); found || err != nil {
		return cut, err
	}
	cut, err = b.Backend.Cut(ctx, nil, labels, confidences)
	if err != nil {
		return cut, err
	}
	return cut, b.save(nil, cut.columns())
}

func (b *checkpointed) Structures(ctx context.Context, pageRank []float64, domains []uint32) (found Structures, err error) {
	record, err := b.folder.LoadRecord(structuresFile)
	if err != nil {
		return found, err
	}
	if len(record) > 0 && !b.Shard().Group.Leads() {
		return found, nil
	}
	if len(record) > 0 {
		if err := gob.NewDecoder(bytes.NewReader(record)).Decode(&found); err != nil {
			return found, fmt.Errorf("the farms in the checkpoint folder %s cannot be read (%w); remove it to start afresh", b.folder.Dir, err)
		}
		b.folder.NoteResumed(structuresFile)
		return found, nil
	}
	found, err = b.Backend.Structures(ctx, pageRank, domains)
	if err != nil || b.unconverged {
		return found, err
	}
	var encoded bytes.Buffer
	if err := gob.NewEncoder(&encoded).Encode(found); err != nil {
		return found, err
	}
	return found, b.folder.SaveRecord(structuresFile, encoded.Bytes())
}

// fileName has the key of a sample in it, so that a scan with other folds uses the rest of the folder.
func fileName(sample *Sample, c column) string {
	if sample == nil {
		return "scan-" + c.name
	}
	return fmt.Sprintf("scan-fold-%016x-%s", sample.Key, c.name)
}

func (b *checkpointed) save(sample *Sample, columns []column) (err error) {
	for i := 0; i < len(columns) && err == nil && !b.unconverged; i++ {
		name, values := fileName(sample, columns[i]), *columns[i].values
		if sample == nil {
			err = b.folder.SaveVector(name, values)
			continue
		}
		record, _ := binary.Append(nil, binary.LittleEndian, values) // It fails only for a type without a fixed size.
		err = b.folder.SaveRecord(name, record)
	}
	return err
}

// load fills the columns from their checkpoints, and reports whether each has one.
func (b *checkpointed) load(sample *Sample, columns []column) (found bool, err error) {
	for _, c := range columns {
		*c.values, err = b.loadColumn(sample, c)
		if *c.values == nil || err != nil {
			return false, err
		}
	}
	b.folder.NoteResumed(fileName(sample, columns[0]))
	return true, nil
}

func (b *checkpointed) loadColumn(sample *Sample, c column) ([]float64, error) {
	if sample == nil {
		return b.folder.LoadVector(fileName(sample, c))
	}
	record, err := b.folder.LoadRecord(fileName(sample, c))
	if err != nil || len(record) != 8*len(sample.Nodes) || len(record) == 0 {
		return nil, err
	}
	values := make([]float64, len(sample.Nodes))
	_, err = binary.Decode(record, binary.LittleEndian, values)
	return values, err
}
