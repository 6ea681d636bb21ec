package sdp

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/option"
)

// maxLine is the length in bytes of the longest line that ReadSDPA accepts.
const maxLine = 16 << 20

// meterEntries is the number of entries between two reports of progress.
const meterEntries = 1 << 14

// ReadSDPA reads a problem in the SDPA sparse format. Its errors name the line.
//
// The format has no end mark. A file that was cut short is recognised by a broken
// line or by a matrix without entries, which misses only a cut among the entries
// of matrices that have all begun.
//
// A file that lists integer variables under *INTEGER, or blocks of rank one under
// *RANK1, is refused: a Problem has neither, and would be only its relaxation.
func ReadSDPA(ctx context.Context, r io.Reader, opts Options) (Problem, error) {
	in := &lineReader{Scanner: bufio.NewScanner(r)}
	in.Buffer(nil, maxLine)
	p, err := in.header()
	meter := option.StartMeter(opts.Progress, "reading", 0)
	var lines []int // beside p.Entries
	for err == nil && ctx.Err() == nil && in.next() {
		var e Entry
		e, err = in.entry()
		p.Entries = append(doubleIfFull(p.Entries), e)
		lines = append(doubleIfFull(lines), in.line)
		if len(lines)%meterEntries == 0 {
			meter.Add(meterEntries)
		}
	}
	switch {
	case ctx.Err() != nil:
		return Problem{}, ctx.Err()
	case errors.Is(in.Err(), bufio.ErrTooLong):
		return Problem{}, fmt.Errorf("line %d: the line is longer than the limit of %d MiB", in.line+1, maxLine>>20)
	case in.Err() != nil:
		return Problem{}, in.Err()
	case in.refusal != nil:
		return Problem{}, in.refusal
	case err != nil:
		return Problem{}, fmt.Errorf("line %d: %w", max(in.line, 1), err)
	}
	err = p.validate()
	if bad, ok := errors.AsType[entryError](err); ok {
		return Problem{}, fmt.Errorf("line %d: the entry %s", lines[bad.index], bad.fault)
	}
	if errors.As(err, new(emptyError)) {
		return Problem{}, fmt.Errorf("line %d: the file ends, but %w; check that it was not cut short", in.line, err)
	}
	if err != nil {
		return Problem{}, err
	}
	return p, nil
}

// doubleIfFull makes room in s. It copies less often than append, which grows a long
// slice by a quarter.
func doubleIfFull[T Entry | int](s []T) []T {
	if len(s) < cap(s) {
		return s
	}
	return slices.Grow(s, len(s))
}

func (in *lineReader) header() (p Problem, err error) {
	var counts [2]int
	for i, what := range []string{"the number of variables", "the number of blocks"} {
		err = in.list(what, 1, func(field []byte) bool {
			n, err := strconv.Atoi(string(field))
			counts[i] = n
			in.fields = in.fields[:1] // Whatever follows on these two lines is a comment.
			return err == nil && n > 0 && n <= maxCount
		})
		if err != nil {
			return p, err
		}
	}
	err = in.list("the sizes of the blocks", counts[1], func(field []byte) bool {
		n, err := strconv.ParseInt(string(field), 10, 31)
		p.Blocks = append(p.Blocks, Block{Size: int(max(n, -n)), Diagonal: n < 0})
		return err == nil && n != 0
	})
	if err != nil {
		return p, err
	}
	err = in.list("the costs", counts[0], func(field []byte) bool {
		c, err := strconv.ParseFloat(string(field), 64)
		p.Cost = append(p.Cost, c)
		return err == nil && inRange(c)
	})
	return p, err
}

// list passes count fields to accept. They start on a new line and may run over
// several; words after the last are a comment.
func (in *lineReader) list(what string, count int, accept func(field []byte) bool) error {
	for in.fields = nil; count > 0; count-- {
		if len(in.fields) == 0 && !in.next() {
			return fmt.Errorf("the file ends before %s; check that it was not cut short", what)
		}
		if !accept(in.fields[0]) {
			return fmt.Errorf("found %.20q in place of %s", in.fields[0], what)
		}
		in.fields = in.fields[1:]
	}
	if in.numberAt(0) {
		return fmt.Errorf("found an extra number, %.20s, after %s", in.fields[0], what)
	}
	return nil
}

func (in *lineReader) numberAt(i int) bool {
	return i < len(in.fields) && strings.IndexByte("+-.0123456789", in.fields[i][0]) >= 0
}

func (in *lineReader) entry() (Entry, error) {
	if len(in.fields) < 5 || in.numberAt(5) {
		return Entry{}, fmt.Errorf("found %d fields in place of the 5 of an entry (matrix, block, row, column, value); "+
			"check that the file is whole and in the sparse format", len(in.fields))
	}
	var at [4]int
	for i := range at {
		n, err := strconv.Atoi(string(in.fields[i]))
		if err != nil || n > maxCount || n < -maxCount {
			return Entry{}, fmt.Errorf("found %.20q in place of the number of a matrix, block, row or column", in.fields[i])
		}
		at[i] = n
	}
	value, err := strconv.ParseFloat(string(in.fields[4]), 64)
	if err != nil {
		return Entry{}, fmt.Errorf("found %.20q in place of the value of an entry", in.fields[4])
	}
	return Entry{Matrix: at[0], Block: at[1] - 1, Row: at[2] - 1, Col: at[3] - 1, Value: value}, nil
}
