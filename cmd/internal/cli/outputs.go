package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/internal/safefile"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

// Stdout stands for standard output in place of an output file.
const Stdout = "-"

const (
	outputKey  = "output"
	tableKey   = "table"
	updatedKey = "updated"
)

// OutputFlag declares a flag that names a file to write, for CheckOutputs to check.
func OutputFlag(flags *pflag.FlagSet, path *string, name, shorthand, usage string) {
	flags.StringVarP(path, name, shorthand, "", usage)
	annotate(flags.Lookup(name), outputKey, name)
}

// TableFlag is OutputFlag for a file whose name must give the format of a table.
func TableFlag(flags *pflag.FlagSet, path *string, name, shorthand, usage string) {
	OutputFlag(flags, path, name, shorthand, usage)
	annotate(flags.Lookup(name), tableKey, name)
}

// UpdatedFlag declares a flag that names a file to read and then write. It need not exist,
// and another flag may name it as an input.
func UpdatedFlag(flags *pflag.FlagSet, path *string, name, usage string) {
	OutputFlag(flags, path, name, "", usage)
	annotate(flags.Lookup(name), updatedKey, name)
}

// CheckOutputs refuses output files that could not be written, or that would
// replace an input or each other. It reports whether one is standard output, and
// changes any other name for that, such as /dev/stdout, to Stdout.
func CheckOutputs(flags *pflag.FlagSet, args []string) (usesStdout bool, err error) {
	inputs, graph := slices.Clone(args), slices.Clone(args)
	if vertices := flags.Lookup("vertices"); vertices != nil {
		graph = append(graph, vertices.Value.String())
	}
	var outputs []*pflag.Flag
	flags.Visit(func(f *pflag.Flag) {
		if annotation(f, outputKey) != "" {
			outputs = append(outputs, f)
		} else if f.Value.Type() == "string" {
			inputs = append(inputs, valuesOf(f)...)
		}
	})
	owners := map[string]string{}
	for _, f := range outputs {
		if safefile.IsStdout(f.Value.String()) {
			if err := f.Value.Set(Stdout); err != nil {
				return false, err
			}
		}
		path := f.Value.String()
		if other, taken := owners[resolved(path)]; taken {
			return false, Usagef("--%s and --%s both name %s; give each its own file", other, f.Name, path)
		}
		owners[resolved(path)] = f.Name
		others := inputs
		if annotation(f, updatedKey) != "" {
			others = args
		}
		if err := checkOutput(f.Name, path, others, graph); err != nil {
			return false, err
		}
		if _, err := table.FormatOf(path); err != nil && annotation(f, tableKey) != "" {
			return false, Usage(err)
		}
	}
	_, usesStdout = owners[Stdout]
	return usesStdout, nil
}

func checkOutput(flag, path string, inputs, graph []string) error {
	if path == Stdout {
		return nil
	}
	if dir, err := os.Stat(filepath.Dir(path)); err != nil || !dir.IsDir() {
		return fmt.Errorf("cannot write %s: there is no folder %s; create it first", path, filepath.Dir(path))
	}
	if old, err := os.Stat(path); err == nil {
		if old.IsDir() {
			return fmt.Errorf("cannot write %s: it is a folder; name a file", path)
		}
		for _, input := range inputs {
			if in, err := statInput(input); err == nil && old.Mode().IsRegular() && os.SameFile(in, old) {
				return Usagef("--%s would replace the input %s; name another file", flag, input)
			}
		}
		for _, folder := range graph {
			if folder != "" && strings.HasPrefix(resolved(path), resolved(folder)+string(filepath.Separator)) {
				return Usagef("--%s would replace a file in the input folder %s; name another file", flag, folder)
			}
		}
	}
	return safefile.Check(path)
}

func statInput(path string) (os.FileInfo, error) {
	if path == "-" {
		return os.Stdin.Stat()
	}
	return os.Stat(path)
}

// resolved returns one spelling for all paths to a file, which need not exist yet.
func resolved(path string) string {
	full, err := filepath.Abs(path)
	if path == Stdout || err != nil {
		return path
	}
	if target, err := filepath.EvalSymlinks(full); err == nil {
		return target
	}
	if dir, err := filepath.EvalSymlinks(filepath.Dir(full)); err == nil {
		return filepath.Join(dir, filepath.Base(full))
	}
	return full
}
