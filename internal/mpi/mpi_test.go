//go:build mpi && cgo

package mpi

import (
	"bytes"
	"fmt"
	"os"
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

// letter is what one process sends another: nothing, or several messages' worth.
func letter(from, to int) []byte {
	var text []byte
	for i := range 50_000 * ((from + 2*to + 1) % 4) {
		text = append(text, byte(i%251+from+16*to))
	}
	return text
}

func converse() error {
	maxMessage = 70_001
	w, err := Join(Launched())
	if err != nil {
		return err
	}
	defer w.Close()

	all := make([]byte, 2*w.Size())
	w.AllGatherBytes(all, []byte{byte(w.Index()), 9})
	receive, send := make([][]byte, w.Size()), make([][]byte, w.Size())
	for peer := range w.Size() {
		receive[peer], send[peer] = make([]byte, len(letter(peer, w.Index()))), letter(w.Index(), peer)
	}
	if err := w.Exchange(receive, send); err != nil {
		return err
	}
	for peer := range w.Size() {
		if !bytes.Equal(all[2*peer:2*peer+2], []byte{byte(peer), 9}) || !bytes.Equal(receive[peer], letter(peer, w.Index())) {
			return fmt.Errorf("process %d got the wrong bytes from process %d", w.Index(), peer)
		}
	}
	fmt.Println("all arrived")
	return nil
}
