package formats

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/tabular"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// covarianceNames are the keys of a header for the column of values, the likeliest first.
var covarianceNames = []string{"covariance", "cov", "value", "weight"}

// covarianceReading gathers the rows of a table beside the arcs of a graph. The
// readers of edge lists cannot serve, since covariances may be negative.
type covarianceReading struct {
	graph   *csr.Graph
	fold    Fold
	endsAt  [2]int // columns
	valueAt int

	values []float64
	given  []bool
	used   int64
	unused text.Tally
}

// Covariances holds the covariances of the pairs of nodes that an arc joins.
type Covariances struct {
	// Value lies beside the graph's out-arcs, and is 0 where the table gives none.
	Value []float64
	// Matched counts the rows whose nodes an arc joins.
	Matched int64
	// Warnings are sentences on what was guessed or skipped and may not have been meant.
	Warnings []string
}

// ReadCovariances reads a table of "from,to,covariance" for package removal. A row
// gives its value to the arcs in both directions. Names are folded, and must then
// match exactly. Of the ValueOptions it uses Fold, Encoding, Stdin and Progress.
func ReadCovariances(ctx context.Context, path string, g *csr.Graph, opts ValueOptions) (Covariances, error) {
	if g == nil {
		return Covariances{}, option.ErrNoGraph
	}
	if err := opts.check(g.Names()); err != nil {
		return Covariances{}, err
	}
	set := opts.newSet(ctx)
	defer set.Close()
	files, err := set.Parts(path)
	if err != nil {
		return Covariances{}, err
	}
	track(opts.Progress, "reading", files)
	c := &covarianceReading{graph: g, fold: opts.Fold, values: make([]float64, g.Arcs()), given: make([]bool, g.Arcs())}
	t, err := tabular.Open(ctx, files, opts.Encoding, text.Hints{IsHeader: c.isHeader, IsData: c.isData})
	if err != nil {
		return Covariances{}, err
	}
	defer t.Close()
	if err := c.chooseColumns(t.Table); err != nil {
		return Covariances{}, err
	}
	if err := t.Scan(ctx, 1, func(part *text.Table, _ int) (tabular.BlockParser, error) { return c.parseBlock, t.SameHeader(part) }); err != nil {
		return Covariances{}, err
	}
	return c.conclude(t)
}

func (c *covarianceReading) conclude(t *tabular.Table) (Covariances, error) {
	notes, err := t.Notes.Check(t.Dialect)
	if err != nil {
		return Covariances{}, err
	}
	if c.used == 0 {
		return Covariances{}, fmt.Errorf("%s names no two nodes that an arc joins; check the names", t.Name)
	}
	warnings := append(t.TitleWarning(), notes...)
	if c.unused.Count > 0 {
		warnings = append(warnings, fmt.Sprintf("ignored %s whose nodes no arc joins, such as %s", human.Plural(c.unused.Count, "row"), c.unused.First()))
	}
	return Covariances{Value: c.values, Matched: c.used, Warnings: warnings}, nil
}

func (c *covarianceReading) lookup(name string) (uint32, bool) {
	return c.graph.Names().Lookup(c.fold.Apply(name))
}

func (c *covarianceReading) isNode(name string) bool {
	_, ok := c.lookup(name)
	return ok
}

func (c *covarianceReading) isData(fields []string) bool {
	return len(fields) >= 3 && slices.ContainsFunc(fields, c.isNode) && slices.ContainsFunc(fields, text.IsNumber)
}

func (c *covarianceReading) isHeader(fields []string) bool {
	return len(fields) >= 3 && text.Find(fields, covarianceNames...) >= 0 && !slices.ContainsFunc(fields, text.IsNumber)
}

// chooseColumns settles the header. The order of a row's two nodes does not
// matter, so in a table of three columns only the values have to be found.
func (c *covarianceReading) chooseColumns(t *text.Table) error {
	if len(t.Sample) == 0 {
		return nil
	}
	if first := t.Sample[0].Fields; t.Header == nil && !slices.ContainsFunc(first, c.isNode) && !slices.ContainsFunc(first, text.IsNumber) {
		t.TakeHeader()
	}
	var filled []int
	for column := range t.Width {
		if t.Share(0, column, func(field string) bool { return field != "" }) > 0 {
			filled = append(filled, column)
		}
	}
	c.valueAt = text.Find(t.Header, covarianceNames...)
	if c.valueAt < 0 && len(filled) == 3 {
		c.valueAt = filled[2]
	}
	c.endsAt = [2]int{text.Find(t.Header, "from", "source", "src", "node1"), text.Find(t.Header, "to", "target", "dst", "node2")}
	if others := slices.DeleteFunc(filled, func(column int) bool { return column == c.valueAt }); len(others) == 2 {
		c.endsAt = [2]int(others)
	}
	if min(c.endsAt[0], c.endsAt[1], c.valueAt) < 0 {
		return fmt.Errorf(`%s: it is not clear which columns of %s are the two nodes and the covariance; call them "from", "to" and "covariance"`,
			t.Name, t.FirstRow())
	}
	return nil
}

func (c *covarianceReading) parseBlock(_ int, _ uint64, rows *text.Rows) error {
	for rows.Next() {
		from, errFrom := rows.Name(c.endsAt[0])
		to, errTo := rows.Name(c.endsAt[1])
		if err := cmp.Or(errFrom, errTo); err != nil {
			return err
		}
		value, ok := rows.Number(rows.Field(c.valueAt))
		if !ok || !(math.Abs(value) <= 0.25) {
			return rows.Errorf("found %s in place of a covariance from -0.25 to 0.25; correct it", text.Quote(rows.Field(c.valueAt)))
		}
		u, knownFrom := c.lookup(string(from))
		v, knownTo := c.lookup(string(to))
		joined := false
		if knownFrom && knownTo {
			for arc := range arcsBetween(c.graph, u, v) {
				if old := c.values[arc]; c.given[arc] && old != value {
					return rows.Errorf("%s and %s already have the covariance %v; keep one of the two", text.Quote(from), text.Quote(to), old)
				}
				c.values[arc], c.given[arc], joined = value, true, true
			}
		}
		if joined {
			c.used++
		} else {
			rows.Count(&c.unused, slices.Concat(from, []byte(", "), to))
		}
	}
	return nil
}

// arcsBetween yields the positions of the arcs that join two nodes, either way.
func arcsBetween(g *csr.Graph, u, v uint32) iter.Seq[int64] {
	return func(yield func(int64) bool) {
		for _, ends := range [][2]uint32{{u, v}, {v, u}} {
			if at, found := slices.BinarySearch(g.Out().Row(ends[0]), ends[1]); found && !yield(g.Out().Offsets[ends[0]]+int64(at)) {
				return
			}
		}
	}
}
