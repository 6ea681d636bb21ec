package verbs

import (
	"context"
	"fmt"
	"os"
	"slices"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/internal/output"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/scc"
)

// infoVerb is a run of the verb info.
type infoVerb struct {
	*job.Job
	reader input.Reader
	stream input.Streaming

	verify bool
}

func newInfo(j *job.Job) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "info GRAPH",
		Short: "Count a graph's nodes, arcs and components, or verify a .csrz file",
		Long: `Info says how a graph was read, and counts its nodes, distinct arcs, self-loops,
dangling nodes (those without arcs out) and strongly connected components.

It streams a .csrz file under --memory, or if the file does not fit in memory, and
then leaves out the components. With --verify it checks every byte of a .csrz file
instead, in little memory.`,
		Example: `  linkwinnow info examples/links.tsv
  linkwinnow import examples/links.tsv -o links.csrz
  linkwinnow info --verify links.csrz`,
	}
	v := &infoVerb{Job: j}
	cmd.Flags().BoolVar(&v.verify, "verify", false, "check a .csrz file for damage without loading it")
	v.stream.Declare(cmd, &v.reader)
	v.reader.Declare(cmd, j)
	cmd.RunE = j.Run(v.run)
	return cmd
}

// What info adds to a graph in memory, and what it holds of a streamed one.
var (
	infoNeed         = input.Linear(25, 0, 0)
	streamedInfoNeed = input.StreamedNeed{Vectors: input.Linear(8, 0, 0), Block: input.Linear(0, 40, 0)}
)

func (v *infoVerb) run(ctx context.Context, args []string) error {
	if v.verify {
		if v.Given("memory") {
			v.Warn("--memory has no effect with --verify, which needs only a few megabytes a thread")
		}
		return v.verifyFile(ctx, args[0])
	}
	v.reader.Need = infoNeed
	file, err := v.stream.Open(ctx, args[0], streamedInfoNeed)
	if err != nil {
		return err
	}
	if file != nil {
		defer file.Close()
		return v.describeStreamed(ctx, file)
	}
	g, err := v.reader.Graph(ctx, args[0])
	if err != nil {
		return err
	}
	kept := par.Count(v.Threads, g.Nodes(), func(u uint32) bool { return v.reader.KeepSelfLoops && hasArc(g.Out(), u, u) })
	v.describeArcs(g.Weighted(), kept)
	name := func(u uint32) (string, error) { return g.Names().Name(u), nil }
	if err := v.describeNodes(degrees{g.Nodes(), g.Out().Degree, g.In().Degree, name}); err != nil {
		return err
	}
	return v.describeComponents(ctx, g)
}

// describeStreamed counts the degrees in one pass over a file.
func (v *infoVerb) describeStreamed(ctx context.Context, f *input.File) error {
	out, in := mem.Make[uint32](f.Nodes()), mem.Make[atomic.Uint32](f.Nodes())
	var selfLoops atomic.Int64
	err := f.Reader().Each(ctx, v.CSROptions(), func(first uint32, rows csr.Adjacency) {
		for u := range uint32(rows.Nodes()) {
			out[first+u] = uint32(rows.Degree(u))
			if v.reader.KeepSelfLoops && hasArc(rows, u, first+u) {
				selfLoops.Add(1)
			}
		}
		for _, target := range rows.Neighbors {
			in[target].Add(1)
		}
	})
	if err != nil {
		return f.Named(err)
	}
	v.describeArcs(f.Weighted() && !v.reader.Unweighted, int(selfLoops.Load()))
	err = v.describeNodes(degrees{
		nodes: f.Nodes(),
		out:   func(u uint32) int { return int(out[u]) },
		in:    func(u uint32) int { return int(in[u].Load()) },
		name: func(u uint32) (string, error) {
			names, err := f.NamesOf(ctx, []uint32{u})
			if err != nil {
				return "", err
			}
			return names.Name(0), nil
		},
	})
	v.Digest.Fact("Parts", "not counted, as strong components need the arcs in memory")
	return err
}

func hasArc(rows csr.Adjacency, row, target uint32) bool {
	_, found := slices.BinarySearch(rows.Row(row), target)
	return found
}

