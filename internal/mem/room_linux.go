package mem

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

func systemRooms() []room {
	root := os.DirFS("/")
	rooms := cgroupRooms(root)
	if kib, ok := readNumber(root, "proc/meminfo", "MemAvailable:"); ok {
		rooms = append(rooms, room{bytes: kib << 10, under: "on this machine"})
	}
	for _, m := range mappingLimits {
		var limit unix.Rlimit
		if unix.Getrlimit(m.resource, &limit) == nil && limit.Cur < math.MaxInt64 {
			kib, _ := readNumber(root, "proc/self/status", m.usage)
			rooms = append(rooms, m.room(int64(limit.Cur), kib<<10))
		}
	}
	return rooms
}

// mappingLimit is a limit on the memory that a process maps, whether or not it uses it.
type mappingLimit struct {
	resource int
	usage    string // the key in /proc/self/status of what counts against it
	name     string
	flag     string // of ulimit
	heapStep int64  // by which the runtime's heap grows, as this limit counts it
}

var mappingLimits = []mappingLimit{
	{unix.RLIMIT_AS, "VmSize:", "address-space", "-v", heapArena},
	{unix.RLIMIT_DATA, "VmData:", "data", "-d", heapChunk},
}

// Address space that the runtime takes beyond the bytes that the program asks for.
const (
	heapArena   = 64 << 20 // the heap is reserved by whole arenas
	heapChunk   = 4 << 20  // and made writable by whole chunks
	threadStack = 8 << 20  // of a thread that the C library starts, by default
	// spareThreads is how many the runtime may need for system calls and for itself.
	spareThreads = 8
)

// room returns the room under a limit of which some is mapped. The runtime cannot recover
// from meeting the limit, so this leaves it what it may need for one more step of the heap
// and for its threads.
func (m mappingLimit) room(limit, mapped int64) room {
	threads := int64(runtime.GOMAXPROCS(0)+spareThreads) - readMetric("/sched/threads/total:threads")
	reserve := m.heapStep + max(threads, 1)*threadStack
	// The runtime reuses the address space of the memory that it has given back.
	free := limit - mapped - reserve + released()
	return room{
		bytes:   free,
		under:   fmt.Sprintf("under the %s limit of %v (ulimit %s)", m.name, Size(limit), m.flag),
		ceiling: max(InUse()+free, 1),
	}
}

// cgroupFiles names the files of one version of control groups.
type cgroupFiles struct {
	mount, usage string
	// The lowest of the limits counts. Above memory.high a process is not killed, but all but stopped.
	limits []string
	cache  [2]string // keys in memory.stat of what the kernel can take back
}

var (
	cgroupV1 = cgroupFiles{"sys/fs/cgroup/memory", "memory.usage_in_bytes", []string{"memory.limit_in_bytes"}, [2]string{"total_active_file", "total_inactive_file"}}
	cgroupV2 = cgroupFiles{"sys/fs/cgroup", "memory.current", []string{"memory.max", "memory.high"}, [2]string{"active_file", "inactive_file"}}
)

// cgroupRooms returns the room in each of the process's control groups and
// their ancestors that has a memory limit.
func cgroupRooms(root fs.FS) (rooms []room) {
	memberships, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(memberships)) {
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(rest, ":")
		files := cgroupV2
		if slices.Contains(strings.Split(controllers, ","), "memory") {
			files = cgroupV1
		} else if controllers != "" {
			continue
		}
		for dir := path.Join(files.mount, group); strings.HasPrefix(dir, files.mount); dir = path.Dir(dir) {
			if r, ok := files.room(root, dir); ok {
				rooms = append(rooms, r)
			}
		}
	}
	return rooms
}

func (c cgroupFiles) room(root fs.FS, dir string) (room, bool) {
	var limits []int64
	for _, file := range c.limits {
		if limit, ok := readNumber(root, path.Join(dir, file), ""); ok {
			limits = append(limits, limit)
		}
	}
	if limits == nil {
		return room{}, false
	}
	limit := slices.Min(limits)
	used, _ := readNumber(root, path.Join(dir, c.usage), "")
	for _, key := range c.cache {
		cached, _ := readNumber(root, path.Join(dir, "memory.stat"), key)
		used -= cached
	}
	r := room{bytes: limit - max(used, 0), under: fmt.Sprintf("under the control group's limit of %v", Size(limit))}
	if limit < math.MaxInt64/2 { // version 1 writes no limit as a huge one
		r.ceiling = limit
	}
	return r, true
}

// readNumber returns the number after key in a file, or its first word if key is empty.
func readNumber(root fs.FS, file, key string) (int64, bool) {
	text, _ := fs.ReadFile(root, file)
	words := append([]string{""}, strings.Fields(string(text))...)
	at := slices.Index(words, key)
	if at < 0 || at+1 == len(words) {
		return 0, false
	}
	n, err := strconv.ParseInt(words[at+1], 10, 64)
	return n, err == nil
}
