//go:build !mpi || !cgo

package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestABuildWithoutMPIRunsNoCopies(t *testing.T) {
	for launch, status := range map[string]int{
		"OMPI_COMM_WORLD_SIZE=4 OMPI_COMM_WORLD_RANK=0": exitUsage,
		"OMPI_COMM_WORLD_SIZE=4 OMPI_COMM_WORLD_RANK=3": exitUsage,
		"SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=1":         exitUsage,
		"OMPI_COMM_WORLD_SIZE=1 OMPI_COMM_WORLD_RANK=0": exitDone,
		"PMIX_RANK=3": exitUsage,
		"PMIX_RANK=0": exitDone,
	} {
		cmd := exec.CommandContext(t.Context(), "linkwinnow", "rank", "../../examples/links.tsv")
		cmd.Env = append(os.Environ(), strings.Fields(launch)...)
		out, err := cmd.CombinedOutput()
		refused := strings.Contains(string(out), "this build has no MPI, so each of the 4 ") && strings.Count(string(out), "\n") == 1
		refused = refused && strings.Contains(string(out), strings.Fields(launch)[0]) // the variable is named
		if cmd.ProcessState.ExitCode() != status || refused != (status == exitUsage) {
			t.Errorf("%s: ended with %v and said %.200q", launch, err, out)
		}
	}
}
