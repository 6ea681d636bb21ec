package ids

import (
	"bytes"
	"fmt"
	"sync"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// set numbers byte strings in the order of their insertion. It holds no
// pointers but its three slices, so the garbage collector has nothing to scan.
type set struct {
	// slots is an open-addressed table, at most three quarters full. A slot is 0,
	// or the high half of a name's hash above its index plus 1.
	slots   []uint64
	text    []byte
	offsets []int64 // name i is text[offsets[i]:offsets[i+1]]
}

func (s *set) len() int { return max(len(s.offsets)-1, 0) }

func (s *set) name(i uint32) []byte { return s.text[s.offsets[i]:s.offsets[i+1]] }

func (s *set) reset() {
	if s.len() > 0 {
		clear(s.slots)
		s.text, s.offsets = s.text[:0], s.offsets[:1]
	}
}

// insert returns the index of a name, which is s.len() if it is new.
func (s *set) insert(name []byte, hash uint64) uint32 {
	if 4*s.len() >= 3*len(s.slots) {
		s.grow()
	}
	tag, mask := hash>>32, uint64(len(s.slots)-1)
	for at := tag & mask; ; at = (at + 1) & mask {
		switch slot := s.slots[at]; {
		case slot == 0:
			s.text = append(room(s.text, len(name)), name...)
			s.offsets = append(room(s.offsets, 1), int64(len(s.text)))
			s.slots[at] = tag<<32 | uint64(s.len())
			return uint32(s.len() - 1)
		case slot>>32 == tag && bytes.Equal(s.name(uint32(slot)-1), name):
			return uint32(slot) - 1
		}
	}
}

func (s *set) grow() {
	if s.offsets == nil {
		s.offsets = []int64{0}
	}
	old := s.slots
	s.slots = mem.Make[uint64](max(2*len(old), 8))
	mask := uint64(len(s.slots) - 1)
	for _, slot := range old {
		if slot != 0 {
			at := slot >> 32 & mask
			for s.slots[at] != 0 {
				at = (at + 1) & mask
			}
			s.slots[at] = slot
		}
	}
}

// The names are spread over shards by the low bits of their hash. A name's
// provisional id is its index in its shard above the shard's number.
const (
	shardBits  = 8
	shards     = 1 << shardBits
	shardNames = csr.MaxNodes >> shardBits
)

// shard is one part of the names that all goroutines share.
type shard struct {
	sync.Mutex
	set
	// keys orders the names. It holds the least position at which each was seen.
	keys []uint64
}

// publish adds the names of the encoder's batch to the shards, and replaces the
// batch's own ids by provisional ones. Each shard is locked once.
func (e *Encoder) publish() error {
	var starts [shards + 1]int
	for _, hash := range e.hashes {
		starts[hash%shards+1]++
	}
	for s := range shards {
		starts[s+1] += starts[s]
	}
	byShard, next := resize(&e.byShard, len(e.hashes)), starts
	for i, hash := range e.hashes {
		byShard[next[hash%shards]] = uint32(i)
		next[hash%shards]++
	}
	provisional := resize(&e.provisional, len(e.hashes))
	// Goroutines start at different shards, so as not to queue behind each other.
	first, grown := int(e.c.turns.Add(97)), 0
	for turn := range shards {
		s := (first + turn) % shards
		bytes, err := e.publishShard(s, byShard[starts[s]:starts[s+1]], provisional)
		if err != nil {
			return err
		}
		grown += bytes
	}
	Renumber(e.Ends, provisional)
	return e.c.account(int64(grown))
}

// publishShard inserts some of the batch's names, and returns the bytes that the new ones take.
func (e *Encoder) publishShard(number int, names, provisional []uint32) (grown int, err error) {
	s := &e.c.shards[number]
	s.Lock()
	defer s.Unlock()
	for _, i := range names {
		name, position := e.local.name(i), e.position+uint64(i)
		index := s.insert(name, e.hashes[i])
		if int(index) == len(s.keys) {
			s.keys = append(room(s.keys, 1), position)
			grown += len(name) + nameOverhead
		} else if position < s.keys[index] {
			s.keys[index] = position
		}
		provisional[i] = index<<shardBits | uint32(number)
	}
	if s.len() > shardNames {
		return 0, fmt.Errorf("there are too many names: a graph has at most %d nodes", uint32(csr.MaxNodes))
	}
	return grown, nil
}

// room makes space for n more items. Growing by half copies much less than append does, and wastes less than doubling.
func room[T byte | int64 | uint64](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return append(mem.Make[T](len(s) + len(s)/2 + n)[:0], s...)
}

func resize(s *[]uint32, n int) []uint32 {
	if cap(*s) < n {
		*s = make([]uint32, n, 2*n)
	}
	return (*s)[:n]
}
