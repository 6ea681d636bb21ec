package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/cobra"

	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/internal/verbs"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"linkwinnow": main}) }

// scriptParams prepares the scripts in dir. Each starts with a copy of the
// repository's examples folder. $DATA is the folder of real data sets, and the
// condition [data] says whether there is one. [full] is testgraph.Full.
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
			switch name {
			case "data":
				return data != "", nil
			case "full":
				return testgraph.Full(), nil
			}
			return false, fmt.Errorf("unknown condition %q", name)
		},
	}
}

func TestScripts(t *testing.T) { testscript.Run(t, scriptParams("testdata/script")) }

// runScripts runs scripts that are given by name, side by side.
func runScripts(t *testing.T, scripts map[string]string) {
	dir := t.TempDir()
	for name, script := range scripts {
		if err := os.WriteFile(filepath.Join(dir, name+".txtar"), []byte(script), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	testscript.Run(t, scriptParams(dir))
}

// family returns a command and all below it.
func family(cmd *cobra.Command) []*cobra.Command {
	all := []*cobra.Command{cmd}
	for _, sub := range cmd.Commands() {
		all = append(all, family(sub)...)
	}
	return all
}

// TestHelpExamples runs the lines of each verb's examples, in order, as a user
// would from the root of the repository.
func TestHelpExamples(t *testing.T) {
	scripts := map[string]string{}
	for _, cmd := range family(verbs.NewRoot(new(job.Job))) {
		if !strings.Contains(cmd.Example, cmd.CommandPath()+" ") {
			t.Errorf("the help of %s has no example", cmd.CommandPath())
		}
		script := fmt.Sprintf("exec %s --help\nstdout '^Examples:$'\n", cmd.CommandPath())
		for line := range strings.Lines(cmd.Example) {
			if cmd.Name() == "review" {
				script += "serve " + strings.TrimSpace(line) + "\nstdout '<title>Link spam in '\n"
			} else {
				script += "exec " + strings.TrimSpace(line) + "\n"
			}
		}
		scripts[cmd.Name()] = script
	}
	runScripts(t, scripts)
}
