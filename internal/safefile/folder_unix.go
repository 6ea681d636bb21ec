//go:build unix

package safefile

import (
	"context"
	"errors"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// lockRetry is the wait between two tries for a lock. A call that blocks could not be cancelled.
const lockRetry = 2 * time.Millisecond

// lockedFolder is a folder in which nobody else runs an Update. A process that dies frees it.
type lockedFolder struct{ file *os.File }

func lockFolder(ctx context.Context, path string) (lockedFolder, error) {
	file, err := os.Open(path)
	if err != nil {
		return lockedFolder{}, err
	}
	for {
		err := unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB)
		if err == nil {
			return lockedFolder{file}, nil
		}
		if errors.Is(err, unix.EWOULDBLOCK) {
			err = ctx.Err()
		}
		if err != nil {
			file.Close()
			return lockedFolder{}, err
		}
		time.Sleep(lockRetry)
	}
}

func (f lockedFolder) sync() error { return f.file.Sync() }

func (f lockedFolder) unlock() { f.file.Close() }
