//go:build mpi && cgo && linux

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/internal/mpi/mpitest"
)

const (
	exampleLabels = "../../examples/labels.csv"
	exampleValues = "../../examples/probabilities.csv"
)

// together runs a verb on so many processes, and returns its standard output.
func together(t *testing.T, processes int, args ...string) string {
	t.Helper()
	return succeed(t, slices.Concat(mpitest.Launcher(t, processes), []string{"linkwinnow"}, args)...)
}

func alone(t *testing.T, args ...string) string {
	t.Helper()
	return succeed(t, append([]string{"linkwinnow"}, args...)...)
}

func TestMPIRanksAgree(t *testing.T) {
	graph := exampleGraph(t)
	for _, c := range []struct {
		processes int
		flags     string
		tolerance float64
	}{
		{1, "", 2e-9},
		{2, "", 2e-9},
		{4, "", 2e-9},
		{2, "--solver power --iterations 5 --unweighted", 1e-14},
		{4, "--solver idr --idr-s 4 --method antitrustrank --labels " + exampleLabels, 2e-9},
		{2, "--method trustrank --dangling uniform --top 3 --labels " + exampleLabels, 2e-9},
		{4, "--method spam-mass --tol 1e-13 --labels " + exampleLabels, 1e-6},
		{4, "--demote-farms 0.1 --teleport " + exampleValues + " --start " + exampleValues, 2e-9},
	} {
		t.Run(fmt.Sprint(c.processes, c.flags), func(t *testing.T) {
			args := append([]string{"rank", graph}, strings.Fields(c.flags)...)
			requireAlike(t, together(t, c.processes, args...), alone(t, args...), c.tolerance)
		})
	}
}

func TestMPIFarmsAreIdentical(t *testing.T) {
	graph, dir := exampleGraph(t), t.TempDir()
	members := alone(t, "farms", graph, "--no-stationary")
	for _, processes := range []int{1, 2, 4} {
		if got := together(t, processes, "farms", graph, "--no-stationary"); got != members {
			t.Errorf("%d processes found\n%s\nwant\n%s", processes, got, members)
		}
	}

	perFarm, vectors := filepath.Join(dir, "farms.tsv"), filepath.Join(dir, "vectors.mtx")
	args := []string{"farms", graph, "--per-farm", perFarm, "--eigenvectors", vectors}
	got := together(t, 4, args...) + contentOf(t, perFarm) + contentOf(t, vectors)
	requireAlike(t, got, alone(t, args...)+contentOf(t, perFarm)+contentOf(t, vectors), 1e-8)
}

func TestMPIIsJoinedByPMIxAlone(t *testing.T) {
	for _, processes := range []int{1, 2} {
		hidden := []string{"env", "-u", "OMPI_COMM_WORLD_SIZE", "-u", "OMPI_COMM_WORLD_RANK", "linkwinnow", "rank", exampleGraph(t), "--summary", "-", "-o", filepath.Join(t.TempDir(), "scores.tsv")}
		summary := succeed(t, append(mpitest.Launcher(t, processes), hidden...)...)
		if strings.Count(summary, `"arcs"`) != 1 || strings.Contains(summary, `"processes": 2`) != (processes == 2) {
			t.Errorf("the summary of %d processes is %s", processes, summary)
		}
	}
}

func TestMPIWritesEachOutputOnce(t *testing.T) {
	graph, scores := exampleGraph(t), filepath.Join(t.TempDir(), "scores.parquet")
	summary := together(t, 4, "rank", graph, "-o", scores, "--summary", "-")
	if strings.Count(summary, `"processes": 4`) != 1 || !strings.Contains(summary, `"arcs": 6808`) {
		t.Errorf("the summary is %s", summary)
	}
	// One step from the scores in the file leaves them as they are.
	requireAlike(t, alone(t, "rank", graph, "--start", scores, "--solver", "power", "--iterations", "1"), alone(t, "rank", graph), 2e-9)

	digest := together(t, 2, "rank", graph, "--digest")
	best := strings.Fields(alone(t, "rank", graph, "--top", "1"))[2]
	if strings.Count(digest, "Table") != 1 || !strings.Contains(digest, best) {
		t.Errorf("the digest does not show %s once:\n%s", best, digest)
	}
}

func TestMPIRefusals(t *testing.T) {
	graph := exampleGraph(t)
	for _, c := range []struct {
		line, want string
		status     int
	}{
		{"rank GRAPH --reverse", "--reverse does not work on several processes", exitUsage},
		{"farms GRAPH --method eigenvector", "--method eigenvector does not work on several processes", exitUsage},
		{"farms GRAPH --idr-s 2", "--idr-s is for the eigenvector method", exitUsage},
		{"info GRAPH", "only these verbs run on several processes", exitUsage},
		{"scan GRAPH --report report.html", "--report draws the arcs", exitUsage},
		{"scan GRAPH --signals signals.tsv", "--signals does not work on several processes", exitUsage},
		{"rank ../../examples/links.tsv", "is not a .csrz file", exitFailed},
		{"rank GRAPH --method trustrank --labels missing.csv", "missing.csv", exitFailed},
		{"rank GRAPH -o /dev/null/scores.tsv", "there is no folder", exitFailed},
		{"rank GRAPH --iterations 2 --top 1", "not converged", exitUnfinished},
	} {
		cmd := mpitest.Command(t, 2, append([]string{"linkwinnow"}, strings.Fields(strings.Replace(c.line, "GRAPH", graph, 1))...)...)
		cmd.Env = append(os.Environ(), "OMPI_MCA_odls_base_sigkill_timeout=0") // spares two seconds of grace
		if out, err := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != c.status || strings.Count(string(out), c.want) != 1 {
			t.Errorf("%s ended with %v and said\n%s", c.line, err, out)
		}
	}
}

func TestMPIKillingOneProcessEndsTheJob(t *testing.T) {
	killAndResume(t, mpitest.Launcher(t, 2), 1, 500)
}

func TestMPIRefusesABuildWithoutIt(t *testing.T) {
	plain := filepath.Join(t.TempDir(), "plain")
	cmd := mpitest.Command(t, 2, plain, "rank", exampleGraph(t))
	if out, err := exec.Command("go", "build", "-tags=", "-o", plain, ".").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	if out, err := cmd.CombinedOutput(); err == nil || !strings.Contains(string(out), "this build has no MPI") || strings.Contains(string(out), "score") {
		t.Errorf("ended with %v and said\n%.500s", err, out)
	}
}
