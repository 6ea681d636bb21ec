package formats

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/linkwinnow/linkwinnow/csr/formats/internal/ids"
	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// konect is what the first line of a KONECT file says of its network. The
// counts of nodes on the second line are wrong in published files, and are not used.
type konect struct {
	undirected bool   // each link is listed once
	bipartite  bool   // the two columns count their ids apart
	links      uint64 // as the second line claims, or 0
	dynamic    bool   // rows add and remove links
}

var konectLine = lazyregexp.New(`(?i)^[%#]+\s*(asym|sym|bip)\s+([a-z]+)\b`)

// konectPreamble reads the first line of a KONECT file, if t is one.
func (r *reading) konectPreamble(t *text.Table) (network konect, found bool, err error) {
	var words []string
	if len(t.Preamble) > 0 && r.Format != EdgeList {
		words = konectLine.FindStringSubmatch(strings.ToLower(t.Preamble[0]))
	}
	if words == nil {
		if r.Format == KONECT {
			err = t.Errorf(1, `a KONECT file starts with a line such as "%% asym unweighted"; without one, use %v`, optname.EdgeList)
		}
		return konect{}, false, err
	}
	r.report.Format = KONECT
	network = konect{undirected: words[1] == "sym", bipartite: words[1] == "bip", dynamic: words[2] == "dynamic"}
	if counts := wholeNumbers(bytes.Fields([]byte(strings.Trim(t.Preamble[min(1, len(t.Preamble)-1)], "%#")))); len(counts) > 0 && !network.dynamic {
		network.links = counts[0]
	}
	switch {
	case network.undirected:
		r.report.detail("each link in both directions")
	case network.bipartite:
		r.report.detail("bipartite, with nodes called left:ID and right:ID")
	}
	if network.dynamic {
		r.report.detail("the links that stand after the last event")
	}
	return network, true, nil
}

// konectFields is the most fields in a row.
const konectFields = 4

// konectLayout is that of the rows "from to [weight [time]]".
// Any blanks separate the fields, and rows need not all have as many.
func konectLayout(t *text.Table) layout {
	l := layout{to: 1, weight: 2, direction: none, barePairs: t.Width == 2, optionalWeight: true}
	// An empty weight between two tabs must not let the time take its place.
	if t.Dialect == '\t' && t.Share(0, 3, text.IsNumber) <= t.Share(0, 2, text.IsNumber) {
		t.Dialect = text.Blanks
	}
	t.Width = 0
	return l
}

// sides names the ends of a bipartite link.
func sides(from, to []byte) (left, right []byte) {
	const leftMark, rightMark = "left:", "right:"
	both := slices.Concat([]byte(leftMark), from, []byte(rightMark), to)
	return both[:len(leftMark)+len(from)], both[len(leftMark)+len(from):]
}

// eventLog holds the rows of a dynamic network until they can be put in order.
type eventLog struct {
	mu     sync.Mutex
	events []event
}

type event struct {
	from, to uint64
	time     float64
	position uint64
	adds     bool
}

func (log *eventLog) parse(position uint64, rows *text.Rows, l *layout) error {
	var events []event
	for ; rows.Next(); position++ {
		from, ok1 := text.Uint(rows.Field(l.from))
		to, ok2 := text.Uint(rows.Field(l.to))
		sign, ok3 := text.Float(rows.Field(2))
		time, ok4 := text.Float(rows.Field(3))
		if !ok1 || !ok2 || !ok3 || sign != 1 && sign != -1 || !ok4 && len(rows.Fields) > 3 {
			return rows.Errorf("a row of a dynamic network is two ids, +1 or -1, and perhaps a time; correct it")
		}
		if l.undirected {
			from, to = min(from, to), max(from, to)
		}
		events = append(events, event{from, to, time, position, sign > 0})
	}
	log.mu.Lock()
	defer log.mu.Unlock()
	log.events = append(log.events, events...)
	return nil
}

// replay gives each link the state of its last event. The ends of a removed link remain nodes.
func (log *eventLog) replay(arcs *ids.Collector, bipartite bool) error {
	slices.SortFunc(log.events, func(a, b event) int {
		return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to), cmp.Compare(b.time, a.time), cmp.Compare(b.position, a.position))
	})
	latest := slices.CompactFunc(log.events, func(a, b event) bool { return a.from == b.from && a.to == b.to })
	batch, position := arcs.Encoders(1)[0], uint64(0)
	for events := range slices.Chunk(latest, batchArcs) {
		batch.Begin(position)
		for _, e := range events {
			from, to, weight := strconv.AppendUint(nil, e.from, 10), strconv.AppendUint(nil, e.to, 10), 0.0
			if bipartite {
				from, to = sides(from, to)
			}
			if e.adds {
				weight = 1
			}
			batch.AddNamed(from, to, weight)
		}
		if err := batch.End(); err != nil {
			return err
		}
		position += 2 * batchArcs
	}
	return nil
}
