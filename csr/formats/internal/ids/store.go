package ids

import (
	"fmt"
	"os"
	"slices"
	"sync"

	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// store keeps batches. Calls of put may run together, and once those are over,
// so may the other calls for different batches.
type store interface {
	put(b batch) error // copies b
	len() int
	interned(i int) bool
	get(i int) (batch, error)
	update(i int, b batch) error // saves the interning of what get returned
	close()
}

// memoryStore carves its batches from slabs large enough for huge pages.
type memoryStore struct {
	mu      sync.Mutex
	batches []batch
	free    [][2]uint32 // the rest of the last slab
	arcs    int         // in all slabs
}

func (s *memoryStore) put(b batch) error {
	const largestSlab = 4 << 20
	ends, n := b.Ends, len(b.Ends)
	b.Weights = slices.Clone(b.Weights)
	s.mu.Lock()
	if n > len(s.free) {
		size := max(n, min(s.arcs, largestSlab))
		// Weights may take as much again.
		if size >= largestSlab/4 {
			if err := mem.Check("reading more arcs", 16*int64(size)); err != nil {
				s.mu.Unlock()
				return fmt.Errorf("%w; import --memory reads a graph of any size", err)
			}
		}
		s.free, s.arcs = mem.Make[[2]uint32](size), s.arcs+size
	}
	b.Ends, s.free = s.free[:n:n], s.free[n:]
	s.batches = append(s.batches, b)
	s.mu.Unlock()
	copy(b.Ends, ends)
	return nil
}

func (s *memoryStore) len() int                    { return len(s.batches) }
func (s *memoryStore) interned(i int) bool         { return s.batches[i].interned }
func (s *memoryStore) get(i int) (batch, error)    { return s.batches[i], nil }
func (s *memoryStore) update(i int, b batch) error { s.batches[i] = b; return nil }
func (s *memoryStore) close()                      { s.batches, s.free = nil, nil }

// fileStore keeps each batch in a temporary file: its ends, then any weights.
type fileStore struct {
	file *os.File

	mu      sync.Mutex
	records []record
	size    int64
}

type record struct {
	offset   int64
	arcs     int
	weighted bool
	position uint64
	interned bool
}

func (s *fileStore) put(b batch) error {
	s.mu.Lock()
	r := record{s.size, len(b.Ends), b.Weights != nil, b.position, b.interned}
	s.records = append(s.records, r)
	s.size += 8 * int64(len(b.Ends)+len(b.Weights))
	s.mu.Unlock()
	return transfer(s.file.WriteAt, r.offset, b.Arcs)
}

func (s *fileStore) get(i int) (batch, error) {
	r := s.records[i]
	b := batch{Arcs{Ends: make([][2]uint32, r.arcs)}, r.position, r.interned}
	if r.weighted {
		b.Weights = make([]float64, r.arcs)
	}
	return b, transfer(s.file.ReadAt, r.offset, b.Arcs)
}

func (s *fileStore) update(i int, b batch) error {
	s.records[i].interned = b.interned
	return transfer(s.file.WriteAt, s.records[i].offset, Arcs{Ends: b.Ends})
}

// transfer reads or writes arcs at an offset.
func transfer(move func([]byte, int64) (int, error), offset int64, a Arcs) error {
	n, err := move(mem.Bytes(a.Ends), offset)
	if err == nil && a.Weights != nil {
		_, err = move(mem.Bytes(a.Weights), offset+int64(n))
	}
	if err != nil {
		return fmt.Errorf("cannot keep the arcs in a temporary file: %w", err)
	}
	return nil
}

func (s *fileStore) len() int            { return len(s.records) }
func (s *fileStore) interned(i int) bool { return s.records[i].interned }
func (s *fileStore) close()              { s.file.Close() }
