package main

import (
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/output"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/scc"
)

// infoVerb is a run of the verb info.
type infoVerb struct {
	*job.Job
	reader input.Reader

	verify bool
}

func newInfo(j *job.Job) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "info GRAPH",
		Short: "Count a graph's nodes, arcs and components, or verify a .csrz file",
		Long: `Info says how a graph was read, and counts its nodes, distinct arcs, self-loops,
dangling nodes (those without arcs out) and strong components.

With --verify it checks every byte of a .csrz file instead. That needs only a few
megabytes a thread, however large the graph.`,
		Example: `  linkwinnow info examples/links.tsv
  linkwinnow import examples/links.tsv -o links.csrz
  linkwinnow info --verify links.csrz`,
	}
	v := &infoVerb{Job: j}
	cmd.Flags().BoolVar(&v.verify, "verify", false, "check a .csrz file for damage without loading it")
	v.reader.Declare(cmd, j)
	cmd.RunE = j.Run(v.run)
	return cmd
}

func (v *infoVerb) run(ctx context.Context, args []string) error {
	if v.verify {
		return v.verifyFile(ctx, args[0])
	}
	g, err := v.reader.Graph(ctx, args[0])
	if err != nil {
		return err
	}
	v.describeArcs(g)
	v.describeNodes(g)
	return v.describeComponents(ctx, g)
}

func countNodes(g *csr.Graph, threads int, counts func(g *csr.Graph, u uint32) bool) int {
	return par.Count(threads, g.Nodes(), func(u uint32) bool { return counts(g, u) })
}

func isDangling(g *csr.Graph, u uint32) bool { return g.Out().Degree(u) == 0 }
func isIsolated(g *csr.Graph, u uint32) bool { return isDangling(g, u) && g.In().Degree(u) == 0 }

func hasSelfLoop(g *csr.Graph, u uint32) bool {
	_, found := slices.BinarySearch(g.Out().Row(u), u)
	return found
}

func (v *infoVerb) describeArcs(g *csr.Graph) {
	loops, fate := v.reader.SelfLoops, "dropped"
	if v.reader.KeepSelfLoops {
		loops, fate = int64(countNodes(g, v.Threads, hasSelfLoop)), "kept"
	}
	v.Summary.Truth("weighted", g.Weighted())
	v.Summary.Count64("self_loops", loops)
	v.Digest.Fact("Arcs", "%s; %s %s", weighting(g.Weighted()), human.Plural(loops, "self-loop"), fate)
}

func weighting(weighted bool) string {
	if weighted {
		return "weighted"
	}
	return "unweighted"
}

func (v *infoVerb) describeNodes(g *csr.Graph) {
	dangling, isolated := countNodes(g, v.Threads, isDangling), countNodes(g, v.Threads, isIsolated)
	v.Summary.Count("dangling", dangling)
	v.Summary.Count("isolated", isolated)
	v.Digest.Fact("Nodes", "%s dangling, of which %s without any arc", human.Count(dangling), human.Count(isolated))
	v.describeHub("out", g.Out(), g.Names())
	v.describeHub("in", g.In(), g.Names())
}

func (v *infoVerb) describeHub(direction string, rows csr.Adjacency, names *csr.Names) {
	hubs := make([]uint32, (rows.Nodes()+par.Block-1)/par.Block) // of each block
	par.Blocks(v.Threads, rows.Nodes(), func(lo, hi int) {
		hub := uint32(lo)
		for u := hub; u < uint32(hi); u++ {
			if rows.Degree(u) > rows.Degree(hub) {
				hub = u
			}
		}
		hubs[lo/par.Block] = hub
	})
	hub, most := uint32(0), 0
	for _, u := range hubs {
		if rows.Degree(u) > most {
			hub, most = u, rows.Degree(u)
		}
	}
	v.Summary.Count("max_"+direction+"_degree", most)
	if most > 0 {
		v.Digest.Fact("Nodes", "%s has the most arcs %s: %s", names.Name(hub), direction, human.Count(most))
	}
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
