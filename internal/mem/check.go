package mem

import (
	"errors"
	"fmt"
	"math"
	"runtime/debug"
)

// large is the least size that is worth a look at the free memory, or a collection.
const large = 16 << 20

// room is how many more bytes the process may take, and under which bound.
type room struct {
	bytes int64
	under string // completes "only 2 GiB is free ..."
	// ceiling is the most that the Go runtime could ever hold under a limit that is
	// set on this process, or 0 for any other bound.
	ceiling int64
}

// ErrShortage is csr.ErrOutOfMemory.
var ErrShortage = errors.New("there is not enough memory")

// Shortagef returns an error that matches ErrShortage, for a limit of the caller's.
func Shortagef(format string, args ...any) error { return overLimit(fmt.Sprintf(format, args...)) }

type overLimit string

func (e overLimit) Error() string { return string(e) }
func (overLimit) Unwrap() error   { return ErrShortage }

// Shortage is the error of Check.
type Shortage struct {
	work  string
	bytes int64
	room  room
}

func (s *Shortage) Error() string {
	return fmt.Sprintf("%s needs about %v more memory, and only %v is free %s",
		s.work, Size(s.bytes), Size(max(s.room.bytes, 0)), s.room.under)
}

// Unwrap returns ErrShortage.
func (*Shortage) Unwrap() error { return ErrShortage }

// Check returns an error if work, a phrase such as "the minimum cut", cannot
// allocate so many more bytes. The bounds are the machine's available memory,
// the limits of the process's control groups, address space and data, and the Go
// runtime's own limit (GOMEMLIMIT), which makes that a cap on every system.
//
// With a collector, Check collects before it refuses. Without one it counts as
// free what the runtime may reclaim unasked: its idle pages, and under its own
// limit, where it collects as needed, all that the last collection has not seen.
func Check(work string, bytes int64) error {
	if bytes < large || bytes <= Available() {
		return nil
	}
	var least room
	if collector != nil {
		collector()
		least = tightest(0, 0)
	} else {
		least = tightest(idle(), unexamined())
	}
	if bytes > least.bytes {
		return &Shortage{work, bytes, least}
	}
	return nil
}

// Available returns how many more bytes are free with all garbage counted as in
// use, or math.MaxInt64 if no bound is known.
func Available() int64 { return max(tightest(0, 0).bytes, 0) }

// tightest returns the least room under any bound. It counts idleBytes as free under
// all of them, and garbageBytes under the runtime's limit only.
func tightest(idleBytes, garbageBytes int64) room {
	least := room{bytes: math.MaxInt64}
	if limit := debug.SetMemoryLimit(-1); limit != math.MaxInt64 && limit != softLimit {
		used := max(InUse()-idleBytes-garbageBytes, 0)
		least = room{bytes: limit - used, under: fmt.Sprintf("under the memory limit of %v", Size(limit))}
	}
	for _, r := range systemRooms() {
		if r.bytes < least.bytes-idleBytes {
			least = room{bytes: r.bytes + idleBytes, under: r.under}
		}
	}
	return least
}
