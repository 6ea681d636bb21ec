//go:build mpi && cgo

package mpi

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/internal/mpi/mpitest"
)

// TestMain lets the test binary serve as a process of a job, since MPI must be
// called from the main goroutine and no test runs there.
func TestMain(m *testing.M) {
	if os.Args[len(os.Args)-1] != "converse" {
		m.Run()
	} else if err := converse(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func TestTransport(t *testing.T) {
	for _, processes := range []int{1, 2, 4} {
		out, err := mpitest.Command(t, processes, os.Args[0], "converse").CombinedOutput()
		if err != nil || strings.Count(string(out), "all arrived") != processes {
			t.Errorf("%d processes: %v\n%s", processes, err, out)
		}
	}
}

func TestMPIGetsNoMemoryOfGo(t *testing.T) {
	watcher := filepath.Join(t.TempDir(), "watch.so")
	job := mpitest.Command(t, 2, "env", "LD_PRELOAD="+watcher, os.Args[0], "converse")
	if out, err := exec.Command("mpicc", "-shared", "-fPIC", "-o", watcher, "testdata/watch.c").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	out, err := job.CombinedOutput()
	if err != nil || strings.Contains(string(out), "in Go's heap") {
		t.Fatalf("%v\n%s", err, out)
	}
	for _, call := range []string{"MPI_Isend", "MPI_Irecv", "MPI_Iallgather"} {
		if !strings.Contains(string(out), call+": elsewhere") {
			t.Errorf("the watcher saw no %s:\n%s", call, out)
		}
	}
}

// letter is what one process sends another: nothing, or several messages' worth.
func letter(from, to int) []byte {
	var text []byte
	for i := range (maxMessage - 1001) * ((from + 2*to + 1) % 4) {
		text = append(text, byte(i%251+from+16*to))
	}
	return text
}

func converse() error {
	w, err := Join(Launched())
	if err != nil {
		return err
	}
	defer w.Close()

	card := func(of int) []byte { return bytes.Repeat([]byte{byte(of), 9, 7}, maxMessage/2) }
	size := len(card(0))
	all := make([]byte, size*w.Size())
	if err := os.Setenv("GO_HEAP", fmt.Sprintf("%p", all)); err != nil { // for testdata/watch.c
		return err
	}
	w.AllGatherBytes(all, card(w.Index()))
	receive, send := make([][]byte, w.Size()), make([][]byte, w.Size())
	for peer := range w.Size() {
		receive[peer], send[peer] = make([]byte, len(letter(peer, w.Index()))), letter(w.Index(), peer)
	}
	if err := w.Exchange(receive, send); err != nil {
		return err
	}
	for peer := range w.Size() {
		if !bytes.Equal(all[size*peer:][:size], card(peer)) || !bytes.Equal(receive[peer], letter(peer, w.Index())) {
			return fmt.Errorf("process %d got the wrong bytes from process %d", w.Index(), peer)
		}
	}
	fmt.Println("all arrived")
	return nil
}
