package csr

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/internal/par"
)

// These tests make files whose checksums are right, whatever else is not.

func forge(tb testing.TB, blocks []byte, index []entry, t trailer) (*File, error) {
	tb.Helper()
	tail, err := encodeTail(index, t)
	if err != nil {
		tb.Fatal(err)
	}
	file := slices.Concat(header(), blocks, tail)
	return Open(bytes.NewReader(file), int64(len(file)))
}

func testPacker(tb testing.TB) *packer {
	tb.Helper()
	p, err := newPacker(false)
	if err != nil {
		tb.Fatal(err)
	}
	return p
}

func TestAnIndexCannotDictateAnAllocation(t *testing.T) {
	p := testPacker(t)
	p.pack(1, 0, make([]byte, 16<<20))
	bomb := bytes.TrimRight(p.block, "\x00") // without its padding, it unpacks to far more than allowed
	for name, c := range map[string]struct {
		block   []byte
		entry   entry
		trailer trailer
	}{
		"4 billion nodes":   {make([]byte, 100), entry{Nodes: 4e9}, trailer{RowBlocks: 1}},
		"a trillion arcs":   {make([]byte, 100), entry{Nodes: 1, Items: 1e12}, trailer{RowBlocks: 1}},
		"counts that wrap":  {make([]byte, 100), entry{Nodes: 2, Items: math.MaxUint64}, trailer{RowBlocks: 1}},
		"4 billion blocks":  {make([]byte, 100), entry{Nodes: 1}, trailer{RowBlocks: 4e9}},
		"a terabyte stream": {binary.AppendUvarint(nil, 1e12), entry{Nodes: 1}, trailer{RowBlocks: 1}},
		"a bomb":            {bomb, entry{Nodes: 1}, trailer{RowBlocks: 1}},
		"a disguised bomb":  {append([]byte{1}, bomb[4:]...), entry{Nodes: 1}, trailer{RowBlocks: 1}},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		c.entry.Size, c.entry.Checksum = uint64(len(c.block)), checksum(c.block)
		f, err := forge(t, c.block, []entry{c.entry}, c.trailer)
		if err == nil {
			_, err = f.Graph(t.Context(), Options{})
		}
		runtime.ReadMemStats(&after)
		if allocated := after.TotalAlloc - before.TotalAlloc; !errors.Is(err, ErrDamaged) || allocated > 4<<20 {
			t.Errorf("%s: allocated %d bytes and got %v", name, allocated, err)
		}
	}
}

func TestLaterFilesAreNotCalledDamaged(t *testing.T) {
	later := header()
	later[len(Magic)]++
	_, laterVersion := Open(bytes.NewReader(later), int64(len(later)))
	_, laterTrait := forge(t, nil, nil, trailer{Traits: allTraits + 1})
	_, laterNames := forge(t, nil, nil, trailer{NameForm: textNames + 1})
	for i, err := range []error{laterVersion, laterTrait, laterNames} {
		if err == nil || errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), "upgrade") {
			t.Errorf("file %d: %v", i, err)
		}
	}
}

// holedFile is a header, a hole that takes no memory, and a tail.
type holedFile struct {
	tailAt int64
	tail   []byte
}

func (f holedFile) ReadAt(p []byte, offset int64) (int, error) {
	switch {
	case offset == 0:
		return copy(p, header()), nil
	case offset < f.tailAt:
		return 0, errors.New("a read in the hole")
	}
	return copy(p, f.tail[offset-f.tailAt:]), nil
}

