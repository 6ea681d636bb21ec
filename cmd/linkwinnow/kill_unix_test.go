//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// succeed runs a command, and returns its standard output.
func succeed(t *testing.T, argv ...string) string {
	t.Helper()
	var stderr bytes.Buffer
	cmd := exec.Command(argv[0], argv[1:]...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", argv, err, &stderr)
	}
	return string(out)
}

// exampleGraph returns the path of the example graph as a .csrz file.
func exampleGraph(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "links.csrz")
	succeed(t, "linkwinnow", "import", "../../examples/links.tsv", "-o", path)
	return path
}

// requireAlike compares two tables. Their words must be equal, and the differences
// between their numbers may add up to the tolerance.
func requireAlike(t *testing.T, got, want string, tolerance float64) {
	t.Helper()
	gotCells, wantCells, distance := strings.Fields(got), strings.Fields(want), 0.0
	if len(gotCells) != len(wantCells) || len(wantCells) < 4 {
		t.Fatalf("got %d cells, want %d:\n%.500s", len(gotCells), len(wantCells), got)
	}
	for i, cell := range gotCells {
		x, badX := strconv.ParseFloat(cell, 64)
		y, badY := strconv.ParseFloat(wantCells[i], 64)
		if badX == nil && badY == nil {
			distance += math.Abs(x - y)
		} else if cell != wantCells[i] {
			t.Fatalf("cell %d is %s, want %s", i, cell, wantCells[i])
		}
	}
	if !(distance <= tolerance) {
		t.Errorf("the numbers are %g apart, want at most %g", distance, tolerance)
	}
}

func contentOf(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func TestAKilledRunResumes(t *testing.T) { killAndResume(t, nil, 0, 5000) }

// killAndResume starts rank through a launcher, kills one of its processes after
// the first checkpoint, and starts it again. The steps must last long enough for that.
func killAndResume(t *testing.T, launcher []string, victim, steps int) {
	// With so few restarts every one of the steps still shows in the answer.
	rank := []string{"linkwinnow", "rank", exampleGraph(t), "--solver", "power", "--damping", "0.9999", "--iterations", strconv.Itoa(steps)}
	want := succeed(t, rank...)

	dir, outputs := t.TempDir(), t.TempDir()
	scores, summary := filepath.Join(outputs, "scores.tsv"), filepath.Join(outputs, "summary.json")
	argv := slices.Concat(launcher, recordPID(dir), rank, []string{"--checkpoint", dir, "-o", scores, "--summary", summary})

	killAfter(t, append(slices.Clone(argv), "--checkpoint-every", "0"), filepath.Join(dir, "rank.checkpoint"), victim, outputs)

	succeed(t, argv...)
	var counts struct {
		Iterations  int
		ResumedFrom int `json:"resumed_from"`
	}
	if err := json.Unmarshal([]byte(contentOf(t, summary)), &counts); err != nil || counts.Iterations != steps || counts.ResumedFrom == 0 || counts.ResumedFrom >= steps {
		t.Errorf("the summary has %+v, %v", counts, err)
	}
	requireAlike(t, contentOf(t, scores), want, 1e-11)
}

func TestAKilledScanResumes(t *testing.T) { killScanAndResume(t, nil, 0) }

// killScanAndResume is killAndResume for scan, which is killed after its first walk.
func killScanAndResume(t *testing.T, launcher []string, victim int) {
	inputs, dir, outputs := t.TempDir(), t.TempDir(), t.TempDir()
	graph, labels := filepath.Join(inputs, "web.csrz"), filepath.Join(inputs, "labels.csv")
	succeed(t, "linkwinnow", "generate", "web", "--hosts", "20000", "-o", graph, "--labels", labels)
	scan := []string{"linkwinnow", "scan", graph, "--labels", labels}
	scores, summary := filepath.Join(outputs, "scores.tsv"), filepath.Join(outputs, "summary.json")
	argv := slices.Concat(launcher, recordPID(dir), scan, []string{"--checkpoint", dir, "-o", scores, "--summary", summary})
	killAfter(t, argv, filepath.Join(dir, "scan-pagerank.checkpoint"), victim, outputs)

	succeed(t, argv...)
	var report struct {
		Resumed    int `json:"resumed_stages"`
		Validation struct{ AUC float64 }
	}
	if err := json.Unmarshal([]byte(contentOf(t, summary)), &report); err != nil || report.Resumed == 0 || report.Validation.AUC < 0.9 {
		t.Errorf("the summary has %+v, %v", report, err)
	}
}

// recordPID returns the start of a command line whose process writes its number into a folder.
func recordPID(dir string) []string {
	return []string{"sh", "-c", `echo $$ > "$0/pid${OMPI_COMM_WORLD_RANK:-0}"; exec "$@"`, dir}
}

// killAfter runs a command until a checkpoint exists, and then kills the process whose number
// recordPID has put beside it. The run must fail, and leave the folder of outputs empty.
func killAfter(t *testing.T, argv []string, checkpoint string, victim int, outputs string) {
	cmd := exec.Command(argv[0], argv[1:]...)
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	ended := make(chan error, 1)
	go func() { ended <- cmd.Wait() }()
	for saved := false; !saved; {
		select {
		case err := <-ended:
			t.Fatalf("the run ended with %v before it could be killed", err)
		case <-time.After(time.Millisecond):
			_, err := os.Stat(checkpoint)
			saved = err == nil
		}
	}
	pid, err := strconv.Atoi(strings.TrimSpace(contentOf(t, filepath.Join(filepath.Dir(checkpoint), "pid"+strconv.Itoa(victim)))))
	if err == nil {
		err = syscall.Kill(pid, syscall.SIGKILL)
	}
	if err != nil {
		t.Fatal(err)
	}
	err = <-ended
	if left, _ := os.ReadDir(outputs); err == nil || len(left) > 0 {
		t.Fatalf("the killed run ended with %v and left %v", err, left)
	}
}
