package safefile

import (
	"os"
	"strconv"

	"golang.org/x/sys/unix"
)

// descriptors is where giveName finds an open file.
const descriptors = "/proc/self/fd/"

// createUnnamed creates a file in dir that vanishes with the process unless it
// is given a name, so that not even a kill leaves a draft behind.
func createUnnamed(dir string) (*os.File, error) {
	if _, err := os.Stat(descriptors); err != nil {
		return nil, err
	}
	return os.OpenFile(dir, os.O_RDWR|unix.O_TMPFILE, 0o666)
}

func giveName(f *os.File, name string) error {
	return unix.Linkat(unix.AT_FDCWD, descriptors+strconv.Itoa(int(f.Fd())), unix.AT_FDCWD, name, unix.AT_SYMLINK_FOLLOW)
}

// startFlush is only a hint: Sync reports any failure.
func startFlush(f *os.File, offset, length int64) {
	_ = unix.SyncFileRange(int(f.Fd()), offset, length, unix.SYNC_FILE_RANGE_WRITE)
}