func TestCountsBeyond32Bits(t *testing.T) {
	// The last two nodes' block follows 6 GiB of blocks with 20 billion arcs.
	const last = MaxNodes - 1
	var e rowEncoder
	e.encode(Adjacency{Offsets: []int64{0, 2, 4}, Neighbors: []uint32{0, last, 1 << 31, last}}, last-1)
	p := testPacker(t)
	index := []entry{{Size: 5 << 30, Items: 15e9, Nodes: 1e9}, {Size: 1 << 30, Items: 5e9, Nodes: last - 1 - 1e9}, p.pack(2, 4, e.streams[:]...)}
	tail, err := encodeTail(index, trailer{RowBlocks: 3})
	if err != nil {
		t.Fatal(err)
	}
	r := holedFile{headerSize + 6<<30, slices.Concat(p.block, tail)}
	f, err := Open(r, r.tailAt+int64(len(r.tail)))
	if err != nil || f.Nodes() != MaxNodes || f.Arcs() != 20e9+4 {
		t.Fatalf("got %+v, %v", f, err)
	}
	rows, err := f.Rows(t.Context(), last, last+1, Options{})
	if err != nil || !slices.Equal(rows.Row(0), []uint32{1 << 31, last}) {
		t.Errorf("got %v, %v", rows, err)
	}
	// Half the work is 12.147 billion, of the first block's 16.
	if half := f.Split(2)[1]; half/1e6 != 759 {
		t.Errorf("the file splits at node %d", half)
	}
}

func TestOffsetsBeyond32Bits(t *testing.T) {
	const far = 5 << 32
	if hi, full := blockEnd([]int64{far, far + 10, 2 * far, 3 * far}, 0, blockWork); hi != 2 || !full {
		t.Errorf("the block ends at %d", hi)
	}

	s := &scatter{cursors: [][]int64{{far, 1}, {2, far}}, starts: make([]int64, 3)}
	reserve(s.cursors, s.starts)
	if !slices.Equal(s.starts, []int64{0, far + 2, 2*far + 3}) || s.cursors[1][1] != far+3 {
		t.Errorf("buckets start at %v, parts at %v", s.starts, s.cursors)
	}

	var e rowEncoder
	e.encode(Adjacency{Offsets: []int64{0, 3, 6}, Neighbors: []uint32{2, 50, 90, 2, 50, 90}}, 0)
	to := destination{base: far, ends: make([]int64, 2), neighbors: make([]uint32, 6)}
	if !new(rowDecoder).decode(&e.streams, to, 100) || to.ends[1] != far+6 || !slices.Equal(to.row(1), []uint32{2, 50, 90}) {
		t.Errorf("decoded %+v", to)
	}

	rows := Adjacency{Offsets: []int64{0, far, 2 * far, 3 * far, 4 * far}}
	if bounds := par.RowParts(rows.Offsets, 2); !slices.Equal(bounds, []uint32{0, 2, 4}) || rows.Degree(3) != far {
		t.Errorf("the rows split at %v", bounds)
	}
}

// FuzzBlocks feeds the decoders streams that checksums and zstd would keep a
// fuzzer of whole files from reaching. Whatever loads must be a valid graph that
// can be written and loaded again.
func FuzzBlocks(f *testing.F) {
	none := []byte{}
	f.Add(uint8(2), uint8(1), uint8(0), []byte{0, 1, 0, 0}, []byte{2}, none, none, none, none, none)
	f.Add(uint8(3), uint8(4), uint8(5), []byte{0, 2, 1, 1, 1, 1, 0, 0}, []byte{0, 2}, []byte{0}, []byte{1, 2, 3, 4}, none, []byte{1, 1, 0}, []byte("ab"))
	f.Add(uint8(1), uint8(1), uint8(3), []byte{0, 1}, []byte{0}, none, none, []byte{0, 0, 0, 0, 0, 0, 0xe0, 0x3f}, []byte{0x81, 1}, none)
	p := testPacker(f)
	f.Fuzz(func(t *testing.T, nodes, arcs, kind uint8, shape, firsts, gaps, counts, floats, varints, text []byte) {
		end := trailer{RowBlocks: 1, Traits: traits(kind&1) | hasSelfLoops, NameForm: nameForm(kind >> 1)}
		index := []entry{p.pack(int(nodes), int64(arcs), shape, firsts, gaps, counts, floats)}
		blocks := slices.Clone(p.block)
		if end.NameForm != consecutiveNames {
			index, end.NameBlocks = append(index, p.pack(int(nodes), int64(len(text)), varints, text)), 1
			blocks = append(blocks, p.block...)
		}
		file, err := forge(t, blocks, index, end)
		if err != nil {
			return
		}
		g, err := file.Graph(t.Context(), Options{Threads: 1})
		if verdict := file.Verify(t.Context(), Options{Threads: 1}); (err == nil) != (verdict == nil) {
			t.Fatalf("Graph says %v, and Verify says %v", err, verdict)
		}
		if err != nil {
			return
		}
		if _, err := New(t.Context(), g.out, g.names, Options{Threads: 1}); err != nil {
			t.Fatal(err)
		}
		var e rowEncoder
		e.window = compactWindow
		e.encode(g.out, 0)
		again := newAdjacency(g.Nodes(), g.Arcs(), g.Weighted())
		ok := new(rowDecoder).decode(&e.streams, destination{0, 0, again.Offsets[1:], again.Neighbors, again.Weights}, g.Nodes())
		if !ok || !slices.Equal(again.Offsets, g.out.Offsets) || !slices.Equal(again.Neighbors, g.out.Neighbors) || !slices.Equal(again.Weights, g.out.Weights) {
			t.Fatalf("%v came back as %v", g.out, again)
		}
	})
}

