package formats

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"golang.org/x/net/publicsuffix"
	"golang.org/x/sys/cpu"

	"github.com/linkwinnow/linkwinnow/internal/input/rule"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
)

// stripe guards the values of some runs of stripeNodes nodes, so that a table in
// node order seldom locks, and blocks seldom wait for each other.
type stripe struct {
	sync.Mutex
	_ cpu.CacheLinePad
}

const stripeNodes = 1 << 10

// assignment is one entry of a table or list.
type assignment struct {
	node              uint32
	value, confidence float64
	position          uint64
	line              int64
	name              string // as written; empty where only the node is needed
}

func byPosition(a, b assignment) int { return cmp.Compare(a.position, b.position) }

func sortByPosition(rows []assignment) { slices.SortFunc(rows, byPosition) }

const unmatchedExamples = 3

// labelledTarget is a row of a table of labels, as a blocklist needs it.
type labelledTarget struct {
	rule.Target
	assignment
}

// findings is what some rows gave, apart from the values of the nodes that they name exactly.
type findings struct {
	inexact        []assignment // match a node in another spelling, and yield to exact names
	parts          []assignment // a page or subdomain of a folded node
	covers         []*cover
	others         []labelledTarget // what a table labels that is not simply a node
	firstUnmatched []assignment     // the first few that named no node

	unmatched, switchedOff int64
	// Of the unmatched, those that lie under a private suffix which is itself a node.
	underSuffix text.Tally

	unvalued, partial, redirects, remarks, several, booleans, spamWords text.Tally
}

func (f *findings) merge(other *findings) {
	f.inexact = append(f.inexact, other.inexact...)
	f.parts = append(f.parts, other.parts...)
	f.covers = append(f.covers, other.covers...)
	f.others = append(f.others, other.others...)
	f.switchedOff += other.switchedOff
	f.firstUnmatched = append(f.firstUnmatched, other.firstUnmatched...)
	f.unmatched += other.unmatched
	f.underSuffix.Merge(other.underSuffix)
	f.unvalued.Merge(other.unvalued)
	f.partial.Merge(other.partial)
	f.redirects.Merge(other.redirects)
	f.remarks.Merge(other.remarks)
	f.several.Merge(other.several)
	f.booleans.Merge(other.booleans)
	f.spamWords.Merge(other.spamWords)
}

// valueBlock parses one block of rows.
type valueBlock struct {
	findings
	file     *valueReading
	rows     *text.Rows
	position uint64 // of the next entry
	exacts   []assignment
}

// exactBatch is the number of rows that are assigned at once.
const exactBatch = 256

func (v *valueReading) parseBlock(_ int, position uint64, rows *text.Rows) error {
	b := &valueBlock{file: v, rows: rows, position: position, exacts: make([]assignment, 0, min(rows.Block.Lines, exactBatch))}
	for rows.Next() {
		if err := b.parseRow(); err != nil {
			return err
		}
		if len(b.exacts) >= exactBatch {
			if err := v.assign(b.exacts, rows.File()); err != nil {
				return err
			}
			b.exacts = b.exacts[:0]
		}
	}
	return b.finish(rows.File())
}

// finish hands the block's findings to its file, and assigns the values that remain.
func (b *valueBlock) finish(name string) error {
	v := b.file
	v.mu.Lock()
	v.merge(&b.findings)
	v.mu.Unlock()
	return v.assign(b.exacts, name)
}

func (b *valueBlock) parseRow() error {
	v := b.file
	name, err := b.rows.Name(v.nodeAt)
	if err != nil {
		return err
	}
	value, confidence, err := b.parseValue()
	switch {
	case err != nil:
		return err
	case math.IsNaN(value):
		b.rows.Count(&b.unvalued, name)
	default:
		b.add(string(name), value, confidence)
	}
	return nil
}

