package mem

import (
	"math"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

func TestCgroupRooms(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  []int64
	}{
		"version 2, limited by a parent": {map[string]string{
			"proc/self/cgroup":                     "0::/jobs/one\n",
			"sys/fs/cgroup/jobs/one/memory.max":    "max\n",
			"sys/fs/cgroup/jobs/memory.max":        "1000\n",
			"sys/fs/cgroup/jobs/memory.current":    "900\n",
			"sys/fs/cgroup/jobs/memory.stat":       "anon 400\nfile 500\ninactive_file 300\nactive_file 150\n",
			"sys/fs/cgroup/other/one/memory.max":   "5\n",
			"sys/fs/cgroup/memory/jobs/memory.max": "5\n",
		}, []int64{550}},
		"version 1, in a container that sees its own group as the root": {map[string]string{
			"proc/self/cgroup":                           "5:cpu,cpuacct:/docker/abc\n4:memory:/docker/abc\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "2000\n",
			"sys/fs/cgroup/memory/memory.usage_in_bytes": "700\n",
			"sys/fs/cgroup/memory/memory.stat":           "inactive_file 1\ntotal_inactive_file 200\n",
		}, []int64{1500}},
		"version 2, by the lower of memory.high and memory.max": {map[string]string{
			"proc/self/cgroup":                   "0::/a/b/c\n",
			"sys/fs/cgroup/a/b/c/memory.max":     "max\n",
			"sys/fs/cgroup/a/b/c/memory.high":    "800\n",
			"sys/fs/cgroup/a/b/c/memory.current": "100\n",
			"sys/fs/cgroup/a/b/memory.max":       "3000\n",
			"sys/fs/cgroup/a/b/memory.high":      "2000\n",
			"sys/fs/cgroup/a/memory.max":         "4000\n",
			"sys/fs/cgroup/a/memory.high":        "5000\n",
		}, []int64{700, 2000, 4000}},
		"none": {},
	} {
		root := fstest.MapFS{}
		for path, text := range c.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		var got []int64
		for _, r := range cgroupRooms(root) {
			got = append(got, r.bytes)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestNoMachineHasAnExabyte(t *testing.T) {
	if err := Check("the test", 1<<60); err == nil || !strings.Contains(err.Error(), "needs about 1 EiB") {
		t.Errorf("got %v", err)
	}
}

func TestTheCollectorLearnsOfAControlGroupsLimit(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(-1))
	defer func() { softLimit = 0 }()
	const none = math.MaxInt64
	for _, c := range []struct {
		limit        string
		before, want int64
	}{
		{"1000000000", none, 900_000_000},
		{"1000000000", 5 << 30, 5 << 30}, // GOMEMLIMIT stands
		{"max", none, none},
		{"9223372036854771712", none, none},
	} {
		debug.SetMemoryLimit(c.before)
		err := limitCollector(cgroupRooms(fstest.MapFS{
			"proc/self/cgroup":                  {Data: []byte("0::/jobs/one\n")},
			"sys/fs/cgroup/jobs/memory.max":     {Data: []byte(c.limit)},
			"sys/fs/cgroup/jobs/memory.current": {Data: []byte("500000000")},
		}))
		if got := debug.SetMemoryLimit(-1); err != nil || got != c.want {
			t.Errorf("under %s the runtime's limit is %d, want %d; %v", c.limit, got, c.want, err)
		}
		if bound := tightest(0, 0).under; c.before == none && strings.HasPrefix(bound, "under the memory limit") {
			t.Errorf("under %s a refusal would blame a limit that the user did not set", c.limit)
		}
	}
}
