package formats

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats/internal/ids"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/stream"
	"github.com/linkwinnow/linkwinnow/internal/input/tabular"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
)

var (
	vertexIDNames   = []string{"id", "nodeid", "vertexid", "hostid", "node", "vertex"}
	vertexTextNames = []string{"name", "url", "host", "hostname", "domain", "label"}
)

// vertexList is a file of nodes: ids, ids with names, or names in the order of the ids.
type vertexList struct {
	table        *tabular.Table
	idAt, nameAt int  // columns; one may be none
	reversed     bool // whether names are hosts written as uk.co.example

	ids    *csr.Names   // of the list and the graph together
	nodes  []uint32     // for each node of the graph, its place among ids
	blocks []*csr.Names // the names of the rows, block by block
	rows   []vertexRow  // for each of ids, where its name is
}

// vertexRow points into vertexList.blocks. Blocks count from 1, so that the zero vertexRow is none.
type vertexRow struct{ block, row uint32 }

func (v *vertexList) appendName(dst []byte, u int) []byte {
	return v.blocks[v.rows[u].block-1].Append(dst, v.rows[u].row)
}

// openVertices finds the columns of a list. Only a graph of numbers takes
// names from one without a header.
func openVertices(ctx context.Context, files []*stream.File, encoding string, graph *csr.Names) (*vertexList, error) {
	numeric := graph.Numeric()
	t, err := tabular.Open(ctx, files, encoding, text.Hints{
		IsHeader: func(fields []string) bool {
			return !slices.ContainsFunc(fields, text.IsNumber) && text.Find(fields, slices.Concat(vertexIDNames, vertexTextNames)...) != none
		},
		IsData: func(fields []string) bool {
			if !numeric {
				_, ok := graph.Lookup(fields[0])
				return ok
			}
			return len(fields) > 1 && slices.ContainsFunc(fields[:2], text.IsNumber)
		},
		IsTable: func(t *text.Table) bool { return !numeric || !isURLList(t, graph) },
	})
	if err != nil {
		return nil, err
	}
	v := &vertexList{table: t, nameAt: none}
	isNumber := func(column int) bool { return t.Share(0, column, text.IsNumber) > 0.5 }
	switch {
	case t.Header != nil:
		v.idAt, v.nameAt = text.Find(t.Header, vertexIDNames...), text.Find(t.Header, vertexTextNames...)
		if v.idAt == none && !numeric {
			v.idAt, v.nameAt = v.nameAt, none
		}
	case !numeric || len(t.Sample) == 0:
	case isNumber(0) && t.Width > 1 && !isNumber(1):
		v.nameAt = 1
	case !isNumber(0) && isNumber(1):
		v.idAt, v.nameAt = 1, 0
	case !isNumber(0) && t.Width == 1:
		v.idAt, v.nameAt = none, 0
	}
	// Common Crawl's lists have no header, and those that export writes have one.
	v.reversed = t.Header == nil && looksReversed(t.Table, v.nameAt)
	return v, nil
}

// isURLList reports whether each line is one URL, though some have commas, semicolons
// or blanks. The other reading is a URL and its id, which must then fit the graph.
func isURLList(t *text.Table, graph *csr.Names) bool {
	if t.Header != nil || t.Dialect == text.Whole || t.Dialect == '\t' || t.Share(0, 0, func(field string) bool { return strings.Contains(field, "://") }) <= 0.5 {
		return false
	}
	names, numbers, someNode := map[string]bool{}, map[string]bool{}, false
	for _, row := range t.Sample {
		name, id := row.Field(0), row.Field(1)
		if !isID(id) || numbers[id] || names[name] && t.Width > 2 || len(row.Fields) != t.Width {
			return true
		}
		_, isNode := graph.Lookup(id)
		names[name], numbers[id], someNode = true, true, someNode || isNode
	}
	return !someNode
}

