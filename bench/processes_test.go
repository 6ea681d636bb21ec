package bench

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/cluster"
	"github.com/linkwinnow/linkwinnow/internal/dev/labelled"
	"github.com/linkwinnow/linkwinnow/internal/dev/markdown"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
	"github.com/linkwinnow/linkwinnow/internal/mpi/mpitest"
)

// BenchmarkProcesses runs rank, farms and scan as two MPI processes of one thread, over TCP on
// this machine, beside one ordinary process of two threads. Each writes its whole table.
func BenchmarkProcesses(b *testing.B) {
	const processes = 2
	if runtime.NumCPU() < processes {
		b.Skip("processes spin while they wait, so each needs a core")
	}
	launcher := mpitest.Launcher(b, processes)
	self, err := os.Executable()
	check(b, err)
	eachWorkload(b, []workload{uk20m}, func(b *testing.B, w workload) {
		for _, verb := range []string{"rank", "farms", "scan"} {
			b.Run(verb, func(b *testing.B) {
				dir := b.TempDir()
				args := []string{verb, w.csrz(b), "-o", filepath.Join(dir, "table.tsv")}
				if verb == "scan" {
					args = append(args, "--labels", sparseLabels(b, w))
				}
				one := linkwinnow(b, append(args, "--threads", strconv.Itoa(processes))...)

				meterEach := []string{"sh", "-c", meterVariable + `="$0/$OMPI_COMM_WORLD_RANK" exec "$@"`, dir, self}
				many := runCommand(b, slices.Concat(launcher, meterEach, []string{binary(b, "mpi")}, args, []string{"--threads", "1"}))
				var peak int64
				for index := range processes {
					var c cost
					readJSON(b, filepath.Join(dir, strconv.Itoa(index)), &c)
					peak = max(peak, c.PeakBytes)
				}
				reportSeconds(b, many.load+many.solve)
				b.ReportMetric(one.load+one.solve, "alone-s")
				b.ReportMetric((many.load+many.solve)/(one.load+one.solve), "x-alone")
				b.ReportMetric(float64(peak)/1e6, "largest-peak-MB")
				b.ReportMetric(float64(one.PeakBytes)/1e6, "alone-peak-MB")
				b.ReportMetric(100*float64(peak)/float64(one.PeakBytes), "%-of-alone")
				if verb == "rank" {
					b.ReportMetric(field[float64](b, many, "iterations"), "iterations")
					b.ReportMetric(field[float64](b, many, "boundary_bytes")/1e6, "MB/iteration")
				}
			})
		}
	})
}

// BenchmarkProcessesOnRealLabels compares the scan of four processes, which here are
// goroutines, with that of one, on the withheld labels.
func BenchmarkProcessesOnRealLabels(b *testing.B) {
	markdown.PrintHeader("AUC with 40% of the labels", "Graph", "One process", "Four", "Difference")
	for _, source := range labelled.Sources {
		g := source.Read(b)
		split, path := g.Shuffle(b, 0).TwoFifths(), testgraph.File(b, g.Graph)
		p := detect.Problem{Graph: g.Graph, Labels: split.Labels(g.Nodes()), Domains: g.Domains.Domain, Suffixes: g.Domains.Suffix}
		alone, err := detect.Scan(b.Context(), p, detect.Options{})
		check(b, err)
		together, err := scanOnProcesses(b.Context(), path, 4, p, detect.Options{})
		check(b, err)

		one, four := rankOn(b, split.Withheld, alone.Scores, g.Truth).AUC(), rankOn(b, split.Withheld, together.Scores, g.Truth).AUC()
		markdown.PrintRow(source.Name, fmt.Sprintf("%.4f", one), fmt.Sprintf("%.4f", four), fmt.Sprintf("%+.4f", four-one))
	}
}

// scanOnProcesses scans a .csrz file on goroutines that stand for processes, and returns what
// the leader gets.
func scanOnProcesses(ctx context.Context, path string, size int, p detect.Problem, opts detect.Options) (result detect.Result, err error) {
	scanPart := func(processes *cluster.Group) error {
		parts, err := cluster.Open(processes, path)
		if err != nil {
			return err
		}
		defer parts.Close()
		part, err := parts.Load(ctx, cluster.LoadOptions{})
		if err != nil {
			return err
		}
		own, err := cluster.Scan(ctx, part, p, opts)
		if processes.Leads() {
			result = own
		}
		return err
	}
	err = mpitest.Simulate(size, func(pipe mpitest.Pipe) error { return cluster.Run(pipe, scanPart) })[0]
	return result, err
}
