// Package mpi binds the two calls of Open MPI that package group needs. The
// binding is compiled only with the build tag mpi; every build can tell whether a
// launcher started it.
package mpi

import (
	"os"
	"strconv"
)

// Launch is this process's place among those that a launcher started together.
type Launch struct {
	Index, Size int
}

// launchers lists the variables in which launchers give the place. Open MPI's come
// first, because under Slurm its mpirun is itself spread by srun.
var launchers = []struct{ index, size string }{
	{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
	{"PMI_RANK", "PMI_SIZE"},
	{"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"}, // SLURM_NTASKS is set in a batch script too
}

// HidesTerminal reports whether mpirun relays standard output, which then looks
// like a terminal wherever it leads.
func HidesTerminal() bool { return os.Getenv(launchers[0].size) != "" }

// Launched returns the place of this process. Without a launcher it is the only one.
func Launched() Launch {
	for _, names := range launchers {
		if size, err := strconv.Atoi(os.Getenv(names.size)); err == nil && size > 0 {
			index, _ := strconv.Atoi(os.Getenv(names.index))
			return Launch{index, size}
		}
	}
	return Launch{0, 1}
}