// read reads the rows and matches them with the nodes of a graph.
func (v *vertexList) read(ctx context.Context, graph *csr.Names, threads int) error {
	collector := ids.NewCollector(threads)
	defer collector.Close()
	var mu sync.Mutex
	blocks := map[uint64]*csr.Names{}
	// The graph's own nodes come first, at the positions below this one.
	start := uint64(graph.Len())
	err := v.table.Scan(ctx, threads, func(t *text.Table, workers int) (tabular.BlockParser, error) {
		encoders := collector.Encoders(workers)
		return func(worker int, position uint64, rows *text.Rows) error {
			encoders[worker].Begin(start + position)
			names, err := v.parseBlock(encoders[worker], rows)
			mu.Lock()
			defer mu.Unlock()
			blocks[start+position] = names
			return err
		}, v.table.SameHeader(t)
	})
	if err != nil {
		return err
	}
	positions := slices.Sorted(maps.Keys(blocks))
	for _, position := range positions {
		v.blocks = append(v.blocks, blocks[position])
	}
	if v.idAt == none {
		return v.matchInOrder(graph)
	}
	if err := collector.AddItems(ctx, graph.Len(), func(dst []byte, u int) []byte { return graph.Append(dst, uint32(u)) }); err != nil {
		return err
	}
	v.ids, err = collector.Resolve(ctx)
	if err != nil {
		return err
	}
	v.nodes = make([]uint32, graph.Len())
	rowIDs := make([][][2]uint32, len(positions))
	err = collector.Drain(ctx, func(position uint64, arcs ids.Arcs) error {
		if block, ok := slices.BinarySearch(positions, position); ok {
			rowIDs[block] = arcs.Ends
		} else {
			ids.PlaceItems(v.nodes, position, arcs)
		}
		return nil
	})
	switch {
	case err != nil:
		return err
	case graph.Numeric() && graph.Len() > 0 && !v.ids.Numeric():
		return fmt.Errorf("%s has the id %s, but the graph's ids are plain numbers; correct it", v.table.Name, text.Quote(firstNotPlain(v.ids)))
	case v.nameAt == none:
		return nil
	}
	return v.matchByID(rowIDs)
}

func (v *vertexList) parseBlock(batch *ids.Encoder, rows *text.Rows) (*csr.Names, error) {
	var names []byte
	offsets := []int64{0}
	for rows.Next() {
		if v.idAt != none {
			id, err := rows.Name(v.idAt)
			if err != nil {
				return nil, err
			}
			batch.AddNamed(id, id, 1)
		}
		if v.nameAt != none {
			name, err := rows.Name(v.nameAt)
			if err != nil {
				return nil, err
			}
			if v.reversed {
				names = appendReversed(names, name)
			} else {
				names = append(names, name...)
			}
			offsets = append(offsets, int64(len(names)))
		}
	}
	return csr.PackedNames(slices.Clone(names), slices.Clone(offsets)), batch.End()
}

func (v *vertexList) matchInOrder(graph *csr.Names) error {
	for block, names := range v.blocks {
		for row := range names.Len() {
			v.rows = append(v.rows, vertexRow{uint32(block + 1), uint32(row)})
		}
	}
	v.ids = graph
	if len(v.rows) != graph.Len() {
		return fmt.Errorf("%s has %s without ids for a graph of %s; give each name its id",
			v.table.Name, human.Plural(len(v.rows), "name"), human.Plural(graph.Len(), "node"))
	}
	return nil
}

