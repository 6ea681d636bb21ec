package checkpoint

import "github.com/linkwinnow/linkwinnow/internal/par"

// Mix adds words to a hash, each by a step of SplitMix64 (Steele, Lea and Flood, "Fast
// splittable pseudorandom number generators"). It tells inputs apart that differ by
// mistake, not by design.
func Mix(hash uint64, words ...uint64) uint64 {
	for _, word := range words {
		z := (hash ^ word) + 0x9e3779b97f4a7c15
		z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
		z = (z ^ z>>27) * 0x94d049bb133111eb
		hash = z ^ z>>31
	}
	return hash
}

// SumOfHashes adds up the hashes of so many items. The sum does not depend on how they are
// divided among threads or processes.
func SumOfHashes(threads, items int, hash func(item int) uint64) uint64 {
	return uint64(par.Sum(threads, items, func(lo, hi int) (sum int64) {
		for item := lo; item < hi; item++ {
			sum += int64(hash(item))
		}
		return sum
	}))
}
