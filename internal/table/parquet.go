package table

import (
	"context"
	"io"
	"math"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"

	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// groupRows is the number of rows in a row group, which one worker encodes.
	groupRows = 1 << 18
	// batchRows is the number of values handed to a column's encoder at a time.
	batchRows = 1 << 10
)

var parquetCodecs = [...]compress.Codec{Plain: &parquet.Snappy, Gzip: &parquet.Gzip, Zstd: &parquet.Zstd}

// parquetFile is a writer of row groups.
type parquetFile interface {
	BeginRowGroup() *parquet.ConcurrentRowGroupWriter
	Close() error
}

func writeParquet(ctx context.Context, w io.Writer, compression Compression, parts Parts, threads int, meter *option.Meter) error {
	var file parquetFile
	for t, err := range parts {
		if err != nil {
			return err
		}
		if file == nil {
			file = parquet.NewWriter(w, parquetSchema(t.Columns), parquet.Compression(parquetCodecs[compression]))
		}
		if err := writeRowGroups(ctx, file, t, threads, meter); err != nil {
			return err
		}
	}
	return file.Close()
}

func writeRowGroups(ctx context.Context, file parquetFile, t Table, threads int, meter *option.Meter) error {
	groups := make([]*parquet.ConcurrentRowGroupWriter, par.Workers(threads))
	produce := func(worker, task int) error {
		groups[worker] = file.BeginRowGroup()
		lo, hi := task*groupRows, min((task+1)*groupRows, t.Count())
		for c, encoder := range groups[worker].ColumnWriters() {
			if err := t.encodeColumn(encoder, c, lo, hi); err != nil {
				return err
			}
		}
		meter.Add(int64(hi - lo))
		return nil
	}
	consume := func(worker, _ int) error {
		_, err := groups[worker].Commit()
		return err
	}
	return par.Ordered(ctx, threads, (t.Count()+groupRows-1)/groupRows, produce, consume)
}

func (t Table) encodeColumn(encoder *parquet.ColumnWriter, c, lo, hi int) error {
	var text []byte
	values := make([]parquet.Value, 0, batchRows)
	for column := &t.Columns[c]; lo < hi; lo += batchRows {
		text, values = text[:0], values[:0]
		for row := lo; row < min(lo+batchRows, hi); row++ {
			if start := len(text); column.IsText() {
				text = column.text(text, t.Item(row))
				values = append(values, parquet.ByteArrayValue(text[start:]).Level(0, 0, c))
			} else if value := column.parquetNumber(t.Item(row)); value.IsNull() {
				values = append(values, value.Level(0, 0, c))
			} else {
				values = append(values, value.Level(0, 1, c))
			}
		}
		if _, err := encoder.WriteRowValues(values); err != nil {
			return err
		}
	}
	return encoder.Flush()
}

func (c *Column) parquetNumber(i int) parquet.Value {
	if c.float != nil {
		if x := c.float(i); !math.IsNaN(x) {
			return parquet.DoubleValue(x)
		}
	} else if n, present := c.integer(i); present {
		return parquet.Int64Value(n)
	}
	return parquet.NullValue()
}

// parquetSchema has required strings and optional numbers.
func parquetSchema(columns []Column) *parquet.Schema {
	root := orderedGroup{Group: parquet.Group{}}
	for _, c := range columns {
		node := parquet.Encoded(parquet.String(), &parquet.Plain)
		if c.float != nil {
			node = parquet.Optional(parquet.Leaf(parquet.DoubleType))
		} else if c.integer != nil {
			node = parquet.Optional(parquet.Int(64))
		}
		root.Group[c.Name] = node
		root.fields = append(root.fields, parquet.Group{c.Name: node}.Fields()...)
	}
	return parquet.NewSchema("linkwinnow", root)
}

// orderedGroup keeps the table's order of columns, where parquet.Group sorts them by name.
type orderedGroup struct {
	parquet.Group
	fields []parquet.Field
}

func (g orderedGroup) Fields() []parquet.Field { return g.fields }