// add takes one row of a table: a name or, among labels, a rule.
func (b *valueBlock) add(entry string, value, confidence float64) {
	v := b.file
	a := assignment{value: value, confidence: confidence, position: b.position, line: b.rows.Line, name: entry}
	b.position++
	if v.Kind != Labels || v.namesOnly || !v.reversed && v.Fold == NoFold && v.isExactNode(entry) {
		if v.reversed {
			entry = string(appendReversed(nil, []byte(entry)))
		}
		b.addName(entry, a)
		return
	}
	switch r := v.parseEntry(entry); {
	case r.Partial || r.Allow:
		b.partial.Add(b.rows.File(), a.line, entry)
	case !r.IsLiteral():
		b.covers = append(b.covers, &cover{assignment: a, Target: r.Target, file: v})
		b.others = append(b.others, labelledTarget{r.Target, a})
	default:
		node, ok := b.addName(r.Text, a)
		protectsMore := value < 0.5 && (!ok || v.names.Name(node) != r.Text)
		if protectsMore || ok && v.isPartOf(r.Text, node) {
			b.others = append(b.others, labelledTarget{r.Target, a})
		}
	}
}

func (b *valueBlock) addName(name string, a assignment) (node uint32, ok bool) {
	v := b.file
	var exact bool
	a.node, exact, ok = v.find(name)
	switch {
	case !ok:
		b.addUnmatched(v, a, name)
	case (v.Kind == List || v.Kind == Labels) && v.isPartOf(name, a.node):
		b.parts = append(b.parts, a)
	case exact:
		b.exacts = append(b.exacts, a)
	default:
		b.inexact = append(b.inexact, a)
	}
	return a.node, ok
}

// addUnmatched counts an entry of a file that named no node.
func (f *findings) addUnmatched(v *valueReading, a assignment, name string) {
	f.unmatched++
	if len(f.firstUnmatched) < unmatchedExamples || a.position < f.firstUnmatched[len(f.firstUnmatched)-1].position {
		f.firstUnmatched = append(f.firstUnmatched, a)
		sortByPosition(f.firstUnmatched)
		f.firstUnmatched = f.firstUnmatched[:min(len(f.firstUnmatched), unmatchedExamples)]
	}
	if v.names.Numeric() || v.Fold == FoldICANN || strings.Count(name, ".") < 2 {
		return
	}
	if _, icann := publicsuffix.PublicSuffix(name); icann {
		return
	}
	if wider := FoldICANN.Apply(name); v.isExactNode(wider) && wider != FoldDomain.Apply(name) {
		f.underSuffix.Merge(text.Tally{Count: 1, File: v.table.Name, Line: a.line, Example: text.Quote(name) + " under " + text.Quote(wider)})
	}
}

// assign is safe for concurrent use.
func (v *valueReading) assign(rows []assignment, file string) (err error) {
	for len(rows) > 0 && err == nil {
		run, count := rows[0].node/stripeNodes, 1
		for count < len(rows) && rows[count].node/stripeNodes == run {
			count++
		}
		lock := &v.stripes[int(run)%len(v.stripes)]
		lock.Lock()
		err, rows = v.assignLocked(rows[:count], file), rows[count:]
		lock.Unlock()
	}
	return err
}

func (v *valueReading) assignLocked(rows []assignment, file string) error {
	for _, a := range rows {
		conflict := func(what string, one, other float64) error {
			return fmt.Errorf("%s:%d: node %s gets the %s %v here and %v on another line; keep one of them",
				file, a.line, text.Quote(v.names.Name(a.node)), what, one, other)
		}
		switch old := v.Value[a.node]; {
		case math.IsNaN(old):
			v.Value[a.node] = a.value
			if v.Confidence != nil {
				v.Confidence[a.node] = a.confidence
			}
		case old != a.value:
			return conflict("value", a.value, old)
		case v.Confidence != nil && v.Confidence[a.node] != a.confidence:
			return conflict("confidence", a.confidence, v.Confidence[a.node])
		}
	}
	return nil
}
