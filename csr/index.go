package csr

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"sort"
)

// File is an open .csrz file, of which only the index is in memory. Every block
// is checked as it is read. It is safe for concurrent use.
type File struct {
	r           io.ReaderAt
	trailer     trailer
	rows, names blockList
}

// position is where a block starts, in the file and in the graph.
type position struct {
	offset   int64
	node     int
	item     int64 // the number of arcs, or bytes of names, before it
	checksum uint32
}

// blockList has the positions of consecutive blocks, and then of their end.
type blockList []position

func (l blockList) end() position { return l[len(l)-1] }

// covering returns the blocks that hold the nodes in [lo, hi).
func (l blockList) covering(lo, hi uint32) blockList {
	first := sort.Search(len(l), func(i int) bool { return l[i].node > int(lo) }) - 1
	last := sort.Search(len(l), func(i int) bool { return l[i].node >= int(hi) })
	return l[first : last+1]
}

func damaged(what string) error {
	return fmt.Errorf("%w: %s; copy or import it again", ErrDamaged, what)
}

// Open reads and checks the index of the .csrz file of the given size in r.
func Open(r io.ReaderAt, size int64) (*File, error) {
	f := &File{r: r}
	if err := f.readHeader(size); err != nil {
		return nil, err
	}
	index, err := f.readIndex(size)
	if err != nil {
		return nil, err
	}
	t := f.trailer
	indexStart := size - trailerSize - entrySize*int64(len(index))
	if t.Traits&^allTraits != 0 || t.NameForm > textNames {
		return nil, errors.New("the .csrz file uses a feature of a later release; upgrade, or import the graph again")
	}
	var ok bool
	f.rows, ok = locate(index[:t.RowBlocks], headerSize, indexStart)
	if ok {
		f.names, ok = locate(index[t.RowBlocks:], f.rows.end().offset, indexStart)
	}
	if !ok || f.names.end().offset != indexStart || !f.namesFit() {
		return nil, damaged("its index does not fit its contents")
	}
	return f, nil
}

func (f *File) readHeader(size int64) error {
	head := make([]byte, min(max(size, 0), headerSize))
	if err := f.read(head, 0); err != nil {
		return err
	}
	if n := min(len(head), len(Magic)); n == 0 || string(head[:n]) != Magic[:n] {
		return errors.New("this is not a .csrz file")
	}
	if size < headerSize {
		return damaged("its end is missing")
	}
	if v := binary.LittleEndian.Uint32(head[len(Magic):]); v != version {
		return fmt.Errorf("the .csrz file is of version %d, and this release reads version %d; upgrade, or import the graph again", v, version)
	}
	return nil
}

func (f *File) readIndex(size int64) ([]entry, error) {
	if size < headerSize+trailerSize {
		return nil, damaged("its end is missing")
	}
	tail := make([]byte, trailerSize)
	if err := f.read(tail, size-trailerSize); err != nil {
		return nil, err
	}
	if _, err := binary.Decode(tail, binary.LittleEndian, &f.trailer); err != nil || string(f.trailer.End[:]) != endMagic {
		return nil, damaged("its end is missing")
	}
	blocks := int64(f.trailer.RowBlocks) + int64(f.trailer.NameBlocks)
	if blocks*entrySize > size-headerSize-trailerSize {
		return nil, damaged("its index is longer than the file")
	}
	tail = make([]byte, blocks*entrySize+trailerSize)
	if err := f.read(tail, size-int64(len(tail))); err != nil {
		return nil, err
	}
	if indexChecksum(tail) != f.trailer.Checksum {
		return nil, damaged("its index fails its checksum")
	}
	index := make([]entry, blocks)
	_, err := binary.Decode(tail, binary.LittleEndian, index)
	return index, err
}

// read fills p from the given offset.
func (f *File) read(p []byte, offset int64) error {
	n, err := f.r.ReadAt(p, offset)
	switch {
	case n == len(p):
		return nil
	case errors.Is(err, io.EOF):
		return damaged("its end is missing")
	}
	return err
}

// locate adds up the entries of blocks that lie from offset on and before limit.
// It refuses an entry that claims more than its bytes can hold.
func locate(index []entry, offset, limit int64) (list blockList, ok bool) {
	limit = min(limit, math.MaxInt64/(32*maxExpansion)) // keeps every count of bytes within an int64
	at := position{offset: offset}
	for _, e := range index {
		inFile := e.Size <= uint64(limit-at.offset)
		capacity := e.Size * maxExpansion
		plausible := e.Items <= capacity && e.Items+uint64(e.Nodes) <= capacity // the first test rules out overflow
		validNodes := e.Nodes > 0 && int64(at.node)+int64(e.Nodes) <= MaxNodes
		if !inFile || !plausible || !validNodes {
			return nil, false
		}
		at.checksum = e.Checksum
		list = append(list, at)
		at = position{offset: at.offset + int64(e.Size), node: at.node + int(e.Nodes), item: at.item + int64(e.Items)}
	}
	return append(list, at), true
}

func (f *File) namesFit() bool {
	t, end := f.trailer, f.names.end()
	if t.NameForm == consecutiveNames {
		_, err := namesFor(int64(f.Nodes()), SequentialNames(t.FirstName, f.Nodes()))
		return err == nil && t.NameBlocks == 0
	}
	return t.FirstName == 0 && end.node == f.Nodes() && (t.NameForm == textNames || t.NameForm == numberNames && end.item == 0)
}

// Nodes returns the number of nodes.
func (f *File) Nodes() int { return f.rows.end().node }

// Arcs returns the number of arcs.
func (f *File) Arcs() int64 { return f.rows.end().item }

// Weighted reports whether some arc weighs other than 1.
func (f *File) Weighted() bool { return f.trailer.Traits&hasWeights != 0 }

// HasSelfLoops reports whether some arc joins a node to itself.
func (f *File) HasSelfLoops() bool { return f.trailer.Traits&hasSelfLoops != 0 }

// Split cuts the nodes into so many ranges of about equal work, counting arcs
// and nodes alike. Range i is [bounds[i], bounds[i+1]). It reads only the index,
// so a range may be off by the work of one block: 262,144, plus one row.
func (f *File) Split(parts int) (bounds []uint32) {
	parts = max(parts, 1)
	work := func(p position) float64 { return float64(p.item + int64(p.node)) }
	bounds = make([]uint32, parts+1)
	for p := 1; p < parts && f.Nodes() > 0; p++ {
		goal := work(f.rows.end()) * float64(p) / float64(parts)
		i := sort.Search(len(f.rows)-1, func(i int) bool { return work(f.rows[i]) > goal })
		lo, hi := f.rows[i-1], f.rows[i]
		// Interpolate within the block.
		bounds[p] = uint32(lo.node + int(float64(hi.node-lo.node)*(goal-work(lo))/(work(hi)-work(lo))))
	}
	bounds[parts] = uint32(f.Nodes())
	return bounds
}
