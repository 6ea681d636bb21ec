//go:build !mpi || !cgo

package mpi

import (
	"fmt"
	"strconv"
)

// linked says whether this build has MPI.
const linked = false

// Version names the MPI library, of which this build has none.
func Version() string { return "none" }

// Join refuses: this build has no way to reach the other processes.
func Join(launch Launch) (Transport, error) {
	count := strconv.Itoa(launch.Size)
	if launch.MayBeMore {
		count += " or more"
	}
	return nil, fmt.Errorf("this build has no MPI, so each of the %s processes would repeat all the work; "+
		"build with \"go build -tags mpi\", or start it without mpirun or srun", count)
}
