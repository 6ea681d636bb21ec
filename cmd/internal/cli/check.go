package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const excludesKey = "excludes"

// Exclusive declares that two flags cannot be given together.
func Exclusive(cmd *cobra.Command, one, other string) {
	annotate(cmd.Flags().Lookup(one), excludesKey, other)
}

// CheckFlags finds the mistakes that would otherwise show only once a large graph
// is loaded, or not at all. It looks for the input files if readsFiles is set.
func CheckFlags(flags *pflag.FlagSet, readsFiles bool) (err error) {
	flags.Visit(func(f *pflag.Flag) {
		if err == nil {
			err = checkFlag(flags, f, readsFiles)
		}
	})
	return err
}

func checkFlag(flags *pflag.FlagSet, f *pflag.Flag, readsFiles bool) error {
	if other := annotation(f, excludesKey); flags.Changed(other) {
		return Usagef("--%s and --%s do not go together; give one of them", f.Name, other)
	}
	if operand, _ := pflag.UnquoteUsage(f); operand != "FILE" {
		return nil
	}
	for _, path := range valuesOf(f) {
		if path == "" { // as from a shell variable that is not set
			return Usagef("--%s needs the name of a file", f.Name)
		}
		if annotation(f, outputKey) != "" || !readsFiles {
			continue
		}
		if _, err := statInput(path); errors.Is(err, fs.ErrNotExist) {
			return CannotOpen(path, err)
		}
	}
	return nil
}

// CannotOpen words an error of package os as the readers of graphs do.
func CannotOpen(path string, err error) error {
	return fmt.Errorf("cannot open %s: %w", path, errors.Unwrap(err))
}

// RepeatOnly returns those of some flags that the user set, as words for another command line.
func RepeatOnly(flags *pflag.FlagSet, names ...string) (words []string) {
	for _, name := range names {
		if flags.Changed(name) {
			words = appendFlag(words, flags.Lookup(name))
		}
	}
	return words
}

// RepeatFlags returns the flags that the user set and that bear on the result, as
// words for another command line.
func RepeatFlags(flags *pflag.FlagSet, except ...string) (words []string) {
	flags.Visit(func(f *pflag.Flag) {
		if section := SectionOf(f); section == SectionOutput || section == SectionRunning || slices.Contains(except, f.Name) {
			return
		}
		words = appendFlag(words, f)
	})
	return words
}

func appendFlag(words []string, f *pflag.Flag) []string {
	for _, value := range valuesOf(f) {
		switch f.NoOptDefVal {
		case "":
			words = append(words, "--"+f.Name, value)
		case value:
			words = append(words, "--"+f.Name)
		default:
			words = append(words, "--"+f.Name+"="+value)
		}
	}
	return words
}
