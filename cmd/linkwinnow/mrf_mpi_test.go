//go:build mpi && cgo && linux

package main

import (
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/internal/mpi/mpitest"
)

func TestMPIMRFIsWithinTheTolerance(t *testing.T) {
	graph := exampleGraph(t)
	for _, c := range []struct {
		processes int
		flags     string
	}{
		{2, "--labels " + exampleLabels},
		{4, "--labels " + exampleValues + " --lambda 3 --minimizer high"},
		{3, "--degree-priors 0.1 --lambda-norm 2 --unweighted"},
	} {
		t.Run(fmt.Sprint(c.processes, c.flags), func(t *testing.T) {
			args := append([]string{"mrf", graph}, strings.Fields(c.flags)...)
			got, want := strings.Fields(together(t, c.processes, append(args, "--tol", "0.01")...)), strings.Fields(alone(t, args...))
			if len(got) != len(want) || len(want) < 100 {
				t.Fatalf("got %d cells, want %d", len(got), len(want))
			}
			for i := range got {
				x, badX := strconv.ParseFloat(got[i], 64)
				y, badY := strconv.ParseFloat(want[i], 64)
				if got[i] != want[i] && (badX != nil || badY != nil || !(math.Abs(x-y) <= 0.01)) {
					t.Fatalf("cell %d is %s, want %s", i, got[i], want[i])
				}
			}
		})
	}
}

func TestMPIMRFTopRowsAreRowsOfTheTable(t *testing.T) {
	args := []string{"mrf", exampleGraph(t), "--labels", exampleLabels, "--tol", "0.01"}
	all, top := "\n"+together(t, 3, args...), together(t, 3, append(args, "--top", "500")...)
	if rows := strings.Count(top, "\n") - 1; rows != 500 {
		t.Errorf("got %d rows, want 500", rows)
	}
	for row := range strings.Lines(top) {
		if !strings.Contains(all, "\n"+row) {
			t.Fatalf("the table has no row %q", row)
		}
	}
}

func TestMPIMRFRefusals(t *testing.T) {
	graph := exampleGraph(t)
	for flags, want := range map[string]string{"": "give --tol", "--tol 0.01 --check": "--check does not work on several processes"} {
		cmd := mpitest.Command(t, 2, append([]string{"linkwinnow", "mrf", graph, "--degree-priors", "0.1"}, strings.Fields(flags)...)...)
		cmd.Env = append(os.Environ(), "OMPI_MCA_odls_base_sigkill_timeout=0") // spares two seconds of grace
		if out, err := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != exitUsage || strings.Count(string(out), want) != 1 {
			t.Errorf("with %q it ended with %v and said\n%s", flags, err, out)
		}
	}
}
