// Package mpitest starts MPI jobs for tests and benchmarks.
//
// Open MPI listens on every interface, so each job gets a network namespace of its
// own that has only loopback. Its processes talk over TCP, as between machines.
package mpitest

import (
	"os"
	"os/exec"
	"slices"
	"strconv"
	"testing"
)

// Launcher returns the words that start the command after them as so many
// processes. It skips the test where that cannot be done in isolation.
func Launcher(tb testing.TB, processes int) []string {
	tb.Helper()
	isolate := []string{"unshare", "--net"}
	if os.Geteuid() != 0 {
		isolate = append(isolate, "--map-root-user")
	}
	isolate = append(isolate, "sh", "-c", `ip link set lo up && exec "$@"`, "sh")
	if out, err := exec.Command(isolate[0], slices.Concat(isolate[1:], []string{"mpirun", "--version"})...).CombinedOutput(); err != nil {
		tb.Skipf("cannot run mpirun in a network namespace of its own: %v: %s", err, out)
	}
	timeout := "300" // seconds
	if _, isBenchmark := tb.(*testing.B); isBenchmark {
		timeout = "3600"
	}
	return append(isolate, "mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "--timeout", timeout,
		"--mca", "pml", "ob1", "--mca", "btl", "tcp,self", "--mca", "btl_tcp_if_include", "lo", "--mca", "oob_tcp_if_include", "lo",
		"-n", strconv.Itoa(processes))
}

// Command is exec.Command for a job of so many processes.
func Command(tb testing.TB, processes int, argv ...string) *exec.Cmd {
	tb.Helper()
	words := append(Launcher(tb, processes), argv...)
	return exec.Command(words[0], words[1:]...)
}
