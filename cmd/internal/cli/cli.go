// Package cli adds to cobra what the verbs' command lines share: flags with ranges
// and choices, the layout of the help, and the checks that come before any work.
package cli

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// UsageError is a mistake in the command line.
type UsageError struct{ error }

// Unwrap returns the mistake.
func (e UsageError) Unwrap() error { return e.error }

// Usage marks an error as a mistake in the command line.
func Usage(err error) error { return UsageError{err} }

// Usagef is fmt.Errorf for a mistake in the command line.
func Usagef(format string, args ...any) error { return Usage(fmt.Errorf(format, args...)) }

// Verb is an entry in the command's list of verbs.
type Verb struct {
	Group   string // its heading in the help
	Command *cobra.Command
}

// NewRoot completes the top command with its verbs, its help and its errors. The
// groups appear in the help in the order of their first verbs.
func NewRoot(root *cobra.Command, verbs []Verb) *cobra.Command {
	root.Args = noSuchVerb
	root.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
	root.SuggestionsMinimumDistance = 2
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetVersionTemplate("{{.Version}}\n")
	root.SetUsageFunc(printUsage)
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		if cmd == root { // a misspelt verb is the cause, and not its flags
			return cmp.Or(noSuchVerb(root, root.Flags().Args()), err)
		}
		return rewordNumber(err)
	})
	for _, verb := range verbs {
		if !root.ContainsGroup(verb.Group) {
			root.AddGroup(&cobra.Group{ID: verb.Group, Title: verb.Group})
		}
		verb.Command.GroupID = verb.Group
		root.AddCommand(verb.Command)
	}
	completeChoices(root)
	return root
}

// Parse sets the flags of a verb that is run without the top command, and takes no arguments.
func Parse(cmd *cobra.Command, words []string) error {
	if err := cmd.ParseFlags(words); err != nil {
		return Usage(rewordNumber(err))
	}
	if rest := cmd.Flags().Args(); len(rest) > 0 {
		return Usagef("%q is no option, and the value of none", rest[0])
	}
	return nil
}

// rewordNumber replaces strconv's account of a flag's value by what to give.
func rewordNumber(err error) error {
	invalid, ok := errors.AsType[*pflag.InvalidValueError](err)
	if !ok || !errors.As(err, new(*strconv.NumError)) {
		return err
	}
	f := invalid.GetFlag()
	want := map[string]string{
		"bool": "true or false", "float64": "a number", "uint64": "a whole number of 0 or more", "intSlice": "whole numbers with commas between",
	}[f.Value.Type()]
	return fmt.Errorf("invalid argument %q for \"--%s\" flag: give %s", invalid.GetValue(), f.Name, cmp.Or(want, "a whole number"))
}

// VerbName returns the words that call a verb, as in "generate web".
func VerbName(cmd *cobra.Command) string {
	return strings.TrimPrefix(cmd.CommandPath(), cmd.Root().Name()+" ")
}

func noSuchVerb(root *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if args[0] == "version" {
		return Usagef("there is no verb %q; try --version", args[0])
	}
	if near := root.SuggestionsFor(args[0]); len(near) > 0 {
		return Usagef("there is no verb %q; try %s", args[0], strings.Join(near, " or "))
	}
	return Usagef("there is no verb %q", args[0])
}

// Operands checks a verb's arguments against the names in its Use line, where
// [NAME] is optional and NAME... may repeat.
func Operands(cmd *cobra.Command, args []string) error {
	names := strings.Fields(cmd.Use)[1:]
	if flags := slices.IndexFunc(names, func(s string) bool { return strings.HasPrefix(s, "-") }); flags >= 0 {
		names = names[:flags]
	}
	switch {
	case len(args) < len(names) && !strings.HasPrefix(names[len(args)], "["):
		return Usagef("%s is missing from \"%s\"", strings.TrimSuffix(names[len(args)], "..."), cmd.Use)
	case len(args) > len(names) && !strings.Contains(cmd.Use, "..."):
		return Usagef("%q is one argument too many for \"%s\"", args[len(names)], cmd.Use)
	}
	return nil
}
