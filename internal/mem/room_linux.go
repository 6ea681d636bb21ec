package mem

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

func systemRooms() []room {
	root := os.DirFS("/")
	rooms := cgroupRooms(root)
	if kib, ok := readNumber(root, "proc/meminfo", "MemAvailable:"); ok {
		rooms = append(rooms, room{kib << 10, "on this machine"})
	}
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_AS, &limit) == nil && limit.Cur < math.MaxInt64 {
		kib, _ := readNumber(root, "proc/self/status", "VmSize:")
		// The runtime reuses the address space of the memory that it has given back.
		rooms = append(rooms, room{int64(limit.Cur) - kib<<10 + released(),
			fmt.Sprintf("under the address-space limit of %v", Size(limit.Cur))})
	}
	return rooms
}

// cgroupFiles names the files of one version of control groups.
type cgroupFiles struct {
	mount, limit, usage string
	cache               [2]string // keys in memory.stat of what the kernel can take back
}

var (
	cgroupV1 = cgroupFiles{"sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", [2]string{"total_active_file", "total_inactive_file"}}
	cgroupV2 = cgroupFiles{"sys/fs/cgroup", "memory.max", "memory.current", [2]string{"active_file", "inactive_file"}}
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
	limit, ok := readNumber(root, path.Join(dir, c.limit), "")
	if !ok {
		return room{}, false
	}
	used, _ := readNumber(root, path.Join(dir, c.usage), "")
	for _, key := range c.cache {
		cached, _ := readNumber(root, path.Join(dir, "memory.stat"), key)
		used -= cached
	}
	return room{limit - max(used, 0), fmt.Sprintf("under the control group's limit of %v", Size(limit))}, true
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
