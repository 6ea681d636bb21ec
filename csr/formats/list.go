package formats

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/rule"
	"github.com/linkwinnow/linkwinnow/internal/input/stream"
	"github.com/linkwinnow/linkwinnow/internal/input/tabular"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// This file reads a list in two steps. It first gathers the entries, and labels nodes only
// once package rule has settled what the entries mean together.

// loadLists reads the text of a list's files into memory, as a new blocklist may repeat it.
// It returns files with the same content, to be opened as a table.
func (v *valueReading) loadLists(set *stream.Set, files []*stream.File) ([]*stream.File, error) {
	var copies []*stream.File
	for _, file := range files {
		head, err := file.Head()
		if err != nil {
			return nil, err
		}
		if tabular.IsParquet(head) {
			return files, nil
		}
		stored, err := file.ReadAll()
		if err != nil {
			return nil, err
		}
		content, source, err := decodeAll(file.Name, stored, v.Encoding)
		if err != nil {
			return nil, err
		}
		if kind := rule.ForeignKind(strings.TrimPrefix(content, text.ByteOrderMark)); kind != "" {
			return nil, fmt.Errorf("%s is %s, which is not read as a list; write its sites one a line", file.Name, kind)
		}
		v.lists = append(v.lists, &rule.List{Name: file.Name, Text: content})
		v.sources = append(v.sources, source)
		copies = append(copies, set.Reader(file.Name, bytes.NewReader(stored)))
	}
	return copies, nil
}

// decodeAll returns a file as UTF-8, and the Reader that checks that text for stray bytes.
// A file in UTF-8 keeps its byte-order mark.
func decodeAll(name string, stored []byte, encoding string) (string, *text.Reader, error) {
	source, err := text.NewReader(name, bufio.NewReaderSize(bytes.NewReader(stored), stream.HeadSize), encoding)
	if err != nil {
		return "", nil, err
	}
	var content strings.Builder
	if bytes.HasPrefix(stored, []byte(text.ByteOrderMark)) {
		content.WriteString(text.ByteOrderMark)
	}
	_, err = io.Copy(&content, source.Content())
	return content.String(), source, err
}

// gatherEntries fills v.lists, from free lines or from the rows of a table.
func (v *valueReading) gatherEntries(ctx context.Context) error {
	if v.freeLines && v.lists != nil && !slices.ContainsFunc(v.lists, hasQuotedLineBreak) {
		for i, list := range v.lists {
			if err := v.parseLines(ctx, list, v.sources[i]); err != nil {
				return err
			}
		}
		return nil
	}
	type block struct {
		position uint64
		entries  []rule.Entry
	}
	var blocks []block
	parse := func(_ int, position uint64, rows *text.Rows) error {
		b := block{position: position}
		for rows.Next() {
			entry, err := v.parseListRow(rows)
			if err != nil {
				return err
			}
			if !v.freeLines || !isNodeHeading(entry.Written) || v.isNode(entry.Written) {
				b.entries = append(b.entries, entry)
			}
		}
		v.mu.Lock()
		defer v.mu.Unlock()
		blocks = append(blocks, b)
		return nil
	}
	err := v.table.Scan(ctx, v.Threads, func(t *text.Table, _ int) (tabular.BlockParser, error) { return parse, v.table.SameHeader(t) })
	slices.SortFunc(blocks, func(a, b block) int { return cmp.Compare(a.position, b.position) })
	list := &rule.List{Name: v.table.Name}
	for _, b := range blocks {
		list.Entries = append(list.Entries, b.entries...)
	}
	v.lists = []*rule.List{list}
	return err
}

// hasQuotedLineBreak reports whether a list is a CSV column in which a name spans lines.
func hasQuotedLineBreak(list *rule.List) bool {
	for line := range strings.Lines(list.Text) {
		if line[0] == '"' && strings.Count(line, `"`)%2 == 1 {
			return true
		}
	}
	return false
}

