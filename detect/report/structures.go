package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/internal/human"
)

const (
	// maxStructures is how many farms and blocks the page lists.
	maxStructures = 50
	// A closed subset with more than this share of the nodes, and more than smallGraph of them, is the
	// graph's own core. The giant component of an undirected graph is one.
	largestFarm = 0.5
	smallGraph  = 100
)

// structureKind is named after the column of the scan's table that numbers such structures.
type structureKind string

const (
	closedFarm structureKind = "farm"
	leakyFarm  structureKind = "group"
	denseBlock structureKind = "block"
)

// structureID is a kind, and an index into the result's list of that kind. The zero value is no structure.
type structureID struct {
	kind  structureKind
	index int32
}

// String returns a name such as "farm 3", with the number that the scan's table has.
func (id structureID) String() string {
	if id.kind == "" {
		return ""
	}
	return fmt.Sprintf("%s %d", id.kind, id.index+1)
}

// Structure names the closed farm, the leaky farm or the dense block that a node is in,
// such as "farm 3", "group 1" or "block 2". The numbers are indexes into the result's
// lists, plus 1. It is empty for a node in no closed farm and in nothing unusual.
func (r *Report) Structure(node uint32) string { return r.structureOf(node).String() }

// structureOf returns the first of a node's structures, or the zero value.
func (r *Report) structureOf(u uint32) structureID {
	for _, id := range r.structuresOf(u) {
		if r.isShown(id) {
			return id
		}
	}
	return structureID{}
}

// structuresOf returns a node's closed farm, leaky farm and dense block. The index is -1 where it has none.
func (r *Report) structuresOf(u uint32) [3]structureID {
	res := &r.result
	return [3]structureID{{closedFarm, res.FarmOf[u]}, {leakyFarm, res.GroupOf[u]}, {denseBlock, res.BlockOf[u]}}
}

// isShown reports whether a structure exists and is worth a name. A group that is a closed farm
// is shown only as that.
func (r *Report) isShown(id structureID) bool {
	res, i := &r.result, int(id.index)
	switch {
	case i < 0:
		return false
	case id.kind == closedFarm:
		return i < len(res.Farms) && float64(len(res.Farms[i].Nodes)) <= max(largestFarm*float64(len(res.Scores)), smallGraph)
	case id.kind == leakyFarm && i < len(res.Groups):
		group := &res.Groups[i]
		closed := res.FarmOf[group.Target]
		return group.Suspicion >= farm.Unusual && (closed < 0 || len(res.Farms[closed].Nodes) != len(group.Nodes))
	}
	return id.kind == denseBlock && i < len(res.Blocks) && res.Blocks[i].Suspicion >= farm.Unusual
}

// structure is a closed farm, a leaky one or a dense block.
type structure struct {
	ID structureID
	// members are in ascending order. Those of a block are its targets.
	members, sources []uint32
	Suspicion        float64
}

func (r *Report) structure(id structureID) structure {
	res, s := &r.result, structure{ID: id}
	switch id.kind {
	case closedFarm:
		s.members = res.Farms[id.index].Nodes
		if group := res.GroupOf[s.members[0]]; group >= 0 && len(res.Groups[group].Nodes) == len(s.members) {
			s.Suspicion = res.Groups[group].Suspicion
		}
	case leakyFarm:
		s.members, s.Suspicion = res.Groups[id.index].Nodes, res.Groups[id.index].Suspicion
	case denseBlock:
		block := &res.Blocks[id.index]
		s.members, s.sources, s.Suspicion = block.Targets, block.Sources, block.Suspicion
	}
	return s
}

// Size returns the number of nodes.
func (s structure) Size() int { return len(s.members) + len(s.sources) }

// IsUnusual reports whether the structure stands out in its graph.
func (s structure) IsUnusual() bool { return s.Suspicion >= farm.Unusual }

// Title says what the structure is, such as "leaky farm of 12". It has no number, since each kind
// is numbered on its own, and farm 5 has nothing to do with group 5.
func (s structure) Title() string {
	kind := map[structureKind]string{closedFarm: "closed farm", leakyFarm: "leaky farm", denseBlock: "dense block"}[s.ID.kind]
	if !s.IsUnusual() {
		kind = "ordinary " + kind
	}
	return kind + " of " + human.Count(s.Size())
}

// detail says in a few words what sets a structure apart.
func (r *Report) detail(id structureID) string {
	switch id.kind {
	case closedFarm:
		return "no link leaves it, and it gets " + human.Plural(r.result.Farms[id.index].InLinks, "link")
	case leakyFarm:
		group := &r.result.Groups[id.index]
		return fmt.Sprintf("keeps %s of its flow, where %s is usual", human.Percent(group.Kept), human.Percent(group.Usual))
	}
	block := &r.result.Blocks[id.index]
	return fmt.Sprintf("%s link to %s, %s full", human.Plural(len(block.Sources), "source"), human.Plural(len(block.Targets), "target"), human.Percent(block.Density))
}

// listedStructure is a structure in the page's table of them.
type listedStructure struct {
	structure
	// Hub is the member that profits most.
	Hub      uint32
	PageRank float64
	Detail   string
}

// listStructures returns those that the page lists, and how many there are. The unusual ones
// come first, and otherwise those with the most PageRank.
func (r *Report) listStructures() (listed []listedStructure, total int) {
	res := &r.result
	counts := map[structureKind]int{closedFarm: len(res.Farms), leakyFarm: len(res.Groups), denseBlock: len(res.Blocks)}
	for _, kind := range []structureKind{closedFarm, leakyFarm, denseBlock} {
		for i := range int32(counts[kind]) {
			if id := (structureID{kind, i}); r.isShown(id) {
				s := listedStructure{structure: r.structure(id)}
				for _, u := range s.members {
					s.PageRank += res.PageRank[u]
				}
				listed = append(listed, s)
			}
		}
	}
	slices.SortStableFunc(listed, func(a, b listedStructure) int {
		if a.IsUnusual() != b.IsUnusual() {
			return cmp.Compare(b.Suspicion, a.Suspicion)
		}
		return cmp.Compare(b.PageRank, a.PageRank)
	})
	total, listed = len(listed), listed[:min(len(listed), maxStructures)]
	for i := range listed {
		s := &listed[i]
		s.Hub, s.Detail = highest(s.members, res.PageRank, 1)[0], r.detail(s.ID)
	}
	return listed, total
}

// StructureSentences says how many structures there are.
func (p page) StructureSentences() string {
	if p.counts.LeakyFarms+p.counts.DenseBlocks == 0 {
		return p.farmsSentence() + " Nothing in the links is unusual for this graph."
	}
	return p.farmsSentence() + " " + p.structuresSentence()
}
