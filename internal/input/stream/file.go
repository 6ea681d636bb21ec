package stream

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/klauspost/compress/zstd"

	"github.com/linkwinnow/linkwinnow/internal/option"
)

// HeadSize is the number of leading bytes that are examined to recognise a file's format.
const HeadSize = 64 << 10

// File is a file on disk, a member of an archive, or a pipe. Its methods give
// its content with all compression removed.
type File struct {
	// Name is what messages call the file.
	Name string
	// Size is the number of bytes stored, or 0 if that is unknown.
	Size int64

	finished bool // whether a successMark lies beside it

	sized bool // whether Size is known
	set   *Set
	at    func() (r io.ReaderAt, release func(), err error) // for files that allow random access
	open  func() (io.ReadCloser, error)                     // for the others
	once  bool                                              // whether open works only once
	kept  *Stream                                           // then, the stream that Head looked into

	small *content // all of the file, if Head came to its end

	meter atomic.Pointer[option.Meter] // a decompressor may already be reading ahead when it is set
}

// content is a whole file without its compression.
type content struct {
	data        []byte
	compression []string
}

// maxCached bounds the memory for the small files of one Set.
const maxCached = 16 << 20

// Stream is an open file.
type Stream struct {
	*bufio.Reader
	// Compression names the layers that were removed, outermost first.
	Compression []string
	release     []func()
}

// Close releases the file and then its decompressors, which may be waiting to read it.
func (s *Stream) Close() {
	for _, release := range s.release {
		release()
	}
}

// Base returns the file's name in lower case, without its folder and without
// an ending that stands for compression.
func (f *File) Base() string {
	base := strings.ToLower(filepath.Base(f.Name))
	for _, c := range codecs {
		base = strings.TrimSuffix(base, c.ending)
	}
	return base
}

// Track makes the stream that Open returns add the stored bytes it uses to a meter.
func (f *File) Track(meter *option.Meter) { f.meter.Store(meter) }

// Open returns the content from its start.
func (f *File) Open() (*Stream, error) {
	if f.kept != nil {
		return f.kept, nil
	}
	if f.small != nil {
		f.meter.Load().Add(f.Size)
		r := &guarded{r: bytes.NewReader(f.small.data), file: f}
		return &Stream{Reader: bufio.NewReaderSize(r, len(f.small.data)+1), Compression: slices.Clone(f.small.compression)}, nil
	}
	return f.stream(true)
}

// Head returns the first bytes of the content and leaves them for Open.
func (f *File) Head() ([]byte, error) {
	if f.small != nil {
		return f.small.data, nil
	}
	s := f.kept
	if s == nil {
		var err error
		s, err = f.stream(f.once)
		if err != nil {
			return nil, err
		}
		if f.once {
			f.kept = s
		} else {
			defer s.Close()
		}
	}
	head, err := s.Peek(s.Size())
	if !errors.Is(err, io.EOF) {
		return head, err
	}
	if !f.once && f.set.cached.Add(int64(s.Size())) <= maxCached {
		f.small = &content{head, s.Compression}
	}
	return head, nil
}

// ReadAll returns the whole content.
func (f *File) ReadAll() ([]byte, error) {
	s, err := f.Open()
	if err != nil {
		return nil, err
	}
	defer s.Close()
	return io.ReadAll(s)
}

// Random returns the content for random access. What is compressed or comes
// from a pipe is first copied to a temporary file.
func (f *File) Random() (*io.SectionReader, error) {
	if f.small != nil {
		return io.NewSectionReader(bytes.NewReader(f.small.data), 0, int64(len(f.small.data))), nil
	}
	s, err := f.Open()
	if err != nil {
		return nil, err
	}
	defer s.Close()
	if f.at == nil || len(s.Compression) > 0 {
		return f.set.spool(s)
	}
	r, release, err := f.at()
	if err != nil {
		return nil, err
	}
	f.set.onClose(release)
	return io.NewSectionReader(r, 0, f.Size), nil
}

func (f *File) stream(metered bool) (*Stream, error) {
	r, release, err := f.raw()
	if err != nil {
		return nil, err
	}
	if metered {
		r = observed{r, func(n int64) { f.meter.Load().Add(n) }}
	}
	s := &Stream{release: []func(){release}}
	s.Reader = bufio.NewReaderSize(&guarded{r: r, file: f}, f.bufferSize(1))
	if err := f.decompress(s); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// bufferSize is HeadSize, or enough for all of a small file that expands by the given ratio.
func (f *File) bufferSize(ratio int64) int {
	if f.Size <= 0 || f.Size >= HeadSize/ratio {
		return HeadSize
	}
	return int(f.Size*ratio) + 1
}

func (f *File) raw() (r io.Reader, release func(), err error) {
	if f.at != nil {
		at, release, err := f.at()
		return io.NewSectionReader(at, 0, math.MaxInt64), release, err
	}
	stream, err := f.open()
	return stream, func() { stream.Close() }, err
}

// readError is a failure that already names its file. It hides its cause, so
// that a decoder's unexpected io.EOF cannot pass for the end of the content.
type readError struct{ error }

// Explain names the file in an error about its content, unless the error came
// from reading it and so already does.
func (f *File) Explain(err error) error {
	if _, named := errors.AsType[readError](err); named || err == nil {
		return err
	}
	return fmt.Errorf("%s: %w", f.Name, err)
}

// guarded is one layer of a stream. It stops on cancellation and on a bomb,
// names the file in its errors, and repeats them, so that a look ahead cannot
// swallow one.
type guarded struct {
	r     io.Reader
	file  *File
	codec string // the compression that r removes, if any
	read  int64  // the bytes that r has given
	err   error
}

func (g *guarded) Read(p []byte) (n int, err error) {
	if g.err == nil {
		g.err = g.file.set.ctx.Err()
	}
	if g.err != nil {
		return 0, g.err
	}
	n, err = g.r.Read(p)
	g.read += int64(n)
	if err == nil && g.codec != "" {
		err = g.file.expand(n)
	}
	g.err = g.explain(err)
	return n, g.err
}

func (g *guarded) explain(err error) error {
	_, named := errors.AsType[readError](err)
	switch {
	case err == nil || err == io.EOF || named: //nolint:errorlint // Only the bare io.EOF ends a stream.
		return err
	case g.file.set.ctx.Err() != nil:
		return g.file.set.ctx.Err()
	case needsLargeWindow(err):
		return readError{fmt.Errorf("%s asks for a larger %s window than the limit; decompress it first", g.file.Name, g.codec)}
	case usesXZFilter(err):
		return readError{fmt.Errorf("%s was compressed with an xz filter, such as delta or BCJ, that cannot be read; decompress it first", g.file.Name)}
	case errors.Is(err, zstd.ErrUnknownDictionary):
		return readError{fmt.Errorf("%s was compressed with a zstd dictionary; decompress it first", g.file.Name)}
	case g.codec != "":
		return readError{fmt.Errorf("%s: the %s data is damaged or cut short (%w) at offset %d of the decompressed data; fetch the file again",
			g.file.Name, g.codec, err, g.read)}
	}
	return readError{fmt.Errorf("cannot read %s: %w", g.file.Name, err)}
}
