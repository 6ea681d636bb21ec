package job

import (
	"hash/fnv"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/internal/mpi"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
)

// Under mpirun every process runs the same verb, and only the leader prints and
// writes. The others hand it their errors, and exit with status 0: mpirun would
// answer any other by killing the leader before it has said why.

// groupVerbs are the verbs that several processes can run together.
var groupVerbs = []string{"scan", "rank", "farms", "mrf"}

// join connects the job to the processes that were started with it, if any were.
func (j *Job) join() error {
	launch := mpi.Launched()
	if launch.Alone() {
		return nil
	}
	transport, err := mpi.Join(launch)
	if err != nil {
		return cli.Usagef("%w (%s)", err, launch.Cause())
	}
	if transport.Size() == 1 {
		transport.Close()
		return nil
	}
	j.transport, j.Group = transport, group.New(transport)
	j.quiet = j.quiet || j.Follows()
	if !slices.Contains(groupVerbs, j.cmd.Name()) {
		return cli.Usagef("only these verbs run on several processes: %s; start %s without mpirun or srun (%s)",
			strings.Join(groupVerbs, ", "), j.cmd.Name(), launch.Cause())
	}
	if j.Threads == 0 {
		j.Threads, err = coresEach(j.Group)
	}
	return err
}

// Leave returns the outcome of the whole job, given that of this process.
func (j *Job) Leave(outcome error) error {
	if j.Group == nil {
		return outcome
	}
	defer j.transport.Close()
	return j.Group.Finish(outcome)
}

// Follows reports whether this is one of several processes, and not the leader, which prints and writes.
func (j *Job) Follows() bool { return j.Group != nil && !j.Group.Leads() }

// coresEach shares this process's cores evenly among all that have the same ones.
func coresEach(g *group.Group) (int, error) {
	// Where the system does not tell, all processes count as neighbours.
	host, _ := os.Hostname()
	status, _ := os.ReadFile("/proc/self/status")
	_, cores, _ := strings.Cut(string(status), "Cpus_allowed:")
	cores, _, _ = strings.Cut(cores, "\n")
	place := fnv.New64a()
	place.Write([]byte(host + cores))

	places, err := group.AllGather(g, place.Sum64())
	if err != nil {
		return 0, err
	}
	sharing := slices.DeleteFunc(places, func(other uint64) bool { return other != place.Sum64() })
	return max(runtime.GOMAXPROCS(0)/len(sharing), 1), nil
}
