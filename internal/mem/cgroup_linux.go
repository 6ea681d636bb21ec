package mem

import (
	"fmt"
	"io/fs"
	"math"
	"path"
	"slices"
	"strings"
)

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
