// Package stream turns paths into streams of bytes. It lists folders and
// archives, removes compression, and refuses decompression bombs.
package stream

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/internal/safefile"
)

// Set opens the files of one reading. Close releases what it holds.
type Set struct {
	// Contents holds files that exist only in memory, by their paths.
	Contents map[string][]byte

	ctx     context.Context
	stdin   io.Reader
	tempDir string

	stored, expanded atomic.Int64 // bytes read from outside, and made of them by decompression
	cached           atomic.Int64 // bytes of small files that are kept in memory

	mu      sync.Mutex
	cleanup []func()
}

// NewSet returns a Set that reads the path "-" from stdin, or from the
// process's standard input if that is nil. Reads fail once ctx is done.
func NewSet(ctx context.Context, stdin io.Reader, tempDir string) *Set {
	if stdin == nil {
		stdin = os.Stdin
	}
	return &Set{ctx: ctx, stdin: stdin, tempDir: tempDir}
}

// Close closes the files kept open and removes the temporary ones.
func (s *Set) Close() {
	for _, release := range s.cleanup {
		release()
	}
}

func (s *Set) onClose(release func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.cleanup = append(s.cleanup, release)
}

// List returns the files at a path. If it is a folder or an archive, they are
// all that it holds, in order of name, and listed is true.
func (s *Set) List(path string) (files []*File, listed bool, err error) {
	if path == "-" {
		return s.unpack(s.Reader("standard input", s.stdin))
	}
	if content, ok := s.Contents[path]; ok {
		return s.unpack(s.Reader(path, bytes.NewReader(content)))
	}
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, false, openError(path, err)
	case info.IsDir():
		files, err = s.folder(path)
		return files, true, err
	case info.Mode().IsRegular():
		return s.unpack(s.onDisk(path, info.Size()))
	}
	device, err := os.Open(path)
	if err != nil {
		return nil, false, openError(path, err)
	}
	s.onClose(func() { device.Close() })
	return s.unpack(s.pipe(path, device))
}

// One returns the file at a path, which may be the only one in a folder or archive.
func (s *Set) One(path string) (*File, error) {
	files, _, err := s.List(path)
	if err != nil {
		return nil, err
	}
	if len(files) != 1 {
		return nil, fmt.Errorf("%s holds %d files; give the path of the one to read", path, len(files))
	}
	return files[0], nil
}

func (s *Set) folder(dir string) (files []*File, err error) {
	var marks []string
	// The final separator makes the walk enter a folder given by a symbolic link.
	err = filepath.WalkDir(dir+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return openError(path, err)
		}
		if entry.Name() == successMark {
			marks = append(marks, path)
		}
		if hidden(entry.Name()) && filepath.Clean(path) != filepath.Clean(dir) {
			if entry.IsDir() {
				return fs.SkipDir
			}
			return nil
		}
		info, err := os.Stat(path)
		if err != nil {
			return openError(path, err)
		}
		if info.Mode().IsRegular() {
			files = append(files, s.onDisk(path, info.Size()))
		}
		return nil
	})
	markFinished(files, marks)
	return files, err
}

func (s *Set) onDisk(path string, size int64) *File {
	return &File{Name: path, Size: size, sized: true, set: s, at: func() (io.ReaderAt, func(), error) {
		file, err := os.Open(path)
		if err != nil {
			return nil, nil, openError(path, err)
		}
		return storedAt{file, s}, func() { file.Close() }, nil
	}}
}

// inMemory is a bytes.Reader or a strings.Reader.
type inMemory interface {
	io.ReaderAt
	io.Seeker
	Len() int
	Size() int64
}

// Reader returns a file with the rest of r's content.
func (s *Set) Reader(name string, r io.Reader) *File {
	memory, ok := r.(inMemory)
	if !ok {
		return s.pipe(name, r)
	}
	size := int64(memory.Len())
	content := storedAt{io.NewSectionReader(memory, memory.Size()-size, size), s}
	_, _ = memory.Seek(0, io.SeekEnd) // It counts as read, and cannot fail.
	return &File{Name: name, Size: size, sized: true, set: s, at: func() (io.ReaderAt, func(), error) { return content, func() {}, nil }}
}

// pipe returns a file that can be read once. A goroutine does the reading, so
// that cancellation does not wait for a silent writer.
func (s *Set) pipe(name string, r io.Reader) *File {
	out, in := io.Pipe()
	stop := context.AfterFunc(s.ctx, func() { in.CloseWithError(s.ctx.Err()) })
	s.onClose(func() { stop(); out.Close() })
	go func() {
		_, err := io.Copy(in, observed{r, func(n int64) { s.stored.Add(n) }})
		in.CloseWithError(err)
	}()
	return &File{Name: name, set: s, once: true, open: func() (io.ReadCloser, error) { return out, nil }}
}

// spool copies r to a temporary file that lasts until Close.
func (s *Set) spool(r io.Reader) (*io.SectionReader, error) {
	file, err := safefile.Temp(s.tempDir)
	if err != nil {
		return nil, err
	}
	s.onClose(func() { file.Close() })
	size, err := io.Copy(file, r)
	return io.NewSectionReader(file, 0, size), err
}

func openError(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot open %s: %w", path, err)
}

// observed tells seen the size of every read.
type observed struct {
	r    io.Reader
	seen func(n int64)
}

func (o observed) Read(p []byte) (int, error) {
	n, err := o.r.Read(p)
	o.seen(int64(n))
	return n, err
}

// storedAt counts the bytes read from a disk.
type storedAt struct {
	r   io.ReaderAt
	set *Set
}

func (s storedAt) ReadAt(p []byte, offset int64) (int, error) {
	n, err := s.r.ReadAt(p, offset)
	s.set.stored.Add(int64(n))
	return n, err
}
