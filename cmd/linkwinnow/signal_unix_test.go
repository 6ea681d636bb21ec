//go:build unix

package main

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestInterruptKeepsTheOldOutput(t *testing.T) {
	dir := t.TempDir()
	out := filepath.Join(dir, "trials.tsv")
	if err := os.WriteFile(out, []byte("old"), 0o666); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), "linkwinnow", "tune", "../../examples/links.tsv", "--trials", "10000", "-o", out)
	pipe, err := cmd.StderrPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	// The first line says how the graph was read, so the search has begun.
	stderr := bufio.NewReader(pipe)
	if _, err := stderr.ReadString('\n'); err != nil {
		t.Fatal(err)
	}
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	said, _ := io.ReadAll(stderr)
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != exitInterrupted || !strings.HasSuffix(string(said), "linkwinnow: interrupted\n") {
		t.Errorf("the command ended with %v and said %q", err, said)
	}
	files, _ := os.ReadDir(dir)
	if kept, _ := os.ReadFile(out); string(kept) != "old" || len(files) != 1 {
		t.Errorf("the folder holds %v, and the output %q", files, kept)
	}
}
