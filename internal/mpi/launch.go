// Package mpi binds the two calls of Open MPI that package group needs. The
// binding is compiled only with the build tag mpi; every build can tell whether a
// launcher started it.
package mpi

import (
	"fmt"
	"os"
	"strconv"
)

// Launch is this process's place among those that a launcher started together.
type Launch struct {
	Index, Size int
	// Variable is the one in the environment that gave Size.
	Variable string
	// MayBeMore says that the launcher gave only the Index, so that Size is the least that is possible.
	MayBeMore bool
}

// Alone reports whether there is no other process to join. If the launcher gave no size, only MPI
// can tell process 0 whether there are others. A build without MPI lets process 0 run alone. No work
// is repeated, because every other process sees from its index that it is not alone, and refuses.
func (l Launch) Alone() bool { return l.Size == 1 && (!l.MayBeMore || !linked) }

// Cause says how the launcher was recognised, and how to run alone all the same.
func (l Launch) Cause() string {
	return fmt.Sprintf("%s=%s says that a launcher started it; unset that to run alone", l.Variable, os.Getenv(l.Variable))
}

// pmixIndex is the variable in which PMIx gives the index. It has none for the size.
const pmixIndex = "PMIX_RANK"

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
			return Launch{Index: index, Size: size, Variable: names.size}
		}
	}
	if index, err := strconv.Atoi(os.Getenv(pmixIndex)); err == nil && index >= 0 {
		return Launch{Index: index, Size: index + 1, Variable: pmixIndex, MayBeMore: true}
	}
	return Launch{Size: 1}
}
