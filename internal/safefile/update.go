package safefile

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Update replaces the file at path by what edit makes of its content, which is nil if there is
// no file. If edit returns nil, the file stays as it is. On Unix, updates take turns even between
// processes, and both the file and its folder are on the disk when Update returns.
func Update(ctx context.Context, path string, edit func(old []byte) ([]byte, error)) error {
	// The lock is on the folder, as the file may not exist yet and is replaced by another.
	target := followLinks(path)
	dir, err := lockFolder(ctx, filepath.Dir(target))
	if err != nil {
		return describe(path, err)
	}
	defer dir.unlock()
	old, err := os.ReadFile(path)
	isNew := errors.Is(err, fs.ErrNotExist)
	if err != nil && !isNew {
		return err
	}
	content, err := edit(old)
	if err != nil || content == nil {
		return err
	}
	if err := writeBytes(path, content); err != nil {
		return err
	}
	err = describe(path, dir.sync())
	switch {
	case err == nil:
		return nil
	case isNew:
		return errors.Join(err, os.Remove(target))
	}
	return errors.Join(err, writeBytes(path, old))
}

func writeBytes(path string, content []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}
