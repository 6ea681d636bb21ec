package input

import (
	"errors"
	"fmt"
	"os"

	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/cli"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// Need is an amount of memory that grows with a graph, as docs/sizing.md lists them.
type Need struct {
	Node   int64 // bytes a node
	Arc    int64 // bytes an arc
	Weight int64 // more bytes an arc if the graph has weights
}

// What a graph takes without its names: once it is in memory, at the peak of loading it
// as it is stored, and at the peak of building it anew because a reading flag changes it.
var (
	loaded   = Need{Node: 16, Arc: 8, Weight: 16}
	loading  = Need{Node: 16, Arc: 10, Weight: 16}
	building = Need{Node: 16, Arc: 14, Weight: 16}
)

// File is a .csrz file of which only the index has been read.
type File struct {
	*csr.File
	Path string

	reader *Reader
	handle *os.File
}

// errNoIndex is for an input that is not a plain .csrz file.
var errNoIndex = errors.New("not a .csrz file")

// index opens a graph if it is a plain .csrz file with a sound index.
func (r *Reader) index(path string) (*File, error) {
	if path == "-" || r.Format != formats.Auto && r.Format != formats.CSRZ {
		return nil, errNoIndex
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, cli.CannotOpen(path, err)
	}
	if !info.Mode().IsRegular() {
		return nil, errNoIndex
	}
	handle, err := os.Open(path)
	if err != nil {
		return nil, cli.CannotOpen(path, err)
	}
	magic := make([]byte, len(csr.Magic))
	if _, err := handle.ReadAt(magic, 0); err != nil || string(magic) != csr.Magic {
		handle.Close()
		return nil, errNoIndex
	}
	index, err := csr.Open(handle, info.Size())
	if err != nil {
		handle.Close()
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return &File{File: index, Path: path, reader: r, handle: handle}, nil
}

// Close closes the file.
func (f *File) Close() error { return f.handle.Close() }

// bytes returns what a need comes to for this graph.
func (f *File) bytes(need Need) int64 {
	arc := need.Arc
	if f.Weighted() && !f.reader.Unweighted {
		arc += need.Weight
	}
	return need.Node*int64(f.Nodes()) + arc*f.Arcs()
}

// dropsSelfLoops reports whether the file has self-loops that the flags leave out.
func (f *File) dropsSelfLoops() bool { return f.HasSelfLoops() && !f.reader.KeepSelfLoops }

// loadedBytes returns the peak memory of the loaded graph with what a verb adds. It is 0
// if the index does not tell the size of the graph that the reading flags make.
func (f *File) loadedBytes(added Need) int64 {
	r := f.reader
	if r.Fold != formats.NoFold || r.Vertices != "" {
		return 0
	}
	peak := loading
	if f.dropsSelfLoops() || r.Undirected || r.Unweighted && f.Weighted() {
		peak = building
	}
	return f.NameBytes() + max(f.bytes(peak), f.bytes(loaded)+f.bytes(added))
}

// check is mem.Check for the verb, which works in the given manner.
func (f *File) check(manner string, bytes int64) error {
	work := fmt.Sprintf("%s of %s (%s, %s)%s", f.reader.job.Verb(), f.Path, human.Plural(f.Nodes(), "node"), human.Plural(f.Arcs(), "arc"), manner)
	return mem.Check(work, bytes)
}

// Fits reports whether a graph fits in memory with what a verb adds, as far as is known
// before it is read.
func (r *Reader) Fits(path string, added Need) bool {
	f, _ := r.index(path) // the readers say what is wrong with any other input
	if f == nil {
		return true
	}
	defer f.Close()
	return f.check("", f.loadedBytes(added)) == nil
}

// notableNeed is the least memory of which the user is told beforehand.
const notableNeed = 256 << 20

// checkMemory refuses a .csrz file that does not fit in memory with the verb's Need.
func (r *Reader) checkMemory(paths []string) error {
	if len(paths) != 1 {
		return nil
	}
	f, _ := r.index(paths[0]) // the readers say what is wrong with any other input
	if f == nil {
		return nil
	}
	defer f.Close()
	need := f.loadedBytes(r.Need)
	if err := f.check("", need); err != nil {
		return err
	}
	if need >= notableNeed {
		r.job.Note("%s: loading it whole; %s needs about %v", f.Path, r.job.Verb(), mem.Size(need))
	}
	return nil
}
