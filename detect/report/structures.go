package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/internal/human"
)

// These limits keep the page small.
const (
	maxStructures = 50
	maxDrawings   = 6
)

// Structure names the closed farm, the leaky farm or the dense block that a node is in,
// such as "farm 3", "group 1" or "block 2". The numbers are indexes into the result's
// lists, plus 1. It is empty for a node in no closed farm and in nothing unusual.
func (r *Report) Structure(node uint32) string {
	res := &r.result
	switch closed, group, block := res.FarmOf[node], res.GroupOf[node], res.BlockOf[node]; {
	case closed >= 0:
		return fmt.Sprintf("farm %d", closed+1)
	case group >= 0 && res.Groups[group].Suspicion >= farm.Unusual:
		return fmt.Sprintf("group %d", group+1)
	case block >= 0 && res.Blocks[block].Suspicion >= farm.Unusual:
		return fmt.Sprintf("block %d", block+1)
	}
	return ""
}

// structure is a closed farm, a leaky one or a dense block, as the page lists it.
type structure struct {
	Title string
	// members are in ascending order. Those of a block are its targets.
	members, sources []uint32
	// Hub is the member that profits most.
	Hub       uint32
	PageRank  float64
	Suspicion float64
	// Detail says in a few words what sets it apart.
	Detail string
}

// Size returns the number of nodes.
func (s structure) Size() int { return len(s.members) + len(s.sources) }

// Structures returns those that the page lists: the unusual ones first, and otherwise
// those with the most PageRank.
func (p page) Structures() []structure {
	var all []structure
	for i, farm := range p.Farms {
		s := structure{Title: fmt.Sprintf("farm %d", i+1), members: farm.Nodes, Detail: "closed, with " + human.Plural(farm.InLinks, "link") + " in"}
		if group := p.GroupOf[farm.Nodes[0]]; group >= 0 {
			s.Suspicion = p.Groups[group].Suspicion
		}
		all = append(all, s)
	}
	for i, group := range p.Groups {
		isClosedFarm := p.FarmOf[group.Target] >= 0 && len(p.Farms[p.FarmOf[group.Target]].Nodes) == len(group.Nodes)
		if group.Suspicion >= farm.Unusual && !isClosedFarm {
			all = append(all, structure{
				Title: fmt.Sprintf("group %d", i+1), members: group.Nodes, Suspicion: group.Suspicion,
				Detail: fmt.Sprintf("keeps %s of its flow, where %s is usual", human.Percent(group.Kept), human.Percent(group.Usual)),
			})
		}
	}
	for i, block := range p.Blocks {
		if block.Suspicion >= farm.Unusual {
			all = append(all, structure{
				Title: fmt.Sprintf("block %d", i+1), members: block.Targets, sources: block.Sources, Suspicion: block.Suspicion,
				Detail: fmt.Sprintf("%s link to %s, %s full", human.Plural(len(block.Sources), "source"), human.Plural(len(block.Targets), "target"), human.Percent(block.Density)),
			})
		}
	}
	for i := range all {
		s := &all[i]
		s.Hub = slices.MaxFunc(s.members, func(u, v uint32) int { return cmp.Compare(p.PageRank[u], p.PageRank[v]) })
		for _, u := range s.members {
			s.PageRank += p.PageRank[u]
		}
	}
	slices.SortStableFunc(all, func(a, b structure) int {
		if (a.Suspicion >= farm.Unusual) != (b.Suspicion >= farm.Unusual) {
			return cmp.Compare(b.Suspicion, a.Suspicion)
		}
		return cmp.Compare(b.PageRank, a.PageRank)
	})
	return all[:min(len(all), maxStructures)]
}

// StructureSentences says how many structures there are.
func (p page) StructureSentences() string {
	if p.counts.LeakyFarms+p.counts.DenseBlocks == 0 {
		return p.farmsSentence() + " Nothing in the links is unusual for this graph."
	}
	return p.farmsSentence() + " " + p.structuresSentence()
}
