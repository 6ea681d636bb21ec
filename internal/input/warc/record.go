package warc

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
)

// magic starts every record.
const magic = "WARC/"

// IsArchive reports whether content starts as an archive does.
func IsArchive(head []byte) bool {
	line, _, _ := bytes.Cut(bytes.TrimLeft(head, "\r\n"), []byte("\n"))
	version, found := bytes.CutPrefix(bytes.TrimSpace(line), []byte(magic))
	return found && len(version) > 0 && len(bytes.Trim(version, "0123456789.")) == 0
}

// kind is what a record's block holds.
type kind uint8

const (
	otherKind    kind = iota // nothing with links, such as a request
	responseKind             // an HTTP response
	revisitKind              // the header of an HTTP response, whose body is in another record
	resourceKind             // HTML without an HTTP header
	watKind                  // a WAT file's JSON
)

// recordHeader holds the fields of a record that are used.
type recordHeader struct {
	kind                           kind
	url, contentType, id, refersTo []byte
	length                         int64
	truncated                      bool // whether the crawler kept only the start of the page
}

func parseRecordHeader(header []byte) (h recordHeader, err error) {
	var recordType, length []byte
	for name, value := range fields(header) {
		switch {
		case is(name, "WARC-Type"):
			recordType = value
		case is(name, "WARC-Target-URI"):
			h.url = bytes.Trim(value, "<>") // The grammar of version 1.0 has these brackets, and wget writes them.
		case is(name, "Content-Type"):
			h.contentType = value
		case is(name, "Content-Length"):
			length = value
		case is(name, "WARC-Record-ID"):
			h.id = value
		case is(name, "WARC-Refers-To"):
			h.refersTo = value
		case is(name, "WARC-Truncated"), is(name, "WARC-Segment-Number"):
			h.truncated = true
		}
	}
	size, err := strconv.ParseUint(string(length), 10, 63)
	if err != nil {
		return h, damage("has no valid Content-Length")
	}
	h.length = int64(size)
	switch {
	case is(recordType, "metadata") && startsWith(h.contentType, "application/json"):
		h.kind = watKind
	case !startsWith(h.url, "http:") && !startsWith(h.url, "https:"):
	case is(recordType, "response"):
		h.kind = responseKind
	case is(recordType, "revisit"):
		h.kind = revisitKind
	case is(recordType, "resource") && isHTML(h.contentType):
		h.kind = resourceKind
	}
	return h, nil
}

// damage completes a sentence that starts with "the record".
type damage string

func (d damage) Error() string { return string(d) }

// record is a record that may have links.
type record struct {
	recordHeader
	offset int64
	block  []byte // only its start, if the rest is too large or is no page
}

// whole reports whether all of the block was kept.
func (r *record) whole() bool { return int64(len(r.block)) == r.length }

// batchBytes is about how much of an archive one batch covers.
const batchBytes = 256 << 10

// batch is consecutive records of an archive.
type batch struct {
	records []record
	data    []byte // what the records point into
}

// recordReader cuts an archive into records.
type recordReader struct {
	in         *bufio.Reader
	compressed bool
	offset     int64 // of the next byte of in
}

func newRecordReader(in io.Reader, compressed bool) *recordReader {
	return &recordReader{in: bufio.NewReaderSize(in, maxHeader), compressed: compressed}
}

// fill replaces a batch by the next one. With the last it returns io.EOF.
func (r *recordReader) fill(b *batch) error {
	b.records, b.data = b.records[:0], b.data[:0]
	for end := r.offset + batchBytes; r.offset < end; {
		if err := r.skipLineEnds(); err != nil {
			return err
		}
		start := r.offset
		err := r.readRecord(b)
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			err = damage("is cut short")
		}
		if fault, ok := errors.AsType[damage](err); ok {
			return fmt.Errorf("the record at %s %w; fetch the file again", place(start, r.compressed), fault)
		} else if err != nil {
			return err
		}
	}
	return nil
}

