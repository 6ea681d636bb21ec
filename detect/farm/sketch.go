package farm

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/detect/internal/louvain"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/tally"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	sketchBins = 16
	// minMatches is the number of bins in which similar targets agree.
	minMatches = 3
	// taskTargets is the number of targets in one task.
	taskTargets = 256
)

// sketch is a sample of a target's sources. They are dealt into bins by a hash, and
// each bin keeps the one with the least hash, or louvain.None. Two sketches agree
// in a bin with a probability equal to the Jaccard similarity of their sources.
type sketch [sketchBins]uint32

func newSketch(r *reader, target uint32) (s sketch) {
	var least [sketchBins]uint64 // the hash above the source
	for bin := range least {
		least[bin] = math.MaxUint64
	}
	domains := r.rowDomains
	for _, u := range r.in.Row(target) {
		if !navigation(domains, u, target) {
			hash := tally.Hash(u)
			least[hash%sketchBins] = min(least[hash%sketchBins], uint64(hash)<<32|uint64(u))
		}
	}
	for bin, x := range least {
		s[bin] = uint32(x)
	}
	return s
}

func (s *sketch) matches(other *sketch) (count int) {
	for bin, u := range s {
		// One comparison needs no branch: it is u == other[bin] && u != louvain.None.
		if uint64(u^other[bin])|(uint64(u)+1)>>32 == 0 {
			count++
		}
	}
	return count
}

// similarTargets returns sets of targets that share many sources, given the local numbers of the own targets.
// The targets get a random priority. Each looks at the first target of every source in its sketch, and
// joins the most similar of those. It is collective.
func similarTargets(ctx context.Context, graph readers, targets []uint32, threads int) (seedSets, error) {
	s := graph.shard
	indexes, err := shard.Number(s.Group, len(targets)) // The targets of all processes are known by these.
	if err != nil {
		return seedSets{}, err
	}
	own := mem.Make[sketch](len(targets))
	err = eachTarget(ctx, threads, len(targets), func(worker int, i uint32) {
		own[i] = newSketch(graph.byWorker[worker], s.Global(targets[i]))
	})
	if err != nil {
		return seedSets{}, err
	}
	first, err := firstTargets(ctx, s, own, indexes.First(), threads)
	if err != nil {
		return seedSets{}, err
	}
	sketches := shard.Fetch(shard.AskFor(indexes, threads, first.Own, first.Copies), own)

	parents := mem.Make[uint32](len(targets))
	err = graph.each(ctx, par.Select(threads, len(targets), func(uint32) bool { return true }), taskTargets, func(worker int, i uint32) {
		self := indexes.First() + i
		parents[i] = mostSimilar(self, sketches, first)
		if parents[i] != self && sourcesLinkEachOther(graph.byWorker[worker], s.Global(targets[i]), &own[i]) {
			parents[i] = self
		}
	})
	if err != nil {
		return seedSets{}, err
	}
	return collectSeeds(ctx, s, indexes, targets, parents, threads)
}

// eachTarget calls do in parallel for so many targets.
func eachTarget(ctx context.Context, threads, targets int, do func(worker int, i uint32)) error {
	return par.Run(ctx, threads, (targets+taskTargets-1)/taskTargets, func(worker, task int) {
		for i := task * taskTargets; i < min(targets, (task+1)*taskTargets); i++ {
			do(worker, uint32(i))
		}
	})
}

// firstTargets returns, by source, the index of the first target that has it in its sketch, or louvain.None.
// The own targets' indexes begin at the given one. It is collective.
func firstTargets(ctx context.Context, s *shard.Shard, sketches []sketch, start uint32, threads int) (*shard.Lookup[uint32], error) {
	sources := shard.Ask(s, threads, len(sketches), func(w shard.Wanted, i uint32) {
		for _, u := range &sketches[i] {
			w.Add(u)
		}
	})
	earlier := func(held, i uint32) uint32 {
		if held != louvain.None && tally.Hash(held) < tally.Hash(i) {
			return held
		}
		return i
	}
	first := shard.Fetch(sources, par.Filled[uint32](threads, s.Own, louvain.None))
	err := eachTarget(ctx, threads, len(sketches), func(_ int, i uint32) {
		for _, u := range &sketches[i] {
			for u != louvain.None {
				held := atomic.LoadUint32(first.At(u))
				if earlier(held, start+i) == held || atomic.CompareAndSwapUint32(first.At(u), held, start+i) {
					break
				}
			}
		}
	})
	if err != nil {
		return nil, err
	}
	first.Return(earlier)
	first.Refresh()
	return first, s.Group.Err()
}

// mostSimilar returns the index of the target that an own one should join, which may be itself.
func mostSimilar(self uint32, sketches *shard.Lookup[sketch], first *shard.Lookup[uint32]) uint32 {
	own, parent, most := sketches.At(self), self, minMatches-1
	// Copying the sketches first lets the processor wait for their cache misses at once.
	var others [sketchBins]uint32
	var copies [sketchBins]sketch
	for bin, u := range own {
		others[bin] = self
		if u != louvain.None {
			others[bin] = *first.At(u)
		}
	}
	for bin, other := range &others {
		copies[bin] = *sketches.At(other)
	}
	for bin, other := range &others {
		if other == self || other == parent {
			continue
		}
		if count := own.matches(&copies[bin]); count > most {
			parent, most = other, count
		}
	}
	return parent
}

// sourcesLinkEachOther samples the links into a target's sources, and reports
// whether most come from the target or its other sources. That is so for the menu
// of a site, and this test spares growing a block from every menu of a crawl. The target is an
// own node, so the graph has every arc into it.
func sourcesLinkEachOther(p *reader, target uint32, s *sketch) bool {
	const enough = 4 // the lead of one answer that ends the sampling
	lead := 0
	for _, u := range s {
		if u == louvain.None {
			continue
		}
		if w, ok := p.sampleSource(u, target); ok && (w == target || p.linksTo(w, target)) {
			lead++
		} else {
			lead--
		}
		if lead == enough || lead == -enough {
			break
		}
	}
	return lead > 0
}
