package input

import (
	"errors"
	"fmt"
	"os"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// Need returns the bytes that some work takes on a graph of the given size. The libraries
// state theirs in functions called Memory, and docs/sizing.md lists them.
type Need func(nodes, arcs int64, weighted bool) int64

// Linear returns a need from the bytes per node, the bytes per arc, and the extra bytes per weighted arc.
func Linear(node, arc, weight int64) Need {
	return func(nodes, arcs int64, weighted bool) int64 {
		if weighted {
			return node*nodes + (arc+weight)*arcs
		}
		return node*nodes + arc*arcs
	}
}

// WithVectors adds vectors of one float64 per node to a need, such as those that a verb reads from files.
func WithVectors(need Need, vectors int64) Need {
	return func(nodes, arcs int64, weighted bool) int64 { return need(nodes, arcs, weighted) + 8*vectors*nodes }
}

// What a graph takes without its names: once it is in memory, and at the peak of building
// it anew because a reading flag changes it.
var (
	loaded   = Linear(16, 8, 16)
	building = Linear(16, 14, 16)
)

// File is a .csrz file of which only the index has been read.
type File struct {
	*csr.File
	Path string
	// Spare is the memory that is left beside the StreamedNeed of a file that is streamed.
	Spare int64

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

// bytes returns what a need comes to for this graph, and 0 for nil.
func (f *File) bytes(need Need) int64 {
	if need == nil {
		return 0
	}
	return need(int64(f.Nodes()), f.Arcs(), f.Weighted() && !f.reader.Unweighted)
}

// dropsSelfLoops reports whether the file has self-loops that the flags leave out.
func (f *File) dropsSelfLoops() bool { return f.HasSelfLoops() && !f.reader.KeepSelfLoops }

// loadedBytes returns the peak memory of the loaded graph with a verb's need. It is 0
// if the index does not tell the size of the graph that the reading flags make.
func (f *File) loadedBytes(need Need) int64 {
	r := f.reader
	if r.Fold != formats.NoFold || r.Vertices != "" {
		return 0
	}
	peak := loaded
	if f.dropsSelfLoops() || r.Undirected || r.Unweighted && f.Weighted() {
		peak = building
	}
	return f.NameBytes() + max(f.bytes(peak), f.bytes(loaded)+f.bytes(need))
}

// check is mem.Check for the verb, which works in the given manner.
func (f *File) check(manner string, bytes int64) error {
	work := fmt.Sprintf("%s of %s (%s, %s)%s", f.reader.job.Verb(), f.Path, human.Plural(f.Nodes(), "node"), human.Plural(f.Arcs(), "arc"), manner)
	return mem.Check(work, bytes)
}

// fits reports whether a graph fits in memory with the verb's Need, as far as is known
// before it is read.
func (r *Reader) fits(path string) bool {
	f, _ := r.index(path) // the readers say what is wrong with any other input
	if f == nil {
		return true
	}
	defer f.Close()
	return f.check("", f.loadedBytes(r.Need)) == nil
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
