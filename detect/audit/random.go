package audit

import (
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/checkpoint"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// purpose is what a hash is used for. Each purpose hashes a name differently, so that the draws are independent.
type purpose uint64

const (
	forTies purpose = iota + 1
	forPilot
	forStrata
	forSample
	forQuestions
)

// randomizer gives each node a random key for each purpose. The key depends only on the seed and the node's name.
type randomizer struct {
	names *csr.Names
	seed  uint64
}

func (r randomizer) start(why purpose) uint64 { return checkpoint.Mix(0, r.seed, uint64(why)) }

// hasher returns a function that hashes a node's name. It serves one goroutine.
func (r randomizer) hasher(why purpose) func(u uint32) uint64 {
	start, name := r.start(why), []byte(nil)
	return func(u uint32) uint64 {
		name = r.names.Append(name[:0], u)
		hash, word := start, uint64(0)
		for i, b := range name {
			word = word<<8 | uint64(b)
			if i%8 == 7 {
				hash, word = checkpoint.Mix(hash, word), 0
			}
		}
		return checkpoint.Mix(hash, word, uint64(len(name)))
	}
}

// randomKeys returns a number in [0, 1) for each of the nodes. The nodes with the highest keys are a uniform sample.
func (r randomizer) randomKeys(threads int, why purpose, nodes []uint32) []float64 {
	keys := mem.Make[float64](len(nodes))
	par.Blocks(threads, len(nodes), func(lo, hi int) {
		hash := r.hasher(why)
		for i := lo; i < hi; i++ {
			keys[i] = fraction(hash(nodes[i]))
		}
	})
	return keys
}

// fraction turns a hash into a number in [0, 1).
func fraction(hash uint64) float64 { return float64(hash>>11) / (1 << 53) }
