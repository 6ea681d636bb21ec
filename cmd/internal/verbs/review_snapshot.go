package verbs

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/safefile"
)

// snapshot is a copy of the marks that a review's scan took as labels. Checkpoints hold only for those
// labels, and an audit's draw only for that scan. So while there is either, the copy is kept, and a
// review that is started again scans with it and not with the newer marks.
type snapshot struct {
	marksPath string
	// checkpoints is the folder of --checkpoint, or empty.
	checkpoints string
	// name tells this review's files among the checkpoints from those of a review with other marks.
	name    string
	content []byte
}

func newSnapshot(marksPath, checkpoints string) (snapshot, error) {
	s := snapshot{marksPath: marksPath, checkpoints: checkpoints}
	if checkpoints == "" {
		return s, nil
	}
	// The name depends on the way from the folder to the marks, so the two can be moved together.
	folder, folderErr := filepath.Abs(checkpoints)
	marks, marksErr := filepath.Abs(marksPath)
	if relative, err := filepath.Rel(folder, marks); err == nil {
		marks = relative
	}
	hash := sha256.Sum256([]byte(marks))
	s.name = fmt.Sprintf("review-%x", hash[:6])
	return s, cmp.Or(folderErr, marksErr)
}

func (s *snapshot) path() string {
	if s.checkpoints != "" {
		return filepath.Join(s.checkpoints, s.name+"-marks.csv")
	}
	return s.marksPath + ".audit"
}

func (s *snapshot) exists() bool {
	_, err := os.Stat(s.path())
	return err == nil
}

// source returns the file that a scan should take its marks from.
func (s *snapshot) source() string {
	if s.exists() {
		return s.path()
	}
	return s.marksPath
}

// checkpointFolder keeps the stages of a scan with marks apart from those that the verb scan may have left.
func (s *snapshot) checkpointFolder(hasMarks bool) string {
	if s.checkpoints == "" || !hasMarks {
		return s.checkpoints
	}
	return filepath.Join(s.checkpoints, s.name)
}

// renew starts over from the present marks.
func (s *snapshot) renew(ctx context.Context, marks *formats.MarkFile) (err error) {
	if s.checkpoints == "" {
		return s.release()
	}
	if err := removeFiles(s.checkpointFolder(true), "scan-*.checkpoint"); err != nil {
		return err
	}
	s.content, err = marks.Content(ctx)
	if err != nil {
		return err
	}
	return s.keep()
}

func (s *snapshot) keep() error {
	return safefile.Write(s.path(), func(w io.Writer) error {
		_, err := w.Write(s.content)
		return err
	})
}

// release removes the copy, unless checkpoints need it.
func (s *snapshot) release() error {
	if s.checkpoints != "" || !s.exists() {
		return nil
	}
	return os.Remove(s.path())
}

// removeFiles removes those files of a folder whose names match a pattern.
func removeFiles(folder, pattern string) error {
	names, err := fs.Glob(os.DirFS(folder), pattern)
	for _, name := range names {
		err = errors.Join(err, os.Remove(filepath.Join(folder, name)))
	}
	return err
}
