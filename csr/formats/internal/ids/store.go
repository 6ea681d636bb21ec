package ids

import (
	"fmt"
	"os"
	"sync"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/optname"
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

// memoryStore keeps batches in slabs.
type memoryStore struct {
	mu      sync.Mutex
	batches []batch
	ends    slabs[[2]uint32]
	weights slabs[float64]
}

// slabs hands out the parts of allocations that grow large enough for huge pages.
type slabs[T [2]uint32 | float64] struct {
	free  []T // the rest of the last one
	total int
}

func (s *slabs[T]) carve(n int) (part []T, err error) {
	const largest = 4 << 20
	if n == 0 {
		return nil, nil
	}
	if n > len(s.free) {
		size := max(n, min(s.total, largest))
		if size >= largest/4 {
			if err := mem.Check("reading more arcs", 8*int64(size)); err != nil {
				return nil, fmt.Errorf("%w; %v reads a graph of any size", err, optname.ImportWithLimit)
			}
		}
		s.free, s.total = mem.Make[T](size), s.total+size
	}
	part, s.free = s.free[:n:n], s.free[n:]
	return part, nil
}

func (s *memoryStore) put(b batch) (err error) {
	kept := b
	s.mu.Lock()
	kept.Ends, err = s.ends.carve(len(b.Ends))
	if err == nil {
		kept.Weights, err = s.weights.carve(len(b.Weights))
		s.batches = append(s.batches, kept)
	}
	s.mu.Unlock()
	copy(kept.Ends, b.Ends)
	copy(kept.Weights, b.Weights)
	return err
}

func (s *memoryStore) len() int                    { return len(s.batches) }
func (s *memoryStore) interned(i int) bool         { return s.batches[i].interned }
func (s *memoryStore) get(i int) (batch, error)    { return s.batches[i], nil }
func (s *memoryStore) update(i int, b batch) error { s.batches[i] = b; return nil }
func (s *memoryStore) close()                      { *s = memoryStore{} }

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
	r := record{s.size, len(b.Ends), len(b.Weights) > 0, b.position, b.interned}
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
	if err == nil && len(a.Weights) > 0 {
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
