package input

import (
	"context"
	"slices"

	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect/cluster"
	"github.com/linkwinnow/linkwinnow/internal/human"
)

// groupReadingFlags are the reading flags that several processes can honour.
var groupReadingFlags = []string{"format", "self-loops", "unweighted"}

// InGroup opens a graph on all processes of the job, and calls work with it.
func (r *Reader) InGroup(path string, work func(*cluster.Graph) error) error {
	return cluster.Run(r.job.Group, func(processes *cluster.Group) error {
		g, err := r.open(processes, path)
		if err != nil {
			return err
		}
		defer g.Close()
		return work(g)
	})
}

func (r *Reader) open(processes *cluster.Group, path string) (*cluster.Graph, error) {
	defer r.job.Loading.Start()()
	var refused []string
	r.job.Flags().Visit(func(f *pflag.Flag) {
		if cli.SectionOf(f) == cli.SectionReading && !slices.Contains(groupReadingFlags, f.Name) {
			refused = append(refused, f.Name)
		}
	})
	switch format := r.Format; {
	case len(refused) > 0:
		return nil, cli.Usagef("--%s does not work on several processes; give it to linkwinnow import instead", refused[0])
	case format != formats.Auto && format != formats.CSRZ:
		return nil, cli.Usagef("--format %v does not work on several processes, which read only .csrz files; give it to linkwinnow import instead", format)
	case path == "-":
		return nil, cli.Usagef("several processes cannot share standard input; name a .csrz file")
	}
	return cluster.Open(processes, path)
}

// Part is Graph for a group. Walks and the search for farms need only the outgoing arcs.
func (r *Reader) Part(ctx context.Context, g *cluster.Graph, path string, outgoingOnly bool) (*cluster.Part, error) {
	j := r.job
	defer j.Loading.Start()()
	part, err := g.Load(ctx, cluster.LoadOptions{
		OutgoingOnly: outgoingOnly, KeepSelfLoops: r.KeepSelfLoops, Unweighted: r.Unweighted, Threads: j.Threads, Progress: j.Progress,
	})
	if err != nil {
		return nil, err
	}
	j.Note("%s: loaded in parts by %d processes; the first has %s", path, j.Group.Size(), human.Plural(j.Threads, "thread"))
	if part.SelfLoops() > 0 {
		j.Note("dropped %s", human.Plural(part.SelfLoops(), "self-loop"))
	}
	r.describeGraph(path, g.Nodes(), part.Arcs())
	j.Summary.Count("processes", j.Group.Size())
	return part, nil
}

// DescribeBoundary adds to the summary the most that all processes together send in one iteration of a walk.
func (r *Reader) DescribeBoundary(part *cluster.Part) {
	r.job.Summary.Count64("boundary_bytes", 8*part.Ghosts())
}