// FuzzFile opens any bytes, with the index's checksum put right.
func FuzzFile(f *testing.F) {
	for _, b := range []*Builder{{}, {Nodes: 3}, {Names: TextNames([]string{"a", "b"})}, {Names: NumberNames([]uint64{7})}} {
		var file bytes.Buffer
		if _, _, err := b.Write(f.Context(), &file, WriteOptions{}); err != nil {
			f.Fatal(err)
		}
		f.Add(file.Bytes())
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		var end trailer
		if _, err := binary.Decode(file[max(len(file)-trailerSize, 0):], binary.LittleEndian, &end); err == nil {
			tail := file[max(len(file)-trailerSize-entrySize*(int(end.RowBlocks)+int(end.NameBlocks)), 0):]
			binary.LittleEndian.PutUint32(tail[len(tail)-uncheckedSize:], indexChecksum(tail))
		}
		opened, err := Open(bytes.NewReader(file), int64(len(file)))
		if err != nil {
			return
		}
		if bounds := opened.Split(3); !slices.IsSorted(bounds) || int64(opened.Nodes())+opened.Arcs() > maxExpansion*int64(len(file)) {
			t.Fatalf("%d bytes claim %d arcs and the ranges %v", len(file), opened.Arcs(), bounds)
		}
		if g, err := opened.Graph(t.Context(), Options{Threads: 1}); err == nil && (g.Nodes() != opened.Nodes() || g.Names().Len() != g.Nodes()) {
			t.Fatalf("%d nodes became %d with %d names", opened.Nodes(), g.Nodes(), g.Names().Len())
		}
	})
}

// FuzzVarints compares the fast decoder with the standard library's.
func FuzzVarints(f *testing.F) {
	f.Add([]byte{1, 2, 3, 4, 5, 6, 7, 8, 0x80, 1, 0xff, 0xff, 0xff, 0xff, 0x0f, 0xff, 0xff, 3, 0, 0, 0, 0, 0, 0, 0})
	f.Add([]byte{0xff, 0xff, 0xff, 0xff, 0x10, 0, 0, 0, 0})
	f.Add([]byte{0x80, 0x80, 0x80, 0x80, 0x80, 0, 0, 0, 0})
	f.Add([]byte{0, 0x80})
	f.Fuzz(func(t *testing.T, src []byte) {
		want, valid := []uint32{}, true
		for rest := src; len(rest) > 0 && valid; {
			x, size := binary.Uvarint(rest)
			valid = size > 0 && size <= binary.MaxVarintLen32 && x <= math.MaxUint32
			want, rest = append(want, uint32(x)), rest[max(size, 0):]
		}
		if got, ok := decodeVarints(nil, src); ok != valid || ok && !slices.Equal(got, want) {
			t.Fatalf("got %v, %v; want %v, %v", got, ok, want, valid)
		}
	})
}
