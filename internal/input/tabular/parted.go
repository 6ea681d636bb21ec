// Package tabular opens a table however it is stored: as text or Parquet, in one
// file or in many parts.
package tabular

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/stream"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// File is an open file of lines.
type File struct {
	*text.Reader
	Close   func()
	Details []string // phrases on how it was stored
	typed   bool     // whether the lines were made here, with a header and tabs
}

// OpenText opens a file as UTF-8 lines.
func OpenText(file *stream.File, encoding string) (File, error) {
	stream, err := file.Open()
	if err != nil {
		return File{}, err
	}
	lines, err := text.NewReader(file.Name, stream.Reader, encoding)
	if err != nil {
		stream.Close()
		return File{}, err
	}
	return File{Reader: lines, Close: stream.Close, Details: stream.Compression}, nil
}

// A position in a parted table is its part's number above its offset there.
const (
	offsetBits = 44
	maxParts   = 1 << (63 - offsetBits)
)

// Table is one table in one or more parts: files, or Parquet's row
// groups. The first part that has rows is open, and stands for those others
// that have no header of their own.
type Table struct {
	*text.Table
	Details []string
	Close   func()
	hints   text.Hints
	parts   []func() (File, error) // the open one comes first
}

// Open opens the table that the files make up. The encoding is as in text.NewReader.
func Open(ctx context.Context, files []*stream.File, encoding string, hints text.Hints) (*Table, error) {
	p := &Table{hints: hints}
	for _, file := range files {
		head, err := file.Head()
		if err != nil {
			return nil, err
		}
		if !IsParquet(head) {
			p.parts = append(p.parts, func() (File, error) { return OpenText(file, encoding) })
			continue
		}
		groups, err := parquetParts(file, hints.Nested)
		if err != nil {
			return nil, err
		}
		p.parts = append(p.parts, groups...)
	}
	if len(p.parts) > maxParts {
		return nil, fmt.Errorf("%s comes in more than the limit of %d parts; join some", files[0].Name, maxParts)
	}
	for {
		file, t, err := p.open(0)
		if err != nil {
			return nil, err
		}
		if len(t.Sample) > 0 || t.Header != nil || len(p.parts) == 1 {
			p.Table, p.Close, p.Details = t, file.Close, file.Details
			if !file.typed && t.Width > 1 {
				p.Details = append(p.Details, t.Dialect.String())
			}
			if len(files) > 1 {
				p.Details = append(p.Details, human.Plural(len(files), "part"))
			}
			return p, nil
		}
		// The sample is also empty if the first row is malformed.
		err = t.Scan(ctx, 1, func(_ int, rows *text.Rows) error { rows.Next(); return nil })
		file.Close()
		if err != nil {
			return nil, err
		}
		p.parts = p.parts[1:]
	}
}

func (p *Table) open(part int) (File, *text.Table, error) {
	file, err := p.parts[part]()
	if err != nil {
		return file, nil, err
	}
	hints := p.hints
	if file.typed {
		hints.Typed = true
		hints.Dialect, hints.IsHeader, hints.IsData = '\t', func([]string) bool { return true }, func([]string) bool { return false }
	} else if p.Table != nil {
		hints.Dialect = p.Dialect
	}
	t, err := text.Sniff(file.Reader, hints)
	if err != nil {
		file.Close()
	}
	return file, t, err
}

// Scan parses all parts on several goroutines, and gathers their Notes and
// Titles in p. For each part it calls parser, whose result parses the blocks.
// Workers are numbered within a part.
func (p *Table) Scan(ctx context.Context, threads int, parser func(t *text.Table, workers int) (BlockParser, error)) error {
	var (
		mu      sync.Mutex
		notes   text.Notes
		titles  = make([][]string, len(p.parts))
		workers = (par.Workers(threads) + len(p.parts) - 1) / len(p.parts)
	)
	err := par.Try(ctx, threads, len(p.parts), func(_, part int) error {
		t := p.Table
		if part > 0 {
			file, next, err := p.open(part)
			if err != nil {
				return err
			}
			defer file.Close()
			t = next
			if t.Header == nil {
				if len(t.Sample) > 0 && slices.Equal(t.Sample[0].Fields, p.Header) {
					t.TakeHeader() // The hints did not know this header, but the first part has it too.
				}
				t.Header, t.Width, t.Inner, t.RaggedAdvice = p.Header, p.Width, p.Inner, p.RaggedAdvice
			}
		}
		parse, err := parser(t, workers)
		if err != nil {
			return err
		}
		err = t.Scan(ctx, workers, func(worker int, rows *text.Rows) error {
			return parse(worker, uint64(part)<<offsetBits+uint64(rows.Block.Offset), rows)
		})
		mu.Lock()
		defer mu.Unlock()
		notes.Merge(t.Notes)
		titles[part] = t.Titles
		return err
	})
	p.Notes, p.Titles = notes, nil
	for _, skipped := range titles {
		p.Titles = append(p.Titles, skipped...)
	}
	return err
}

// SameHeader refuses a part whose columns are not those of the first.
func (p *Table) SameHeader(part *text.Table) error {
	if !slices.Equal(text.Keys(part.Header), text.Keys(p.Header)) {
		return fmt.Errorf("%s starts with %s, but %s with %s; give all parts the same columns", part.Name, part.FirstRow(), p.Name, p.FirstRow())
	}
	return nil
}

// BlockParser parses the rows of the block at a position in a Table.
type BlockParser func(worker int, position uint64, rows *text.Rows) error

// TitleWarning tells of the lines that were skipped above the table, if any.
func (p *Table) TitleWarning() []string {
	if len(p.Titles) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("skipped %s above the table in %s: %s",
		human.Plural(len(p.Titles), "title line"), p.Name, text.Quote(strings.Join(p.Titles, " / ")))}
}