// place spells an offset in the content of an archive.
func place(offset int64, compressed bool) string {
	if compressed {
		return fmt.Sprintf("offset %d of the decompressed data", offset)
	}
	return fmt.Sprintf("offset %d", offset)
}

// skipLineEnds passes the gap between two records, which not all crawlers make two lines long.
func (r *recordReader) skipLineEnds() error {
	for {
		c, err := r.in.ReadByte()
		if err != nil {
			return err
		}
		if c != '\r' && c != '\n' {
			return r.in.UnreadByte()
		}
		r.offset++
	}
}

// readRecord adds the next record to a batch, if it may have links.
func (r *recordReader) readRecord(b *batch) error {
	rec, start := record{offset: r.offset}, len(b.data)
	header, err := r.readHeader(b)
	if err != nil {
		return err
	}
	rec.recordHeader, err = parseRecordHeader(header)
	if err != nil {
		return err
	}
	if rec.kind == otherKind {
		b.data = b.data[:start]
	} else {
		rec.block, err = r.readBlock(b, &rec)
		if err != nil {
			return err
		}
		b.records = append(b.records, rec)
	}
	return r.finishBlock(rec.length - int64(len(rec.block)))
}

func (r *recordReader) readHeader(b *batch) ([]byte, error) {
	for start := len(b.data); ; {
		line, err := r.in.ReadSlice('\n')
		first := len(b.data) == start
		b.data = append(b.data, line...)
		r.offset += int64(len(line))
		switch {
		case first && !bytes.HasPrefix(line, []byte(magic[:min(len(line), len(magic))])):
			return nil, damage("does not start with " + magic)
		case errors.Is(err, bufio.ErrBufferFull) || len(b.data)-start > maxHeader:
			return nil, damage("has a header of more than 64 KiB")
		case err != nil || isEmptyLine(line):
			return b.data[start:], err
		}
	}
}

// readBlock reads the start of a block, and the rest too if that may be a page within the limit.
func (r *recordReader) readBlock(b *batch, rec *record) ([]byte, error) {
	start := len(b.data)
	err := r.read(b, int(min(rec.length, maxHeader)))
	if err == nil && rec.length > maxHeader && rec.length <= maxPage && (rec.kind != responseKind || startsPage(b.data[start:])) {
		err = r.read(b, int(rec.length-maxHeader))
	}
	return b.data[start:], err
}

func (r *recordReader) read(b *batch, n int) error {
	start := len(b.data)
	b.data = slices.Grow(b.data, n)[:start+n]
	r.offset += int64(n)
	_, err := io.ReadFull(r.in, b.data[start:])
	return err
}

// finishBlock passes the rest of a block, and checks that a line ends after it.
func (r *recordReader) finishBlock(rest int64) error {
	r.offset += rest
	if _, err := r.in.Discard(int(rest)); err != nil {
		return err
	}
	next, err := r.in.Peek(1)
	if err == nil && next[0] != '\r' && next[0] != '\n' {
		return damage("is not as long as its Content-Length says, as after a change of line ends")
	}
	return err
}

// Origin tells where the first records of an archive come from. In a WAT file, ids
// are those of the records that it digests. In another they are the archive's own.
func Origin(head []byte) (ids []string, isWAT bool) {
	const enough = 4
	var own, digested []string
	for len(own) < enough {
		header, rest, found := cutHeader(bytes.TrimLeft(head, "\r\n"))
		h, err := parseRecordHeader(header)
		if !found || err != nil {
			break
		}
		head = rest[min(h.length, int64(len(rest))):]
		if len(h.id) > 0 {
			own = append(own, string(h.id))
		}
		if h.kind == watKind && len(h.refersTo) > 0 && bytes.Contains(rest[:len(rest)-len(head)], []byte(`"Envelope"`)) {
			digested = append(digested, string(h.refersTo))
		}
	}
	if digested != nil {
		return digested, true
	}
	return own, false
}
