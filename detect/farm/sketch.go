package farm

import (
	"context"
	"math"
	"slices"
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

func newSketch(p *SearchProblem, target uint32) (s sketch) {
	var least [sketchBins]uint64 // the hash above the source
	for bin := range least {
		least[bin] = math.MaxUint64
	}
	for _, u := range p.Graph.In().Row(target) {
		if !navigation(p.Domains, u, target) {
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

// similarTargets returns sets of two or more targets that share many sources, as
// indices of targets. The targets get a random priority. Each looks at the first
// target of every source in its sketch, and joins the most similar of those.
func similarTargets(ctx context.Context, p *SearchProblem, graph readers, targets []uint32, threads int) (louvain.Lists, error) {
	eachTarget := func(do func(i uint32)) error {
		return par.Run(ctx, threads, (len(targets)+taskTargets-1)/taskTargets, func(_, task int) {
			for i := task * taskTargets; i < min(len(targets), (task+1)*taskTargets); i++ {
				do(uint32(i))
			}
		})
	}
	sketches := mem.Make[sketch](len(targets))
	first := par.Filled[uint32](threads, p.Graph.Nodes(), louvain.None) // by source
	own := ownTargets(graph.shard, targets)
	claimSources := func(i uint32) {
		for _, u := range sketches[i] {
			for u != louvain.None {
				held := atomic.LoadUint32(&first[u])
				if held != louvain.None && tally.Hash(held) < tally.Hash(i) || atomic.CompareAndSwapUint32(&first[u], held, i) {
					break
				}
			}
		}
	}
	err := eachTarget(func(i uint32) {
		if own.Owns(i) {
			sketches[i] = newSketch(p, targets[i])
			claimSources(i)
		}
	})
	if err == nil {
		err = shard.Complete(own, sketches)
	}
	if err == nil {
		err = eachTarget(func(i uint32) {
			if !own.Owns(i) {
				claimSources(i)
			}
		})
	}
	if err != nil {
		return louvain.Lists{}, err
	}

	parents := mem.Make[uint32](len(targets))
	err = graph.each(ctx, par.Select(threads, len(targets), own.Owns), taskTargets, func(worker int, i uint32) {
		parent, most := i, minMatches-1
		// Copying the sketches first lets the processor wait for their cache misses at once.
		var others [sketchBins]uint32
		var copies [sketchBins]sketch
		for bin, u := range &sketches[i] {
			others[bin] = i
			if u != louvain.None {
				others[bin] = first[u]
			}
		}
		for bin, other := range &others {
			copies[bin] = sketches[other]
		}
		for bin, other := range &others {
			if other == i || other == parent {
				continue
			}
			if count := sketches[i].matches(&copies[bin]); count > most {
				parent, most = other, count
			}
		}
		if parent != i && sourcesLinkEachOther(&graph.byWorker[worker], targets[i], &sketches[i]) {
			parent = i
		}
		parents[i] = parent
	})
	if err == nil {
		err = shard.Complete(own, parents)
	}
	if err != nil {
		return louvain.Lists{}, err
	}

	// A parent has a smaller hash than its child, so the trees are shallow.
	roots := par.Filled[uint32](threads, len(targets), louvain.None)
	err = eachTarget(func(i uint32) {
		root := i
		for parents[root] != root {
			root = parents[root]
		}
		if root != i {
			roots[i] = root
			atomic.StoreUint32(&roots[root], root)
		}
	})
	if err != nil {
		return louvain.Lists{}, err
	}
	return louvain.Collect(ctx, roots, len(targets), threads)
}

// ownTargets returns an outline that divides the indices of the targets as the processes own them.
func ownTargets(s *shard.Shard, targets []uint32) *shard.Shard {
	bounds := make([]uint32, len(s.Bounds))
	for q, first := range s.Bounds {
		i, _ := slices.BinarySearch(targets, first)
		bounds[q] = uint32(i)
	}
	return shard.Outline(s.Group, bounds)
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
		if w, ok := sampleSource(p, u, target); ok && (w == target || contains(p.Graph.Out().Row(w), target)) {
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

// sampleSource draws one of the nodes that link to v. It reports false if there is
// none, or if the link is navigation.
func sampleSource(p *reader, v, seed uint32) (u uint32, ok bool) {
	row := p.in.Row(v)
	if len(row) == 0 {
		return 0, false
	}
	u = row[int(tally.Hash(v^seed)>>1)%len(row)]
	return u, !navigation(p.Domains, u, v)
}
