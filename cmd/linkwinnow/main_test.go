package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"linkwinnow": main}) }

// scriptParams prepares the scripts in dir. Each starts with a copy of the
// repository's examples folder. $DATA is the folder of real data sets, and the
// condition [data] says whether there is one.
func scriptParams(dir string) testscript.Params {
	data := os.Getenv("LINKWINNOW_DATA")
	return testscript.Params{
		Dir:                 dir,
		RequireExplicitExec: true,
		Cmds:                scriptCommands,
		Setup: func(env *testscript.Env) error {
			env.Setenv("DATA", data)
			return os.CopyFS(filepath.Join(env.WorkDir, "examples"), os.DirFS("../../examples"))
		},
		Condition: func(name string) (bool, error) {
			if name != "data" {
				return false, fmt.Errorf("unknown condition %q", name)
			}
			return data != "", nil
		},
	}
}

func TestScripts(t *testing.T) { testscript.Run(t, scriptParams("testdata/script")) }

// TestHelpExamples runs the lines of each verb's examples, in order, as a user
// would from the root of the repository.
func TestHelpExamples(t *testing.T) {
	dir := t.TempDir()
	for _, cmd := range newRoot(new(job)).Commands() {
		if !strings.Contains(cmd.Example, "linkwinnow "+cmd.Name()) {
			t.Errorf("the help of %s has no example", cmd.Name())
		}
		script := fmt.Sprintf("exec linkwinnow %s --help\nstdout '^Examples:$'\n", cmd.Name())
		for line := range strings.Lines(cmd.Example) {
			if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "#") {
				script += "exec " + line + "\n"
			}
		}
		if err := os.WriteFile(filepath.Join(dir, cmd.Name()+".txtar"), []byte(script), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	testscript.Run(t, scriptParams(dir))
}
