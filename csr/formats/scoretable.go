package formats

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats/internal/ids"
	"github.com/linkwinnow/linkwinnow/internal/input/tabular"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// ScoreTable is a table of scores that was read without its graph. Each slice has an entry
// a name, which is NaN where the table has no value.
type ScoreTable struct {
	Names *csr.Names
	// Scores is NaN too for a node whose reason in a scan's table is "unknown".
	Scores []float64
	// PageRank and Labels are nil unless the table has a column of that name.
	PageRank, Labels []float64
	// Warnings are sentences on what was guessed or skipped and may not have been meant.
	Warnings []string
}

// ReadScoreTable reads the table of a scan, or any table of nodes and scores, and takes the
// names from the table itself. Of the ValueOptions, Kind, Fold and Vertices are not used.
func ReadScoreTable(ctx context.Context, path string, opts ValueOptions) (ScoreTable, error) {
	opts.Kind, opts.Fold, opts.Vertices = Scores, NoFold, ""
	set := opts.newSet(ctx)
	defer set.Close()
	r := &scoreReading{valueReading: &valueReading{ValueOptions: opts, names: csr.TextNames(nil), path: path}}
	if err := r.open(ctx, set); err != nil {
		return ScoreTable{}, err
	}
	defer r.table.Close()
	if err := r.chooseScoreColumns(); err != nil {
		return ScoreTable{}, err
	}
	err := r.table.Scan(ctx, opts.Threads, func(t *text.Table, _ int) (tabular.BlockParser, error) { return r.parseScores, r.table.SameHeader(t) })
	if err != nil {
		return ScoreTable{}, err
	}
	return r.finish(ctx)
}

// scoreReading is one call of ReadScoreTable.
type scoreReading struct {
	*valueReading
	pageRankAt, labelAt, reasonAt int
	blocks                        []scoreBlock
}

type scoreBlock struct {
	position uint64
	names    []byte
	rows     []scoreRow
}

type scoreRow struct {
	nameEnd                int // in the names of its block
	score, pageRank, label float64
}

func (r *scoreReading) chooseScoreColumns() error {
	t := r.table
	if err := r.chooseColumns(); err != nil {
		return err
	}
	r.pageRankAt, r.labelAt, r.reasonAt = text.Find(t.Header, "pagerank"), text.Find(t.Header, "label"), none
	if isScanTable(t.Header) {
		r.reasonAt = text.Find(t.Header, "reason")
	}
	return nil
}

func (r *scoreReading) parseScores(_ int, position uint64, rows *text.Rows) error {
	block, values := scoreBlock{position: position}, &valueBlock{file: r.valueReading, rows: rows}
	optional := func(column int) float64 {
		field := rows.Field(column)
		if number, ok := rows.Number(field); ok {
			return number
		}
		if label, ok := labelOf(string(field)); ok {
			return label
		}
		return math.NaN()
	}
	for rows.Next() {
		name, err := rows.Name(r.nodeAt)
		if err != nil {
			return err
		}
		score, _, err := values.parseValue()
		if err != nil {
			return err
		}
		if string(rows.Field(r.reasonAt)) == "unknown" {
			score = math.NaN()
		}
		if r.reasonAt == none { // A scan writes each name exactly.
			name = []byte(plainID(string(name)))
		}
		block.names = append(block.names, name...)
		block.rows = append(block.rows, scoreRow{len(block.names), score, optional(r.pageRankAt), optional(r.labelAt)})
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.blocks = append(r.blocks, block)
	return nil
}

func (r *scoreReading) finish(ctx context.Context) (ScoreTable, error) {
	t := r.table
	slices.SortFunc(r.blocks, func(a, b scoreBlock) int { return cmp.Compare(a.position, b.position) })
	var packed []byte
	var rows []scoreRow
	offsets := []int64{0}
	for i, block := range r.blocks {
		for _, row := range block.rows {
			offsets = append(offsets, int64(len(packed)+row.nameEnd))
		}
		packed, rows = append(packed, block.names...), append(rows, block.rows...)
		r.blocks[i] = scoreBlock{}
	}
	if len(rows) == 0 {
		return ScoreTable{}, fmt.Errorf("%s has no rows; check that this is the right file", t.Name)
	}
	names, nodeOf, err := ids.Distinct(ctx, len(rows), r.Threads, func(dst []byte, row int) []byte { return append(dst, packed[offsets[row]:offsets[row+1]]...) })
	if err != nil {
		return ScoreTable{}, err
	}
	column := func(at int, value func(scoreRow) float64) []float64 {
		if at == none {
			return nil
		}
		values := par.Filled(r.Threads, names.Len(), math.NaN())
		for i, row := range rows {
			x, old := value(row), values[nodeOf[i]]
			if math.IsNaN(old) {
				values[nodeOf[i]] = x
			} else if x != old && !math.IsNaN(x) && err == nil {
				err = fmt.Errorf("%s gives node %s both %v and %v in its %s; keep one row a node", t.Name, text.Quote(names.Name(nodeOf[i])), old, x, t.Column(at))
			}
		}
		return values
	}
	table := ScoreTable{
		Names:    names,
		Scores:   column(r.valueAt, func(row scoreRow) float64 { return row.score }),
		PageRank: column(r.pageRankAt, func(row scoreRow) float64 { return row.pageRank }),
		Labels:   column(r.labelAt, func(row scoreRow) float64 { return row.label }),
	}
	if r.reasonAt == none && table.Labels != nil && !slices.ContainsFunc(table.Labels, math.IsNaN) {
		table.Labels = nil
		r.warn("every row of %s has a label, so that column was taken for a prediction, and was not used", t.Name)
	}
	notes, notesErr := t.Notes.Check(t.Dialect)
	table.Warnings = slices.Concat(r.Warnings, t.TitleWarning(), notes)
	return table, cmp.Or(err, notesErr)
}
