package safefile

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
)

// deleteOnClose is Windows' FILE_FLAG_DELETE_ON_CLOSE.
const deleteOnClose = 0x04000000

// Temp returns an empty file in dir, or in the system's temporary folder if
// dir is empty. The file vanishes when it is closed or the process ends, however
// it ends.
func Temp(dir string) (*os.File, error) {
	dir = cmp.Or(dir, os.TempDir())
	name, flags := filepath.Join(dir, ".linkwinnow-"+rand.Text()[:12]+".tmp"), os.O_RDWR|os.O_CREATE|os.O_EXCL
	if runtime.GOOS == "windows" {
		flags |= deleteOnClose
	}
	f, err := os.OpenFile(name, flags, 0o600)
	if err == nil && runtime.GOOS != "windows" {
		err = os.Remove(name)
		if err != nil {
			f.Close()
		}
	}
	if err != nil {
		return nil, fmt.Errorf("cannot make a temporary file in %s: %w", dir, errors.Unwrap(err))
	}
	return f, nil
}
