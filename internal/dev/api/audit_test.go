package api

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestAnotherModuleWritesAReportAndADisavowFile(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds a program")
	}
	dir, module := t.TempDir(), moduleRoot+"/examples/audit"
	program := filepath.Join(dir, "audit.exe")
	build, run := exec.CommandContext(t.Context(), "go", "build", "-buildvcs=false", "-o", program), exec.CommandContext(t.Context(), program)
	build.Dir, run.Dir = module, dir
	for _, cmd := range []*exec.Cmd{build, run} {
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%v: %v\n%s", cmd, err, out)
		}
	}
	read := func(dir, name string) string {
		text, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	if _, entries, _ := strings.Cut(read(dir, "disavow.txt"), "\n"); entries != "domain:casino.example\ndomain:booster.example\n" {
		t.Errorf("the disavow file has\n%s", entries)
	}
	if !strings.Contains(read(dir, "report.html"), "booster.example") {
		t.Error("the report lacks the suspect")
	}
	if lines := strings.Count(read(module, "main.go"), "\n"); lines >= 40 {
		t.Errorf("the program has grown to %d lines", lines)
	}
}
