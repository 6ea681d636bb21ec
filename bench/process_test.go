package bench

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"
)

// meterVariable turns this test binary into a launcher that runs its arguments
// and writes their cost to the file named. Linux starts a child's peak memory
// at its parent's, so the parent must be a fresh process and not one that holds
// a graph.
const meterVariable = "LINKWINNOW_BENCH_METER"

// scratch is a folder that lasts as long as the test binary runs.
var scratch string

func TestMain(m *testing.M) {
	run := func() (err error) {
		scratch, err = os.MkdirTemp("", "linkwinnow-bench")
		if err == nil {
			defer os.RemoveAll(scratch)
			m.Run()
		}
		return err
	}
	if path := os.Getenv(meterVariable); path != "" {
		run = func() error { return meter(path, os.Args[1:]) }
	}
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// cost is what one run of a program took.
type cost struct {
	Seconds    float64
	CPUSeconds float64
	PeakBytes  int64
	Status     int
}

func meter(path string, argv []string) error {
	cmd := exec.Command(argv[0], argv[1:]...)
	cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
	start := time.Now()
	if err := cmd.Run(); cmd.ProcessState == nil {
		return err
	}
	state := cmd.ProcessState
	encoded, err := json.Marshal(cost{time.Since(start).Seconds(), (state.UserTime() + state.SystemTime()).Seconds(), peakBytes(state), state.ExitCode()})
	if err != nil {
		return err
	}
	return os.WriteFile(path, encoded, 0o666)
}

// process is a finished run of a program.
type process struct {
	cost
	stdout, stderr string
}

// attempt runs a program, whatever its exit status turns out to be.
func attempt(tb testing.TB, program string, args ...string) process {
	tb.Helper()
	self, err := os.Executable()
	check(tb, err)
	path := filepath.Join(tb.TempDir(), "cost.json")
	threads := strconv.Itoa(runtime.GOMAXPROCS(0))
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(tb.Context(), self, append([]string{program}, args...)...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	cmd.Env = append(os.Environ(), meterVariable+"="+path)
	for _, name := range []string{"GOMAXPROCS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "PARLAY_NUM_THREADS"} {
		cmd.Env = append(cmd.Env, name+"="+threads)
	}
	if err := cmd.Run(); err != nil {
		tb.Fatalf("%s: %v\n%s", program, err, &stderr)
	}
	p := process{stdout: stdout.String(), stderr: stderr.String()}
	readJSON(tb, path, &p.cost)
	return p
}

// execute runs a program that must succeed.
func execute(tb testing.TB, program string, args ...string) process {
	tb.Helper()
	p := attempt(tb, program, args...)
	if p.Status != 0 {
		tb.Fatalf("%s %s: exit status %d\n%s", program, strings.Join(args, " "), p.Status, p.stderr)
	}
	return p
}

// number returns what the one group of a pattern matches in the program's output.
func (p process) number(tb testing.TB, pattern string) float64 {
	tb.Helper()
	match := regexp.MustCompile(pattern).FindStringSubmatch(p.stdout + p.stderr)
	if match == nil {
		tb.Fatalf("nothing matches %s in\n%s%s", pattern, p.stdout, p.stderr)
	}
	x, err := strconv.ParseFloat(match[1], 64)
	check(tb, err)
	return x
}

// binaries are the builds of the command, by their tags.
var binaries = map[string]string{}

// binary builds the command with the given comma-separated build tags.
func binary(tb testing.TB, tags string) string {
	tb.Helper()
	if binaries[tags] == "" {
		path := filepath.Join(scratch, "linkwinnow-"+tags+".exe")
		execute(tb, "go", "build", "-tags", tags, "-o", path, "../cmd/linkwinnow")
		binaries[tags] = path
	}
	return binaries[tags]
}

// outcome is a finished run of our command, with its --summary.
type outcome struct {
	process
	load, solve, write float64 // seconds
	summary            map[string]json.RawMessage
}

// linkwinnow runs a verb of the default build. Without -o it writes no table.
func linkwinnow(tb testing.TB, args ...string) outcome {
	tb.Helper()
	return runBuild(tb, "", args...)
}

// runBuild is linkwinnow for a build with tags.
func runBuild(tb testing.TB, tags string, args ...string) outcome {
	tb.Helper()
	return runCommand(tb, append([]string{binary(tb, tags)}, args...))
}

// runCommand runs a command line that ends with one of our verbs and its flags.
func runCommand(tb testing.TB, argv []string) outcome {
	tb.Helper()
	o := outcome{process: execute(tb, argv[0], append(argv[1:len(argv):len(argv)], "--quiet", "--summary", "-")...)}
	check(tb, json.Unmarshal([]byte(o.stdout), &o.summary))
	seconds := field[struct{ Load, Solve, Write float64 }](tb, o, "seconds")
	o.load, o.solve, o.write = seconds.Load, seconds.Solve, seconds.Write
	return o
}

// field decodes one key of a run's summary.
func field[T any](tb testing.TB, o outcome, key string) (value T) {
	tb.Helper()
	if err := json.Unmarshal(o.summary[key], &value); err != nil {
		tb.Fatalf("key %q of the summary: %v", key, err)
	}
	return value
}

func readJSON[T any](tb testing.TB, path string, into *T) {
	tb.Helper()
	encoded, err := os.ReadFile(path)
	check(tb, err)
	check(tb, json.Unmarshal(encoded, into))
}

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
