package formats

import (
	"bytes"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr/formats/internal/ids"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
)

// This file parses the rows that hold a page and a list of its links.

// parseList adds a link for each member of the current row's list, or its one link if it has no list after all.
func (r *reading) parseList(batch *ids.Encoder, rows *text.Rows, l *layout, skip *skipped) error {
	list := &l.list
	cell := rows.Field(list.column)
	if single := rows.Field(list.single); isBracketed(single) {
		return rows.Errorf("%s %w", text.Quote(single), errNotAName())
	}
	if list.parent != none && (len(cell) == 0 || bytes.Contains(cell, []byte("null"))) && !text.IsDictionary(rows.Field(list.parent)) {
		cell = rows.Field(list.parent) // Some members are not objects like those of the first rows.
	}
	members, isList, err := list.split(cell)
	switch {
	case err != nil:
		return rows.Errorf("%s %w", text.Quote(cell), err)
	case len(members) > 0:
		return r.parseMembers(batch, rows, l, members, skip)
	case isList:
		return addLoneNode(batch, rows, l, skip)
	case list.parent != none:
		rows.Fields[list.column] = cell
	}
	return r.parseLink(batch, rows, l, skip)
}

// addLoneNode makes a node of a page without links.
func addLoneNode(batch *ids.Encoder, rows *text.Rows, l *layout, skip *skipped) error {
	if l.missing.lacksEnd(rows, l.list.single, skip) {
		return nil
	}
	name, err := l.endName(rows, l.list.single)
	if err == nil {
		batch.AddNamed(name, name, 0)
	}
	return err
}

// parseMembers reads the current row once for each member, with the member in the list's place.
func (r *reading) parseMembers(batch *ids.Encoder, rows *text.Rows, l *layout, members [][]byte, skip *skipped) error {
	columns, values := []int{l.list.column}, [][][]byte{members}
	for _, column := range l.list.parallel {
		cell := rows.Field(column)
		own, isList := splitParallel(cell, l.seo != nil && slices.Contains(l.seo.words, column))
		switch {
		case !isList:
			continue
		case len(own) == 0:
			own = make([][]byte, len(members))
		case len(own) != len(members):
			return rows.Errorf("%s has %s for %s; give one for each, or one for all",
				text.Quote(cell), human.Plural(len(own), "value"), human.Plural(len(members), "link"))
		}
		columns, values = append(columns, column), append(values, own)
	}
	onWeb := l.list.column == l.to && isWebURL(rows.Field(l.from))
	for i, member := range members {
		for k, column := range columns {
			rows.Fields[column] = values[k][i]
		}
		switch {
		case !onWeb || isWebURL(member) || isMissing(member):
		case anyScheme.Match(member):
			rows.Count(&skip.notPages, member)
			if err := addLoneNode(batch, rows, l, skip); err != nil {
				return err
			}
			continue
		case !startsWithHost(member):
			rows.Fields[l.to] = resolve(rows.Field(l.from), member)
		}
		if err := r.parseLink(batch, rows, l, skip); err != nil {
			return err
		}
	}
	return nil
}