// describeArcs is given the number of self-loops that the graph has kept.
func (v *infoVerb) describeArcs(weighted bool, kept int) {
	loops, fate := v.reader.Report.SelfLoops, "dropped"
	if v.reader.KeepSelfLoops {
		loops, fate = int64(kept), "kept"
	}
	v.Summary.Truth("weighted", weighted)
	v.Summary.Count64("self_loops", loops)
	v.Digest.Fact("Arcs", "%s; %s %s", weighting(weighted), human.Plural(loops, "self-loop"), fate)
}

func weighting(weighted bool) string {
	if weighted {
		return "weighted"
	}
	return "unweighted"
}

// degrees are what info needs to know of the nodes, wherever the arcs are.
type degrees struct {
	nodes   int
	out, in func(u uint32) int
	name    func(u uint32) (string, error)
}

func (v *infoVerb) describeNodes(d degrees) error {
	dangling := par.Count(v.Threads, d.nodes, func(u uint32) bool { return d.out(u) == 0 })
	isolated := par.Count(v.Threads, d.nodes, func(u uint32) bool { return d.out(u) == 0 && d.in(u) == 0 })
	v.Summary.Count("dangling", dangling)
	v.Summary.Count("isolated", isolated)
	v.Digest.Fact("Nodes", "%s dangling, of which %s without any arc", human.Count(dangling), human.Count(isolated))
	if err := v.describeHub(d, "out", d.out); err != nil {
		return err
	}
	return v.describeHub(d, "in", d.in)
}

func (v *infoVerb) describeHub(d degrees, direction string, degree func(u uint32) int) error {
	hubs := make([]uint32, (d.nodes+par.Block-1)/par.Block) // of each block
	par.Blocks(v.Threads, d.nodes, func(lo, hi int) {
		hub, most := uint32(lo), 0
		for u := hub; u < uint32(hi); u++ {
			if arcs := degree(u); arcs > most {
				hub, most = u, arcs
			}
		}
		hubs[lo/par.Block] = hub
	})
	hub, most := uint32(0), 0
	for _, u := range hubs {
		if degree(u) > most {
			hub, most = u, degree(u)
		}
	}
	v.Summary.Count("max_"+direction+"_degree", most)
	if most == 0 {
		return nil
	}
	name, err := d.name(hub)
	v.Digest.Fact("Nodes", "%s has the most arcs %s: %s", name, direction, human.Count(most))
	return err
}

func (v *infoVerb) describeComponents(ctx context.Context, g *csr.Graph) error {
	components, err := scc.Solve(ctx, scc.Problem{Graph: g}, scc.Options{Threads: v.Threads, Progress: v.Progress})
	if err != nil {
		return err
	}
	nontrivial, largest := 0, 0
	for _, size := range components.Sizes() {
		largest = max(largest, int(size))
		if size > 1 {
			nontrivial++
		}
	}
	v.Summary.Count("components", components.Count)
	v.Summary.Count("nontrivial_components", nontrivial)
	v.Summary.Count("largest_component", largest)
	v.Digest.Fact("Parts", "%s, %s of two or more nodes; the largest has %s",
		human.Plural(components.Count, "strong component"), human.Count(nontrivial), human.Plural(largest, "node"))
	return nil
}

func (v *infoVerb) verifyFile(ctx context.Context, path string) error {
	defer v.Loading.Start()()
	info, err := os.Stat(path)
	if path == "-" || err == nil && !info.Mode().IsRegular() {
		return cli.Usagef("--verify needs a .csrz file, not a folder or a stream")
	}
	file, err := os.Open(path)
	if err != nil {
		return cli.CannotOpen(path, err)
	}
	defer file.Close()
	f, err := csr.Open(file, info.Size())
	if err == nil {
		err = f.Verify(ctx, csr.Options{Threads: v.Threads, Progress: v.Progress})
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	v.Summary.Count("nodes", f.Nodes())
	v.Summary.Count64("arcs", f.Arcs())
	v.Summary.Truth("weighted", f.Weighted())
	v.Digest.Fact("Intact", "%s: %s, %s, %s", path, human.Plural(f.Nodes(), "node"), human.Plural(f.Arcs(), "arc"), weighting(f.Weighted()))
	output.NoteFileSize(v.Job, info.Size(), f.Arcs())
	return nil
}
