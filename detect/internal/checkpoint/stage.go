package checkpoint

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/safefile"
)

// A run of many stages saves the outcome of each under a name of its own. That is a
// vector with an entry a node, or a record of any bytes.

func (f *Folder) named(name string) string { return filepath.Join(f.Dir, name+".checkpoint") }

// NoteResumed tells the options' Resumed of a stage that was loaded.
func (f *Folder) NoteResumed(name string) {
	if f.Resumed != nil {
		f.Resumed(f.named(name), 0)
	}
}

// SaveVector saves the values of all processes' nodes.
func (f *Folder) SaveVector(name string, mine []float64) error {
	return f.save(f.named(name), header{Run: f.Run}, mine)
}

// LoadVector returns this process's range of a vector, or nil if it was not saved.
func (f *Folder) LoadVector(name string) ([]float64, error) {
	_, mine, err := f.load(f.named(name))
	return mine, err
}

// SaveRecord saves the leader's bytes.
func (f *Folder) SaveRecord(name string, record []byte) error {
	if !f.Group.Leads() {
		return nil
	}
	return safefile.Write(f.named(name), func(w io.Writer) error {
		e := encoder{w: w}
		if err := e.header(header{Run: f.Run, RecordBytes: len(record)}); err != nil {
			return err
		}
		if err := e.write(record); err != nil {
			return err
		}
		return e.finish()
	})
}

// LoadRecord returns a record to all processes. It is empty if it was not saved.
func (f *Folder) LoadRecord(name string) ([]byte, error) {
	var record []byte
	if f.Group.Leads() {
		var err error
		record, err = f.readRecord(f.named(name))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	return group.Broadcast(f.Group, record)
}

func (f *Folder) readRecord(path string) ([]byte, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	d := newDecoder(path, bytes.NewReader(content))
	line, err := d.header()
	if err != nil {
		return nil, err
	}
	h, err := f.match(path, line)
	if err != nil {
		return nil, err
	}
	if h.RecordBytes < 0 || h.RecordBytes > len(content) {
		return nil, d.damaged()
	}
	record := make([]byte, h.RecordBytes)
	if err := d.read(record); err != nil {
		return nil, err
	}
	return record, d.finish()
}
