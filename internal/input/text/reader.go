// Package text reads files of lines and tables in parallel blocks, however
// they were saved: it decodes them, and tells their separator, titles and header.
package text

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"

	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// MaxLine is the longest line, or row with quoted line breaks, in bytes.
	MaxLine = 16 << 20
	// MaxName is the longest name of a node, in bytes.
	MaxName = 64 << 10
	// blockSize keeps a block and the arcs made of it in a core's cache.
	blockSize = 512 << 10
)

// Reader reads UTF-8 text: first line by line, if there is a preamble, and
// then in blocks.
type Reader struct {
	// Name is what messages call the file.
	Name string

	converted bool // whether the file is decoded from another encoding
	src       io.Reader
	eof       bool
	pending   []byte // read from src and not yet consumed
	lines     int64  // consumed so far
	offset    int64  // bytes consumed so far
}

// Block is a run of whole lines. Its Data lasts until the parser returns.
type Block struct {
	Data   []byte
	Line   int64 // the number of its first line
	Lines  int   // how many line ends it holds
	Offset int64 // the number of bytes before it
}

// Boundary returns the length of the longest run of whole records at the start
// of data, and whether the section being read ends there.
type Boundary func(data []byte) (length int, last bool)

// WholeLines is the Boundary of records that are single lines.
func WholeLines(data []byte) (length int, last bool) {
	return bytes.LastIndexByte(data, '\n') + 1, false
}

// Errorf returns an error about a line of the file.
func (r *Reader) Errorf(line int64, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", r.Name, line, fmt.Errorf(format, args...))
}

// Lines returns the number of lines consumed, which after Line is its number.
func (r *Reader) Lines() int64 { return r.lines }

// Line returns the next line without its end, or io.EOF. It lasts until the next
// call. As in Rows, a carriage return alone ends a line but is not counted.
func (r *Reader) Line() ([]byte, error) {
	end := bytes.IndexAny(r.pending, "\r\n")
	if end < 0 || end == len(r.pending)-1 && r.pending[end] == '\r' {
		head, err := r.Peek(WholeLines)
		if err != nil {
			return nil, err
		}
		if len(head) == 0 {
			return nil, io.EOF
		}
		end = bytes.IndexAny(head, "\r\n")
	}
	line := r.pending[:end]
	if bytes.HasPrefix(r.pending[end:], []byte("\r\n")) {
		end++
	}
	r.skip(end + 1)
	return line, nil
}

// Peek returns the next block without consuming it.
func (r *Reader) Peek(boundary Boundary) ([]byte, error) {
	length, _, err := r.fill(nil, boundary)
	return r.pending[:length], err
}

// fill moves what is pending to buf and reads on until that holds a whole
// record.
func (r *Reader) fill(buf []byte, boundary Boundary) (length int, last bool, err error) {
	r.pending = append(buf[:0], r.pending...)
	for size := blockSize; ; size *= 2 {
		if err := r.readTo(size); err != nil {
			return 0, false, err
		}
		length, last = boundary(r.pending)
		switch {
		case length > 0 || last:
			return length, last, nil
		case r.eof:
			return len(r.pending), true, nil
		case size >= MaxLine && bytes.IndexByte(r.pending, '\n') >= 0:
			return 0, false, r.Errorf(r.lines+1, "a quote opens and is not closed within %d MiB; close or remove it", MaxLine>>20)
		case size >= MaxLine:
			return 0, false, r.Errorf(r.lines+1, "the line is longer than the limit of %d MiB; check that this is the right file", MaxLine>>20)
		}
	}
}

// readTo reads until so many bytes are pending or the file ends, and then
// supplies a missing last line end. A small file gets only a small buffer.
func (r *Reader) readTo(size int) error {
	for len(r.pending) < size && !r.eof {
		have := len(r.pending)
		if have == cap(r.pending) {
			r.pending = append(make([]byte, 0, min(max(16*have, 512), size)), r.pending...)
		}
		n, err := r.src.Read(r.pending[have:min(cap(r.pending), size)])
		r.pending = r.pending[:have+n]
		r.eof = errors.Is(err, io.EOF)
		if err != nil && !r.eof {
			return err
		}
	}
	if r.eof && len(r.pending) > 0 && r.pending[len(r.pending)-1] != '\n' {
		r.pending = append(r.pending, '\n')
	}
	return nil
}

func (r *Reader) skip(length int) Block {
	b := Block{Data: r.pending[:length], Line: r.lines + 1, Offset: r.offset}
	b.Lines = bytes.Count(b.Data, []byte{'\n'})
	r.pending = r.pending[length:]
	r.lines += int64(b.Lines)
	r.offset += int64(length)
	return b
}

// Blocks parses the rest of the file, or of the section, on several
// goroutines. They take turns to read, so that decompression overlaps with
// parsing. The error is the one nearest the start of the file.
func (r *Reader) Blocks(ctx context.Context, threads int, boundary Boundary, parse func(worker int, b Block) error) error {
	// A short section must not cost a copy of all that is pending behind it.
	if length, last := boundary(r.pending); last {
		if b := r.skip(length); length > 0 && ctx.Err() == nil {
			return parse(0, b)
		}
		return ctx.Err()
	}
	var (
		turn     sync.Mutex
		done     bool
		firstErr error
		firstAt  int64
	)
	next := func(buf *[]byte) (b Block, ok bool, err error) {
		turn.Lock()
		defer turn.Unlock()
		if done {
			return Block{}, false, nil
		}
		// What is pending lies in another worker's buffer, behind the block that
		// it parses. It is moved here before that worker's next turn.
		length, last, err := r.fill(*buf, boundary)
		*buf, done = r.pending, last || err != nil
		return r.skip(length), length > 0, cmp.Or(err, ctx.Err())
	}
	workers := par.Workers(threads)
	par.Each(workers, workers, func(worker, _ int) {
		for buf := []byte(nil); ; {
			b, ok, err := next(&buf)
			if ok && err == nil {
				err = parse(worker, b)
			}
			if err != nil {
				turn.Lock()
				if firstErr == nil || b.Offset < firstAt {
					firstErr, firstAt = err, b.Offset
				}
				done = true
				turn.Unlock()
			}
			if !ok || err != nil {
				return
			}
		}
	})
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return firstErr
}