func (v *valueReading) parseListRow(rows *text.Rows) (rule.Entry, error) {
	name, err := rows.Name(v.nodeAt)
	if err != nil {
		return rule.Entry{}, err
	}
	entry := v.newEntry(string(name), int(rows.Line))
	if v.severityAt != none {
		entry.Rule = rule.Mastodon(entry.Written, text.Key(string(rows.Field(v.severityAt))))
	}
	return entry, v.checkLabelColumns(rows)
}

// newEntry reads a field or a line that holds one name or one rule.
func (v *valueReading) newEntry(written string, line int) rule.Entry {
	entry := rule.Entry{Rule: v.parseEntry(written), Line: line, Written: written}
	if v.reversed {
		entry.Syntax = rule.Table
	}
	return entry
}

// parseEntry reads a name or a rule. The name of a node is never taken for a wildcard or a pattern.
func (v *valueReading) parseEntry(written string) rule.Rule {
	if v.reversed {
		written = string(appendReversed(nil, []byte(written)))
	}
	name, escaped := rule.Unescape(written)
	r := rule.Parse(written)
	switch {
	case r.IsName() && !escaped:
	case (v.Kind != List || r.Syntax == rule.Plain || r.Scope == rule.Unknown) && v.isExactNode(written):
		return rule.Rule{Target: rule.Literal(written)}
	case escaped:
		return rule.Rule{Target: rule.Literal(name)}
	}
	return r
}

// applyEntries labels the nodes that the settled lists name, and gathers their other findings.
func (v *valueReading) applyEntries(ctx context.Context) error {
	v.Value = par.Filled(v.Threads, v.names.Len(), math.NaN())
	first := 0
	for _, list := range v.lists {
		if v.role.protects() && list.AsAllowlist() {
			v.warn("%s both blocks and allows sites; only those that it allows were taken", list.Name)
		}
		exceptions := list.Exceptions()
		err := par.Try(ctx, v.Threads, (len(list.Entries)+par.Block-1)/par.Block, func(_, block int) error {
			b := &valueBlock{file: v}
			for i := block * par.Block; i < min(len(list.Entries), (block+1)*par.Block); i++ {
				b.applyEntry(list, &list.Entries[i], uint64(first+i), exceptions)
			}
			return b.finish(list.Name)
		})
		if err != nil {
			return err
		}
		first += len(list.Entries)
	}
	return v.assignInexact()
}

func (b *valueBlock) applyEntry(list *rule.List, e *rule.Entry, position uint64, exceptions *rule.Index[*rule.Entry]) {
	v := b.file
	a := assignment{value: v.role.label(), confidence: 1, position: position, line: int64(e.Line), name: e.Written}
	switch {
	case e.Off:
		b.switchedOff++
	case e.IsRedirect():
		b.redirects.Add(list.Name, a.line, e.Written)
	case e.Allow:
	case e.Partial:
		b.partial.Add(list.Name, a.line, e.Written)
	case !e.IsLiteral():
		b.covers = append(b.covers, &cover{assignment: a, Target: e.Target, file: v, entry: e, exceptions: exceptions})
	case e.Scope == rule.Page && e.Text != e.Written && v.Fold == NoFold && !v.isPageNode(e.Text):
		// A plain URL may be meant as its host, but a filter for a home page is not.
		b.addUnmatched(v, a, e.Text)
	case e.Host != "":
		b.addName(e.Text, a)
	default:
		// An id or a word means something only as a node. Otherwise it may be a title or a typing error.
		node, ok := b.addName(e.Text, a)
		e.Off = !ok
		if ok && v.names.Name(node) != e.Text {
			e.Rule = rule.Rule{Target: rule.Literal(v.names.Name(node)), Syntax: rule.Table}
		}
	}
}

// protectedTargets returns what a list of good sites keeps off a blocklist.
func (v *valueReading) protectedTargets() (targets []rule.Target) {
	for _, list := range v.lists {
		for i := range list.Entries {
			if e := &list.Entries[i]; !e.Off && e.Scope != rule.Unknown {
				targets = append(targets, siteOfHomePage(e.Target))
			}
		}
	}
	return targets
}

// siteOfHomePage returns the site that a home page stands for, and any other target as it is.
func siteOfHomePage(t rule.Target) rule.Target {
	if t.IsHomePage() {
		return rule.Literal(t.Host)
	}
	return t
}
