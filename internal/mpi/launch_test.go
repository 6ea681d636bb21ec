package mpi

import (
	"strings"
	"testing"
)

func TestLaunched(t *testing.T) {
	for environment, want := range map[string]Launch{
		"": {0, 1, "", false},
		"OMPI_COMM_WORLD_RANK=2 OMPI_COMM_WORLD_SIZE=4":                        {2, 4, "OMPI_COMM_WORLD_SIZE", false},
		"PMI_RANK=1 PMI_SIZE=3":                                                {1, 3, "PMI_SIZE", false},
		"SLURM_PROCID=5 SLURM_STEP_NUM_TASKS=8 SLURM_NTASKS=8":                 {5, 8, "SLURM_STEP_NUM_TASKS", false},
		"SLURM_PROCID=0 SLURM_NTASKS=8":                                        {0, 1, "", false}, // a batch script
		"OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=1 SLURM_STEP_NUM_TASKS=2": {0, 1, "OMPI_COMM_WORLD_SIZE", false},
		"PMIX_RANK=0": {0, 1, "PMIX_RANK", true},
		"PMIX_RANK=2": {2, 3, "PMIX_RANK", true},
		"PMIX_RANK=2 SLURM_PROCID=2 SLURM_STEP_NUM_TASKS=8": {2, 8, "SLURM_STEP_NUM_TASKS", false},
	} {
		t.Run(environment, func(t *testing.T) {
			t.Setenv(pmixIndex, "")
			for _, names := range launchers {
				t.Setenv(names.size, "")
			}
			for _, setting := range strings.Fields(environment) {
				name, value, _ := strings.Cut(setting, "=")
				t.Setenv(name, value)
			}
			if got := Launched(); got != want {
				t.Errorf("got %+v, want %+v", got, want)
			}
		})
	}
}
