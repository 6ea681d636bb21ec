//go:build !race

package main

import (
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// Under ulimit -v the command ends well or refuses in one line, unless it is the Go
// runtime that cannot start: a crash whose trace does not reach the verb.
func TestALimitOnTheAddressSpaceNeverCrashes(t *testing.T) {
	t.Parallel()
	graph := filepath.Join(t.TempDir(), "path.csrz")
	succeed(t, "linkwinnow", "generate", "path", "--nodes", "600000", "-o", graph)
	refused := false
	for mib := 700; mib < 4000; mib += 60 {
		cmd := exec.Command("sh", "-c", `ulimit -v "$0" && exec linkwinnow rank "$1" -q --top 1 --threads 4 --solver idr --idr-s 8 --damping 0.01`, strconv.Itoa(mib<<10), graph)
		out, err := cmd.CombinedOutput()
		said := string(out)
		switch {
		case err == nil && refused:
			return
		case strings.Contains(said, "ulimit -v") && cmd.ProcessState.ExitCode() == exitFailed:
			refused = true
		case strings.Contains(said, "rankVerb).run("):
			t.Fatalf("under %d MiB the command ended with %v:\n%.2000s", mib, err, said)
		}
	}
	t.Error("no refusal was followed by a limit that was enough")
}

func TestALimitOnTheDataIsRefusedInASentence(t *testing.T) {
	t.Parallel()
	graph := filepath.Join(t.TempDir(), "web.csrz")
	cmd := exec.Command("sh", "-c", `ulimit -d 400000 && exec linkwinnow generate web --hosts 3000000 --threads 2 -q -o "$0"`, graph)
	out, err := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != exitFailed || !strings.Contains(string(out), "(ulimit -d)") {
		t.Errorf("the command ended with %v:\n%.2000s", err, out)
	}
}
