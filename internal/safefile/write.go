// Package safefile writes files that appear whole or not at all, and makes
// temporary files that need no cleaning up.
package safefile

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write replaces the file at path by what fill writes to its buffered argument.
// If fill or the disk fails, or the process is killed, the old file stays as it
// was. The new file keeps the old one's owner, group and mode, and a symbolic link
// keeps pointing to it. A read-only file is refused, even to the superuser.
//
// Two kinds of file cannot be replaced. A device or a pipe is written directly. A
// file whose owner the process may not give to a new one is overwritten, but only
// once the new content is complete.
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

// Check returns the error with which Write would refuse path, and changes nothing.
func Check(path string) error {
	old, err := inspect(path)
	if err != nil || isStream(path, old) { // to open a pipe would wait for its reader
		return describe(path, err)
	}
	d, err := create(path)
	if err == nil {
		d.discard()
	}
	return describe(path, err)
}

var errReadOnly = errors.New("it is read-only; name another file, or make it writable")

// inspect returns what is at path, or nil if nothing is. It refuses a read-only file.
func inspect(path string) (fs.FileInfo, error) {
	old, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
		return nil, err
	case old.Mode().Perm()&0o222 == 0 || !mayWrite(path):
		return nil, errReadOnly
	}
	return old, nil
}

// isStream reports whether path must be written directly. To replace a file that the
// process holds open would cut off whoever else writes there.
func isStream(path string, old fs.FileInfo) bool {
	return old != nil && (!old.Mode().IsRegular() || descriptor(path) != "")
}

// draft is a file being written beside the one it will replace.
type draft struct {
	file    *os.File
	path    string // as the user gave it
	target  string // what commit replaces; empty when file is the target itself
	name    string // the draft's own name; empty while it has none
	inPlace bool   // commit copies into the target, which then keeps its owner
	written int64
	flushed int64 // how much of written is on its way to the disk
}

func create(path string) (*draft, error) {
	d := &draft{path: path}
	old, err := inspect(path)
	if err != nil {
		return nil, err
	}
	if isStream(path, old) {
		d.file, err = os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
		return d, err
	}
	d.target = followLinks(path)
	d.file, err = createUnnamed(filepath.Dir(d.target))
	if err != nil {
		d.name = draftName(d.target)
		d.file, err = os.OpenFile(d.name, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
		if err != nil {
			return nil, folderError{filepath.Dir(d.target), errors.Unwrap(err)}
		}
	}
	if old != nil {
		d.inPlace = copyOwner(d.file, old) != nil
		// This comes second, as a change of owner clears the set-ID bits. Some file
		// systems have no mode to keep.
		_ = d.file.Chmod(old.Mode())
	}
	return d, nil
}

// folderError says why no draft can be made in a folder.
type folderError struct {
	dir   string
	cause error
}

func (e folderError) Error() string {
	return fmt.Sprintf("no file can be made in the folder %s: %v", e.dir, e.cause)
}

func (e folderError) Unwrap() error { return e.cause }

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
	if d.inPlace {
		return d.overwrite()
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

// overwrite copies the draft into the target. The part beyond the target's old end
// goes first, so that a full disk is met before any old byte is lost.
func (d *draft) overwrite() error {
	target, err := os.OpenFile(d.target, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	defer target.Close()
	oldSize, err := target.Seek(0, io.SeekEnd)
	if err != nil {
		return err
	}
	copyRange := func(lo, hi int64) error {
		_, err := io.Copy(io.NewOffsetWriter(target, lo), io.NewSectionReader(d.file, lo, hi-lo))
		return err
	}
	overlap := min(oldSize, d.written)
	if err := copyRange(overlap, d.written); err != nil {
		_ = target.Truncate(oldSize) // the first error is the one to report
		return err
	}
	if err := copyRange(0, overlap); err != nil {
		return err
	}
	return cmp.Or(target.Truncate(d.written), target.Sync())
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
	if cause := errors.Unwrap(err); cause != nil && !errors.As(err, new(folderError)) {
		err = cause
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
