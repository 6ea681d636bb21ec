package stream

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

// Limits on compressed input. Graphs in text shrink by a factor of 3 to 50.
const (
	freeExpansion = 64 << 20 // bytes that any input may expand to
	maxRatio      = 200      // beyond those, bytes of content for each byte stored
	maxLayers     = 3
	maxWindow     = 1 << 28 // the memory that a zstd frame may ask for
)

type codec struct {
	name, ending string
	matches      func(head string) bool
	open         func(r *bufio.Reader) (io.ReadCloser, error)
}

var codecs = []codec{
	{"gzip", ".gz", prefix("\x1f\x8b\x08"), openGzip},
	{"zstd", ".zst", isZstd, openZstd},
	{"bzip2", ".bz2", isBzip2, func(r *bufio.Reader) (io.ReadCloser, error) { return io.NopCloser(bzip2.NewReader(r)), nil }},
	{"xz", ".xz", prefix("\xfd7zXZ\x00"), openXZ},
}

// unread names the compression that is not removed, by its first bytes.
var unread = map[string]string{
	"\x04\x22\x4d\x18": "LZ4", "7z\xbc\xaf\x27\x1c": "7-Zip", "Rar!\x1a\x07": "RAR", "\x1f\x9d": "compress", "\x5d\x00\x00": "LZMA",
}

// IsCompressed reports whether content starts as a compressed file does.
func IsCompressed(content string) bool {
	return slices.ContainsFunc(codecs, func(c codec) bool { return c.matches(content) })
}

func prefix(magic string) func(string) bool {
	return func(head string) bool { return strings.HasPrefix(head, magic) }
}

// isZstd also knows the sixteen kinds of skippable frame, with which a file may start.
func isZstd(head string) bool {
	return strings.HasPrefix(head, "\x28\xb5\x2f\xfd") || len(head) >= 4 && head[0]&0xf0 == 0x50 && head[1:4] == "\x2a\x4d\x18"
}

// isBzip2 looks as far as the mark of the first block, as text can start with BZh.
func isBzip2(head string) bool {
	return len(head) >= 10 && head[:3] == "BZh" && (head[4:10] == "1AY&SY" || head[4:10] == "\x17\x72\x45\x38\x50\x90")
}

// gzipMembers joins the members of a gzip file. Like gzip, it passes over the
// zeros with which tar programs fill the last record of what they write to a pipe.
type gzipMembers struct {
	*gzip.Reader
	src *bufio.Reader
}

func openGzip(r *bufio.Reader) (io.ReadCloser, error) {
	member, err := gzip.NewReader(r)
	if err != nil {
		return nil, err
	}
	member.Multistream(false)
	return gzipMembers{member, r}, nil
}

func (g gzipMembers) Read(p []byte) (int, error) {
	for {
		n, err := g.Reader.Read(p)
		if err != io.EOF { //nolint:errorlint // Only the bare io.EOF ends a member.
			return n, err
		}
		if err = g.nextMember(); n > 0 || err != nil {
			return n, err
		}
	}
}

func (g gzipMembers) nextMember() error {
	for padded := false; ; padded = true {
		b, err := g.src.ReadByte()
		switch {
		case err != nil:
			return err
		case b == 0:
			continue
		case padded:
			return errors.New("data follows a run of zeros")
		}
		_ = g.src.UnreadByte() // It cannot fail after a read.
		err = g.Reset(g.src)
		g.Multistream(false)
		if errors.Is(err, io.EOF) {
			return io.ErrUnexpectedEOF
		}
		return err
	}
}

func openZstd(r *bufio.Reader) (io.ReadCloser, error) {
	decoder, err := zstd.NewReader(r, zstd.WithDecoderMaxWindow(maxWindow))
	if err != nil {
		return nil, err
	}
	return decoder.IOReadCloser(), nil
}

func openXZ(r *bufio.Reader) (io.ReadCloser, error) {
	decoder, err := xz.NewReader(bufio.NewReader(&xzFooter{r: r}))
	return io.NopCloser(decoder), err
}

// xzFooter insists that a stream ends in the mark YZ and padding, as the
// decoder takes one that is cut between two blocks for complete.
type xzFooter struct {
	r    io.Reader
	last []byte // the end of what was read, less padding
}

func (x *xzFooter) Read(p []byte) (int, error) {
	n, err := x.r.Read(p)
	if data := bytes.TrimRight(p[:n], "\x00"); len(data) > 0 {
		x.last = append(x.last[max(len(x.last)-1, 0):], data[max(len(data)-2, 0):]...)
	}
	if errors.Is(err, io.EOF) && !bytes.HasSuffix(x.last, []byte("YZ")) {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

// decompress puts a decoder in front of s for as long as it looks compressed.
func (f *File) decompress(s *Stream) error {
	for {
		head, _ := s.Peek(10) // An error comes again with the next read.
		i := slices.IndexFunc(codecs, func(c codec) bool { return c.matches(string(head)) })
		if i < 0 {
			return f.refuseUnread(head)
		}
		if len(s.Compression) == maxLayers {
			return fmt.Errorf("%s is compressed more than %d times over; decompress it first", f.Name, maxLayers)
		}
		layer := &guarded{file: f, codec: codecs[i].name}
		decoder, err := codecs[i].open(s.Reader)
		if err != nil {
			return layer.explain(fmt.Errorf("bad header: %w", err))
		}
		layer.r = decoder
		s.Reader = bufio.NewReaderSize(layer, f.bufferSize(maxRatio))
		s.Compression = append(s.Compression, layer.codec)
		s.release = append(s.release, func() { decoder.Close() })
	}
}

func (f *File) refuseUnread(head []byte) error {
	for magic, name := range unread {
		if bytes.HasPrefix(head, []byte(magic)) {
			return fmt.Errorf("%s is packed with %s, which cannot be read; unpack it first", f.Name, name)
		}
	}
	return nil
}

// needsLargeWindow reports whether a decoder refused sound data for the memory that it asks.
func needsLargeWindow(err error) bool {
	_, ofXZ := errors.AsType[*lzma.ErrDictSize](err)
	return ofXZ || errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded)
}

// usesXZFilter reports whether a block, whose header has passed its checksum, has a
// filter beside LZMA2. The decoder has no error value for that.
func usesXZFilter(err error) bool {
	return strings.HasSuffix(err.Error(), "xz: unsupported filter count") || strings.HasSuffix(err.Error(), "xz: invalid filter id")
}

// expand accounts for n bytes out of a decompressor. The ratio is taken over
// the whole Set, so that nesting cannot multiply it.
func (f *File) expand(n int) error {
	if f.set.expanded.Add(int64(n)) > freeExpansion+maxRatio*f.set.stored.Load() {
		return readError{fmt.Errorf("%s expands to more than %d times its size, like a decompression bomb; "+
			"if you trust it, decompress it first", f.Name, maxRatio)}
	}
	return nil
}
