package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

// maxNameBytes is the length from which the page shortens a name.
const maxNameBytes = 200

// The names of the lists that are no structure's. The page's script knows them too.
const (
	queueList      = "queue"
	byScoreList    = "by score"
	byPageRankList = "by pagerank"
	clearedList    = "cleared"
)

// Row is a node as the page's script gets it. All else refers to a node by its number.
type Row struct {
	Node    uint32 `json:"node"`
	Name    string `json:"name"`
	Score   string `json:"score"`
	Suspect bool   `json:"suspect,omitempty"`
	Reason  string `json:"reason"`
	// PageRank is a multiple of the average node's.
	PageRank string `json:"pageRank"`
	// Label is "spam", "good" or empty.
	Label        string `json:"label,omitempty"`
	Extrapolated bool   `json:"extrapolated,omitempty"`
	Change       string `json:"change,omitempty"`
	Structure    Link   `json:"structure,omitzero"`
	// Field is the whole name as a field of a CSV file. Only a page without a server needs it.
	Field []byte `json:"field,omitempty"`
}

// Link leads to the List with some name.
type Link struct {
	List  string `json:"list"`
	Title string `json:"title"`
}

// List is some nodes under a heading.
type List struct {
	Title string `json:"title"`
	Note  string `json:"note,omitempty"`
	// Nodes are the first of Total, or a part that was asked for.
	Nodes []uint32 `json:"nodes,omitempty"`
	Total int      `json:"total"`
	// Structure is true for a farm or a block, which can be marked at once. The first
	// Targets nodes of a block are its targets, and the rest its sources.
	Structure bool `json:"structure,omitempty"`
	Targets   int  `json:"targets,omitempty"`
}

func shorten(text string) string {
	text = human.Printable(text)
	if len(text) > maxNameBytes {
		return strings.ToValidUTF8(text[:maxNameBytes], "") + "…"
	}
	return text
}

// Name returns a node's name as the page shows it.
func (r *Report) Name(u uint32) string { return shorten(r.graph.Names().Name(u)) }

// Row returns what the page shows of a node in a list.
func (r *Report) Row(u uint32) Row {
	res := &r.result
	row := Row{
		Node: u, Name: r.Name(u), Score: human.Score(res.Scores[u]), Suspect: nodeset.Listed(r.unlabelledSuspects, u), Reason: shorten(res.Why(u)),
		PageRank: human.Relative(res.PageRank[u], len(res.Scores)), Extrapolated: r.extrapolated(u), Change: r.Change(u).String(),
	}
	if nodeset.Listed(res.Bad, u) {
		row.Label = "spam"
	} else if nodeset.Listed(res.Good, u) {
		row.Label = "good"
	}
	if id := r.structureOf(u); id != (structureID{}) {
		row.Structure = r.linkTo(id)
	}
	return row
}

func (r *Report) linkTo(id structureID) Link { return Link{id.String(), r.structure(id).Title()} }

// List returns a whole list by its name, which is that of a Link or one that the page's script knows.
func (r *Report) List(name string) (list List, found bool) {
	res := &r.result
	switch name {
	case queueList:
		list = List{Title: "Queue", Nodes: r.queue()}
		list.Note = r.describeQueue(len(list.Nodes))
	case byScoreList:
		list = List{Title: "Highest scores", Nodes: highest(r.candidates(), res.Scores, len(r.unlabelledSuspects)+runnersUp), Note: "Nodes without a label."}
	case byPageRankList:
		list = List{Title: "Most prominent suspects", Nodes: highest(r.unlabelledSuspects, res.PageRank, len(r.unlabelledSuspects)), Note: "By PageRank. A mistake here costs most."}
	case clearedList:
		list = List{Title: "No longer suspects", Nodes: highest(r.Changed(Cleared), res.PageRank, math.MaxInt), Note: "They were suspects in the previous scan. Check whether you still block them."}
	default:
		var id structureID
		_, err := fmt.Sscanf(name, "%s %d", &id.kind, &id.index)
		id.index--
		if err != nil || id.String() != name || !r.isShown(id) {
			return List{}, false
		}
		list = r.membersOf(id)
	}
	list.Total = len(list.Nodes)
	return list, true
}

func (r *Report) describeQueue(length int) string {
	var sentences []string
	switch {
	case len(r.unlabelledSuspects) == 0:
		sentences = append(sentences, "No unlabelled node reaches the threshold.")
	case len(r.Changed(NewSuspect)) > 0:
		sentences = append(sentences, "One suspect of each farm leads, and the new ones come first.")
	default:
		sentences = append(sentences, "One suspect of each farm leads.")
	}
	if near := length - len(r.unlabelledSuspects); near > 0 {
		sentences = append(sentences, fmt.Sprintf("The queue has %s, and then %s below the threshold.", human.Plural(len(r.unlabelledSuspects), "suspect"), human.Plural(near, "node")))
	}
	return strings.Join(sentences, " ")
}

func (r *Report) membersOf(id structureID) List {
	res, s := &r.result, r.structure(id)
	nodes := slices.Concat(highest(s.members, res.PageRank, len(s.members)), highest(s.sources, res.Scores, len(s.sources)))
	list := List{
		Title: fmt.Sprintf("%s, around %s", s.Title(), r.Name(nodes[0])), Nodes: nodes, Structure: true,
		Note: fmt.Sprintf("Suspicion %s: %s. The scan's table has it as %v.", human.Score(s.Suspicion), r.detail(id), id),
	}
	if id.kind == denseBlock {
		list.Targets = len(s.members)
		list.Note += " Anyone can point links at any site, so the targets may be innocent."
	}
	return list
}
