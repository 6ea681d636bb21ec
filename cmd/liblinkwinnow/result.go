package main

// #include "types.h"
import "C"

import (
	"bytes"
	"context"
	"unsafe"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/internal/verbs"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

// makeResult performs a verb, and returns its result or NULL.
func makeResult(c *C.lw_call, run func(context.Context, job.Host) (*verbs.Result, error)) (result *C.lw_result) {
	perform(c, func(ctx context.Context, host job.Host) error {
		r, err := run(ctx, host)
		if err != nil {
			return err
		}
		columns := allocate[C.lw_column](len(r.Table.Columns))
		for i, column := range r.Table.Columns {
			columns[i].name, columns[i]._type = cString(column.Name), typeOf(&column)
		}
		result = &allocate[C.lw_result](1)[0]
		result.rows, result.columns, result.column = C.size_t(r.Table.Count()), C.size_t(len(columns)), unsafe.SliceData(columns)
		result.summary, result.digest, result.handle = cString(r.Summary), cString(r.Digest), newHandle(r)
		return nil
	})
	return result
}

func typeOf(column *table.Column) C.lw_type {
	switch {
	case column.IsText():
		return C.LW_TEXT
	case column.IsInteger():
		return C.LW_INTEGER
	}
	return C.LW_REAL
}

func resultOf(result *C.const_result) *verbs.Result { return valueOf[*verbs.Result](result.handle) }

//export lw_result_free
func lw_result_free(result *C.lw_result) {
	if result == nil {
		return
	}
	const cellBytes = 8
	bytes := int64(cellBytes * result.rows * result.columns)
	deleteHandle(result.handle)
	for _, column := range unsafe.Slice(result.column, result.columns) {
		release(column.name)
	}
	release(result.column)
	release(result.summary)
	release(result.digest)
	release(result)
	mem.Dropped(bytes)
}

// findColumn returns a result and its column of a name, which must be text or not as isText says.
func findColumn(result *C.const_result, name *C.const_char, isText bool) (*verbs.Result, *table.Column, error) {
	if result == nil || name == nil {
		return nil, nil, errNull("the result or the column")
	}
	r := resultOf(result)
	for i := range r.Table.Columns {
		column := &r.Table.Columns[i]
		switch {
		case withoutZeros(column.Name) != C.GoString(name):
		case column.IsText() != isText:
			return nil, nil, cli.Usagef("the column %q has another type; read text with lw_read_text, and numbers with lw_read_numbers", column.Name)
		default:
			return r, column, nil
		}
	}
	return nil, nil, cli.Usagef("the table has no column %q", C.GoString(name))
}

// eachBlock covers the rows of a table with calls of do, on all cores.
func eachBlock(ctx context.Context, t table.Table, do func(block, lo, hi int) error) error {
	return par.Try(ctx, 0, blocksOf(t), func(_, block int) error {
		return do(block, block*par.Block, min((block+1)*par.Block, t.Count()))
	})
}

func blocksOf(t table.Table) int { return (t.Count() + par.Block - 1) / par.Block }

//export lw_read_numbers
func lw_read_numbers(c *C.lw_call, result *C.const_result, name *C.const_char, first *C.double) C.bool {
	return perform(c, func(ctx context.Context, _ job.Host) error {
		r, column, err := findColumn(result, name, false)
		if err != nil {
			return err
		}
		if first == nil && result.rows > 0 {
			return errNull("the array of values")
		}
		values := view[float64](first, result.rows)
		return eachBlock(ctx, r.Table, func(_, lo, hi int) error {
			for row := lo; row < hi; row++ {
				values[row] = column.Number(r.Table.Item(row))
			}
			return nil
		})
	})
}

//export lw_read_nodes
func lw_read_nodes(c *C.lw_call, result *C.const_result, name *C.const_char, first *C.uint32_t) C.bool {
	return perform(c, func(ctx context.Context, _ job.Host) error {
		r, column, err := findColumn(result, name, true)
		if err != nil {
			return err
		}
		if first == nil && result.rows > 0 {
			return errNull("the array of nodes")
		}
		nodes, names := view[uint32](first, result.rows), r.Graph.Names()
		return eachBlock(ctx, r.Table, func(_, lo, hi int) error {
			var cell []byte
			for row := lo; row < hi; row++ {
				var found bool
				cell = column.Append(cell[:0], r.Table.Item(row))
				nodes[row], found = names.Lookup(string(cell))
				if !found {
					return cli.Usagef("the column %q holds %s, which is no node", column.Name, text.Quote(cell))
				}
			}
			return nil
		})
	})
}

//export lw_read_text
func lw_read_text(c *C.lw_call, result *C.const_result, name *C.const_char, size *C.size_t) (first *C.char) {
	perform(c, func(ctx context.Context, _ job.Host) error {
		r, column, err := findColumn(result, name, true)
		if err != nil {
			return err
		}
		blocks := make([][]byte, blocksOf(r.Table))
		err = eachBlock(ctx, r.Table, func(block, lo, hi int) error {
			var cell, cells []byte
			for row := lo; row < hi; row++ {
				cell = column.Append(cell[:0], r.Table.Item(row))
				if bytes.IndexByte(cell, 0) >= 0 {
					cell = []byte(withoutZeros(string(cell)))
				}
				cells = append(append(cells, cell...), 0)
			}
			blocks[block] = cells
			return nil
		})
		if err != nil {
			return err
		}
		total := 0
		for _, cells := range blocks {
			total += len(cells)
		}
		all := allocate[byte](total)[:0]
		for _, cells := range blocks {
			all = append(all, cells...)
		}
		first = (*C.char)(unsafe.Pointer(unsafe.SliceData(all)))
		if size != nil {
			*size = C.size_t(total)
		}
		return nil
	})
	return first
}

//export lw_text_free
func lw_text_free(first *C.char) { release(first) }
