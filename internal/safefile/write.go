// Package safefile writes files that appear whole or not at all, and makes
// temporary files that need no cleaning up.
package safefile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Write replaces the file at path by what fill writes to its buffered argument.
// If fill or the disk fails, or the process is killed, the old file stays as it
// was. The new file keeps the old one's permissions, and a symbolic link keeps
// pointing to it. A device or a pipe cannot be replaced and is written directly.
func Write(path string, fill func(w io.Writer) error) error {
	d, err := create(path)
	if err != nil {
		return describe(path, err)
	}
	defer d.discard()
	w := bufio.NewWriterSize(d, 1<<16)
	if err := fill(w); err != nil {
		return err
	}
	if err := w.Flush(); err != nil {
		return err
	}
	return describe(path, d.commit())
}

// draft is a file being written beside the one it will replace.
type draft struct {
	file    *os.File
	path    string // as the user gave it
	target  string // what commit replaces; empty when file is the target itself
	name    string // the draft's own name; empty while it has none
	written int64
	flushed int64 // how much of written is on its way to the disk
}

func create(path string) (*draft, error) {
	d := &draft{path: path}
	old, err := os.Stat(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	if old != nil && (!old.Mode().IsRegular() || isDescriptor(path)) {
		d.file, err = os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
		return d, err
	}
	d.target = followLinks(path)
	d.file, err = createUnnamed(filepath.Dir(d.target))
	if err != nil {
		d.name = draftName(d.target)
		d.file, err = os.OpenFile(d.name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err != nil {
			return nil, err
		}
	}
	if old != nil {
		// Some file systems have no permissions to keep.
		_ = d.file.Chmod(old.Mode().Perm())
	}
	return d, nil
}

// isDescriptor reports whether path stands for a file that the process holds
// open. Replacing it would cut off whoever else writes there.
func isDescriptor(path string) bool {
	return path == "/dev/stdout" || path == "/dev/stderr" ||
		strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/self/fd/")
}

// followLinks returns the file that path points to, whether or not it exists.
// The caller's Stat has ruled out a cycle of links.
func followLinks(path string) string {
	for {
		next, err := os.Readlink(path)
		if err != nil {
			return path
		}
		if dir, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil && !filepath.IsAbs(next) {
			next = filepath.Join(dir, next)
		}
		path = next
	}
}

func draftName(target string) string {
	return filepath.Join(filepath.Dir(target), ".linkwinnow-"+rand.Text()[:12]+".part")
}

// flushEvery is how many bytes gather before the disk is told to start on them,
// which leaves little for the final Sync to wait for.
const flushEvery = 8 << 20

func (d *draft) Write(p []byte) (int, error) {
	n, err := d.file.Write(p)
	d.written += int64(n)
	if d.target != "" && d.written-d.flushed >= flushEvery {
		startFlush(d.file, d.flushed, d.written-d.flushed)
		d.flushed = d.written
	}
	return n, describe(d.path, err)
}

func (d *draft) commit() error {
	if d.target == "" {
		return d.file.Close()
	}
	if err := d.file.Sync(); err != nil {
		return err
	}
	if d.name == "" {
		d.name = draftName(d.target)
		if err := giveName(d.file, d.name); err != nil {
			return err
		}
	}
	if err := d.file.Close(); err != nil {
		return err
	}
	return os.Rename(d.name, d.target)
}

// discard removes whatever commit has not moved into place.
func (d *draft) discard() {
	d.file.Close()
	if d.name != "" {
		os.Remove(d.name)
	}
}

// describe names the user's file in an error instead of the draft.
func describe(path string, err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
