package report

import (
	"context"
	"encoding/json"
	"fmt"
	"hash/fnv"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/input/rule"
)

// An excerpt grows in stages, each up to a size in bytes of JSON. They keep the page under 5 MB.
const (
	roomForQueue      = 1_200_000
	roomForStructures = 2_400_000
	roomForEvidence   = 3_600_000
	roomForSearch     = 4_200_000

	// maxListed is the most nodes of one list, and maxExplained the most that have their evidence.
	maxListed    = 2000
	maxExplained = 1000
)

// excerpt is the part of a scan that a page without a server holds.
type excerpt struct {
	// Graph tells the marks that a browser has stored for this graph from those of others.
	Graph    string              `json:"graph"`
	Nodes    int                 `json:"nodes"`
	Rows     []Row               `json:"rows"`
	Lists    map[string]List     `json:"lists"`
	Evidence map[uint32]Evidence `json:"evidence"`
	// Marks and MarksFile are those of the earlier rounds.
	Marks     map[uint32]formats.Mark `json:"marks,omitempty"`
	MarksFile []byte                  `json:"marksFile,omitempty"`

	report *Report
	held   map[uint32]bool
	size   int
}

// excerpt takes what a reviewer needs most, until the room is used.
func (r *Report) excerpt(structures []listedStructure) *excerpt {
	e := &excerpt{
		Graph: r.fingerprint(), Nodes: r.graph.Nodes(), Rows: []Row{}, Lists: map[string]List{}, Evidence: map[uint32]Evidence{},
		report: r, held: map[uint32]bool{},
	}
	for _, name := range []string{queueList, clearedList, byPageRankList, byScoreList} {
		e.addList(name, roomForQueue)
	}
	queue := e.Lists[queueList].Nodes
	for _, s := range structures {
		e.addList(s.ID.String(), roomForStructures)
	}
	for _, u := range queue {
		e.addList(r.Structure(u), roomForStructures)
	}
	for _, u := range queue[:min(len(queue), maxExplained)] {
		if !e.addEvidence(u) {
			break
		}
	}
	for _, nodes := range [][]uint32{r.result.Bad, r.unlabelledSuspects, r.result.Good} {
		e.addRows(nodes, roomForSearch)
	}
	return e
}

// fits counts a value towards the size, if there is room for it.
func (e *excerpt) fits(value any, room int) bool {
	text, err := json.Marshal(value)
	if err != nil || e.size+len(text) >= room {
		return false
	}
	e.size += len(text) + 1
	return true
}

// addRows adds the rows of the nodes until the room is used, and returns the nodes that have one.
func (e *excerpt) addRows(nodes []uint32, room int) []uint32 {
	for i, u := range nodes {
		if e.held[u] {
			continue
		}
		row := e.report.Row(u)
		row.Field = []byte(rule.LabelField(e.report.graph.Names().Name(u), true))
		if !e.fits(row, room) {
			return nodes[:i]
		}
		e.Rows, e.held[u] = append(e.Rows, row), true
	}
	return nodes
}

func (e *excerpt) addList(name string, room int) {
	if _, done := e.Lists[name]; done {
		return
	}
	if list, found := e.report.List(name); found {
		// The list may use the next stage's room, since its rows may have filled this one's.
		list.Nodes = e.addRows(list.Nodes[:min(len(list.Nodes), maxListed)], room)
		if e.fits(list, room+roomForQueue) {
			e.Lists[name] = list
		}
	}
}

func (e *excerpt) addEvidence(u uint32) bool {
	// A copy of a result cannot be explained, and its page then has no evidence.
	evidence, err := e.report.Evidence(context.Background(), u)
	nodes := evidence.Nodes()
	if err != nil || !slices.Equal(e.addRows(nodes, roomForEvidence), nodes) || !e.fits(evidence, roomForEvidence) {
		return false
	}
	e.Evidence[u] = evidence
	return true
}

// fingerprint hashes the size of the graph, and the names and degrees of a sample of its nodes.
func (r *Report) fingerprint() string {
	const sampled = 1000
	g, hash := r.graph, fnv.New64a()
	fmt.Fprintln(hash, g.Nodes(), g.Arcs())
	for u := 0; u < g.Nodes(); u += g.Nodes()/sampled + 1 {
		fmt.Fprintln(hash, g.Names().Name(uint32(u)), g.Out().Degree(uint32(u)))
	}
	return fmt.Sprintf("%016x", hash.Sum64())
}
