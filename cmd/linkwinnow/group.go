package main

import (
	"context"
	"hash/fnv"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect/cluster"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/mpi"
)

// Under mpirun every process runs the same verb, and only the leader speaks and
// writes. The others hand it their errors, and exit with status 0: mpirun would
// answer any other by killing the leader before it has said why.

// The verbs that a group can run, and the reading flags that it can honour.
var (
	groupVerbs        = []string{"rank", "farms"}
	groupReadingFlags = []string{"format", "self-loops", "unweighted"}
)

// join connects the job to the processes that were started with it, if any were.
func (j *job) join() error {
	launch := mpi.Launched()
	if launch.Size == 1 {
		return nil
	}
	transport, err := mpi.Join(launch)
	if err != nil {
		return usageError{err}
	}
	j.group = cluster.NewGroup(transport)
	j.quiet = j.quiet || j.follows()
	if !slices.Contains(groupVerbs, j.cmd.Name()) {
		return usagef("only %s run on several processes; start %s without mpirun or srun", strings.Join(groupVerbs, " and "), j.cmd.Name())
	}
	if j.threads == 0 {
		j.threads, err = coresEach(j.group)
	}
	return err
}

// leave returns the outcome of the whole job, given that of this process.
func (j *job) leave(outcome error) error {
	if j.group == nil {
		return outcome
	}
	return j.group.Close(outcome)
}

// follows reports whether another process speaks for this one.
func (j *job) follows() bool { return j.group != nil && !j.group.Leads() }

// coresEach shares this process's cores evenly among all that have the same ones.
func coresEach(g *cluster.Group) (int, error) {
	// Where the system does not tell, all processes count as neighbours.
	host, _ := os.Hostname()
	status, _ := os.ReadFile("/proc/self/status")
	_, cores, _ := strings.Cut(string(status), "Cpus_allowed:")
	cores, _, _ = strings.Cut(cores, "\n")
	place := fnv.New64a()
	place.Write([]byte(host + cores))

	places, err := cluster.AllGather(g, place.Sum64())
	if err != nil {
		return 0, err
	}
	sharing := slices.DeleteFunc(places, func(other uint64) bool { return other != place.Sum64() })
	return max(runtime.GOMAXPROCS(0)/len(sharing), 1), nil
}

// openSource opens the graph of a group.
func (j *job) openSource(path string) (*cluster.Source, error) {
	defer j.loading.start()()
	var refused []string
	j.cmd.Flags().Visit(func(f *pflag.Flag) {
		if annotation(f, sectionKey) == sectionReading && !slices.Contains(groupReadingFlags, f.Name) {
			refused = append(refused, f.Name)
		}
	})
	switch format := j.reading.Format; {
	case len(refused) > 0:
		return nil, usagef("--%s does not work on several processes; give it to linkwinnow import instead", refused[0])
	case format != formats.Auto && format != formats.CSRZ:
		return nil, usagef("--format %v does not work on several processes, which read only .csrz files; give it to linkwinnow import instead", format)
	case path == "-":
		return nil, usagef("several processes cannot share standard input; name a .csrz file")
	}
	return cluster.Open(j.group, path)
}

// loadPart is loadGraph for a group.
func (j *job) loadPart(ctx context.Context, source *cluster.Source, path string) (*cluster.Part, error) {
	defer j.loading.start()()
	part, err := source.Load(ctx, cluster.LoadOptions{Options: j.csrOptions(), KeepSelfLoops: j.reading.KeepSelfLoops, Unweighted: j.reading.Unweighted})
	if err != nil {
		return nil, err
	}
	j.note("%s: loaded in parts by %d processes; the first has %s", path, j.group.Size(), human.Plural(j.threads, "thread"))
	if part.SelfLoops > 0 {
		j.note("dropped %s", human.Plural(part.SelfLoops, "self-loop"))
	}
	j.describeGraph(path, part.Nodes(), part.Arcs)
	j.summary.count("processes", j.group.Size())
	j.summary.count64("boundary_bytes", 8*part.Ghosts)
	return part, nil
}

func (j *job) csrOptions() csr.Options { return csr.Options{Threads: j.threads, Progress: j.progress} }