func (v *vertexList) matchByID(rowIDs [][][2]uint32) error {
	v.rows = make([]vertexRow, v.ids.Len())
	for block, ends := range rowIDs {
		for row, e := range ends {
			if name := v.blocks[block].Name; v.rows[e[0]].block != 0 && name(uint32(row)) != string(v.appendName(nil, int(e[0]))) {
				return fmt.Errorf("%s calls node %s both %s and %s; remove one",
					v.table.Name, text.Quote(v.ids.Name(e[0])), text.Quote(v.appendName(nil, int(e[0]))), text.Quote(name(uint32(row))))
			}
			v.rows[e[0]] = vertexRow{uint32(block + 1), uint32(row)}
		}
	}
	if u := slices.Index(v.rows, vertexRow{}); u >= 0 {
		return fmt.Errorf("%s has no name for node %s of the graph; check that the list is whole and belongs with it", v.table.Name, text.Quote(v.ids.Name(uint32(u))))
	}
	return nil
}

// applyVertices adds the listed nodes to those of the file, and gives them the list's names.
func (r *reading) applyVertices(ctx context.Context, names *csr.Names) (*csr.Names, error) {
	track(r.Progress, "reading the vertices", r.vertices)
	if names.Len() == 0 {
		names = csr.TextNames(nil) // It has no numbers to name.
	}
	v, err := openVertices(ctx, r.vertices, r.Encoding, names)
	if err != nil {
		return nil, err
	}
	defer v.table.Close()
	// An edge list keeps the numbers of its nodes, so a column of numbers lists them and does not rename them.
	if v.idAt == none && r.report.Format == EdgeList && v.table.Share(0, v.nameAt, text.IsNumber) > 0.9 {
		v.idAt, v.nameAt = v.nameAt, none
	}
	v.reversed = v.nameAt != none && (v.reversed || r.Format == CommonCrawl)
	if err := v.read(ctx, names, r.Threads); err != nil {
		return nil, err
	}
	r.report.Warnings = append(r.report.Warnings, v.table.TitleWarning()...)
	if err := r.checkNotes(v.table.Notes, v.table.Dialect); err != nil {
		return nil, err
	}
	if added := v.ids.Len() - names.Len(); added > 0 {
		r.report.detail("%s without arcs from %s", human.Plural(added, "node"), v.table.Name)
	}
	if v.nodes != nil {
		r.thenRenumber(v.nodes)
	}
	if v.nameAt == none {
		if v.table.Width > 1 && v.table.Header == nil {
			r.report.warn("only column 1 of %s was used, %v; put quotes around names that hold the separator", v.table.Name, v.table.Dialect)
		}
		return v.ids, nil
	}
	r.report.detail("names from %s of %s", v.table.Column(v.nameAt), v.table.Name)
	if v.reversed {
		r.report.detail("hosts turned the right way round")
		if r.report.Format == EdgeList {
			r.report.Format = CommonCrawl
		}
	}
	return r.rename(ctx, v.ids, v.appendName)
}

// rename gives new names to the nodes that have the given ids. Where several
// get the same name, all but the first have their id added to it.
func (r *reading) rename(ctx context.Context, old *csr.Names, name func(dst []byte, u int) []byte) (*csr.Names, error) {
	names, nodes, err := ids.Distinct(ctx, old.Len(), r.Threads, name)
	if err == nil && names.Len() < old.Len() && r.Fold == NoFold {
		taken, repeats := make([]bool, names.Len()), make([]bool, old.Len())
		for u, node := range nodes {
			repeats[u], taken[node] = taken[node], true
		}
		distinct := func(dst []byte, u int) []byte {
			dst = name(dst, u)
			if repeats[u] {
				dst = append(old.Append(append(dst, " ("...), uint32(u)), ')')
			}
			return dst
		}
		r.report.warn("%s had the name of another and got its id added, as in %s",
			human.Plural(old.Len()-names.Len(), "node"), text.Quote(distinct(nil, slices.Index(repeats, true))))
		names, nodes, err = ids.Distinct(ctx, old.Len(), r.Threads, distinct)
		if err == nil && names.Len() < old.Len() {
			err = fmt.Errorf("several nodes of %s have the same name; make the names distinct", r.report.Name)
		}
	}
	if err != nil {
		return nil, err
	}
	r.thenRenumber(nodes)
	return names, nil
}
