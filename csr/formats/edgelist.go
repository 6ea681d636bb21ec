package formats

import (
	"bytes"
	"cmp"
	"context"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/csr/formats/internal/ids"
	"github.com/linkwinnow/linkwinnow/internal/input/stream"
	"github.com/linkwinnow/linkwinnow/internal/input/tabular"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
)

// readEdgeList reads a table with a link, or a list of links, on each row.
func (r *reading) readEdgeList(ctx context.Context, files []*stream.File) error {
	hints, err := r.edgeHints(files[0])
	if err != nil {
		return err
	}
	table, err := tabular.Open(ctx, files, r.Encoding, hints)
	if err != nil {
		return err
	}
	defer table.Close()
	r.report.Details = append(r.report.Details, table.Details...)
	first, err := r.edgeLayout(table.Table)
	if err != nil {
		return err
	}
	arcs, err := r.newCollector()
	if err != nil {
		return err
	}
	defer arcs.Close()
	var events eventLog
	var links atomic.Int64
	err = table.Scan(ctx, r.Threads, func(t *text.Table, workers int) (tabular.BlockParser, error) {
		l, err := r.partLayout(t, table.Table, first)
		allowUnquoted(t, &l)
		t.KeepNested(append([]int{l.from, l.to}, l.list.parallel...))
		encoders := arcs.Encoders(workers)
		return func(worker int, position uint64, rows *text.Rows) error {
			if l.dynamic {
				return events.parse(position, rows, &l)
			}
			encoders[worker].Begin(position)
			err := r.parseLinks(encoders[worker], rows, &l)
			links.Add(int64(len(encoders[worker].Ends)))
			return cmp.Or(err, encoders[worker].End())
		}, err
	})
	if err != nil {
		return err
	}
	r.report.Warnings = append(r.report.Warnings, table.TitleWarning()...)
	if err := r.checkNotes(table.Notes, table.Dialect); err != nil {
		return err
	}
	if err := events.replay(arcs, first.bipartite); err != nil {
		return err
	}
	r.warnOfTable(table.Table, first, links.Load())
	return r.drain(ctx, arcs, first.undirected)
}

func (r *reading) newCollector() (*ids.Collector, error) {
	c := ids.NewCollector(r.Threads)
	if r.into.Memory > 0 {
		return c, c.Spill(r.into.TempDir)
	}
	return c, nil
}

// drain declares the nodes of the collected arcs and delivers them.
func (r *reading) drain(ctx context.Context, arcs *ids.Collector, undirected bool) error {
	names, err := arcs.Resolve(ctx)
	if err != nil {
		return err
	}
	r.warnOfNames(names)
	if err := r.declare(ctx, names); err != nil {
		return err
	}
	return arcs.Drain(ctx, func(_ uint64, a ids.Arcs) error { return r.deliver(a, undirected) })
}

// parseLinks adds the rows of a block to a batch.
func (r *reading) parseLinks(batch *ids.Encoder, rows *text.Rows, l *layout) error {
	var skip skipped
	defer r.tally(&skip)
	onlyEnds := l.seo == nil && !l.optionalWeight && !l.list.always // whether two ids are sure to be a link
	for {
		if l.barePairs && batch.TakesNumbers() {
			batch.Ends = rows.Pairs(batch.Ends, 0, 1<<32)
		}
		if !rows.Next() {
			return nil
		}
		var err error
		switch single, cell := rows.Field(l.list.single), rows.Field(l.list.column); {
		case l.adjacency:
			err = parseAdjacent(batch, rows, l)
		case onlyEnds && isShortID(single) && isShortID(cell):
			err = r.addLink(batch, rows, l, rows.Fields[l.from], rows.Fields[l.to], &skip)
		case l.list.always || l.list.parent != none || opensBracket(single) || mayBeList(cell):
			err = r.parseList(batch, rows, l, &skip)
		default:
			err = r.parseLink(batch, rows, l, &skip)
		}
		if err != nil {
			return err
		}
	}
}

func (r *reading) parseLink(batch *ids.Encoder, rows *text.Rows, l *layout, skip *skipped) error {
	if l.seo != nil && !l.seo.admits(rows, skip, r.DropNofollow) {
		return nil
	}
	if l.optionalWeight && len(rows.Fields) > konectFields {
		return rows.Errorf("a row of a KONECT file is two ids, and perhaps a weight and a time; put each link on a line of its own")
	}
	from, to := rows.Field(l.from), rows.Field(l.to)
	var err error
	if !l.isPlainName(rows, from) || !l.isPlainName(rows, to) {
		if l.missing.lacksEnd(rows, l.from, skip) || l.missing.lacksEnd(rows, l.to, skip) {
			return nil
		}
		from, to, err = l.endNames(rows)
		if err != nil {
			return err
		}
	}
	return r.addLink(batch, rows, l, from, to, skip)
}

// addLink adds the link of the current row between two names.
func (r *reading) addLink(batch *ids.Encoder, rows *text.Rows, l *layout, from, to []byte, skip *skipped) (err error) {
	weight := 1.0
	if l.weight != none && (!l.optionalWeight || l.weight < len(rows.Fields)) {
		weight, err = r.weight(rows, rows.Field(l.weight), skip)
		if err != nil {
			return err
		}
	}
	if l.bipartite {
		from, to = sides(from, to)
	}
	batch.AddNamed(from, to, weight)
	if l.direction != none && bytes.EqualFold(rows.Field(l.direction), []byte("undirected")) && !bytes.Equal(from, to) {
		batch.AddNamed(to, from, weight)
	}
	return nil
}
