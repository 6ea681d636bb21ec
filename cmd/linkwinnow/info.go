package main

import (
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/scc"
)

func init() { register(groupGraphs, infoVerb) }

func infoVerb(j *job) *cobra.Command {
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
	verify := cmd.Flags().Bool("verify", false, "check a .csrz file for damage without loading it")
	j.readsGraph(cmd)
	cmd.RunE = j.run(func(ctx context.Context, args []string) error {
		if *verify {
			return j.verifyFile(ctx, args[0])
		}
		g, err := j.loadGraph(ctx, args[0])
		if err != nil {
			return err
		}
		j.describeArcs(g)
		j.describeNodes(g)
		return j.describeComponents(ctx, g)
	})
	return cmd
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

func (j *job) describeArcs(g *csr.Graph) {
	loops, fate := j.reading.selfLoops, "dropped"
	if j.reading.KeepSelfLoops {
		loops, fate = int64(countNodes(g, j.threads, hasSelfLoop)), "kept"
	}
	j.summary.truth("weighted", g.Weighted())
	j.summary.count64("self_loops", loops)
	j.digest.Fact("Arcs", "%s; %s %s", weighting(g.Weighted()), human.Plural(loops, "self-loop"), fate)
}

func weighting(weighted bool) string {
	if weighted {
		return "weighted"
	}
	return "unweighted"
}

func (j *job) describeNodes(g *csr.Graph) {
	dangling, isolated := countNodes(g, j.threads, isDangling), countNodes(g, j.threads, isIsolated)
	j.summary.count("dangling", dangling)
	j.summary.count("isolated", isolated)
	j.digest.Fact("Nodes", "%s dangling, of which %s without any arc", human.Count(dangling), human.Count(isolated))
	j.describeHub("out", g.Out(), g.Names())
	j.describeHub("in", g.In(), g.Names())
}

func (j *job) describeHub(direction string, rows csr.Adjacency, names *csr.Names) {
	hubs := make([]uint32, (rows.Nodes()+par.Block-1)/par.Block) // of each block
	par.Blocks(j.threads, rows.Nodes(), func(lo, hi int) {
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
	j.summary.count("max_"+direction+"_degree", most)
	if most > 0 {
		j.digest.Fact("Nodes", "%s has the most arcs %s: %s", names.Name(hub), direction, human.Count(most))
	}
}

func (j *job) describeComponents(ctx context.Context, g *csr.Graph) error {
	components, err := scc.Solve(ctx, scc.Problem{Graph: g}, scc.Options{Threads: j.threads, Progress: j.progress})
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
	j.summary.count("components", components.Count)
	j.summary.count("nontrivial_components", nontrivial)
	j.summary.count("largest_component", largest)
	j.digest.Fact("Parts", "%s, %s of two or more nodes; the largest has %s",
		human.Plural(components.Count, "strong component"), human.Count(nontrivial), human.Plural(largest, "node"))
	return nil
}

func (j *job) verifyFile(ctx context.Context, path string) error {
	defer j.loading.start()()
	info, err := os.Stat(path)
	if path == "-" || err == nil && !info.Mode().IsRegular() {
		return usagef("--verify needs a .csrz file, not a folder or a stream")
	}
	file, err := os.Open(path)
	if err != nil {
		return cannotOpen(path, err)
	}
	defer file.Close()
	f, err := csr.Open(file, info.Size())
	if err == nil {
		err = f.Verify(ctx, csr.Options{Threads: j.threads, Progress: j.progress})
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	j.summary.count("nodes", f.Nodes())
	j.summary.count64("arcs", f.Arcs())
	j.summary.truth("weighted", f.Weighted())
	j.digest.Fact("Intact", "%s: %s, %s, %s", path, human.Plural(f.Nodes(), "node"), human.Plural(f.Arcs(), "arc"), weighting(f.Weighted()))
	j.noteFileSize(info.Size(), f.Arcs())
	return nil
}
