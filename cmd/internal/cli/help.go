package cli

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/internal/digest"
)

// The sections of a verb's help. A flag outside them is the verb's own.
const (
	SectionReading = "Reading the graph:"
	SectionOutput  = "Output:"
	SectionRunning = "Running:"
)

const sectionKey = "section"

// InSection lists the flags that declare adds under a heading of the help.
func InSection(cmd *cobra.Command, section string, declare func(*pflag.FlagSet)) {
	flags := pflag.NewFlagSet(section, pflag.ContinueOnError)
	flags.SortFlags = false
	declare(flags)
	flags.VisitAll(func(f *pflag.Flag) { annotate(f, sectionKey, section) })
	cmd.Flags().AddFlagSet(flags)
}

// SetSection lists one flag under a heading of the help.
func SetSection(f *pflag.Flag, section string) { annotate(f, sectionKey, section) }

// SectionOf returns the heading of a flag, or "" for one of the verb's own.
func SectionOf(f *pflag.Flag) string { return annotation(f, sectionKey) }

func annotate(f *pflag.Flag, key, value string) {
	if f.Annotations == nil {
		f.Annotations = map[string][]string{}
	}
	f.Annotations[key] = []string{value}
}

func annotation(f *pflag.Flag, key string) string {
	if values := f.Annotations[key]; len(values) > 0 {
		return values[0]
	}
	return ""
}

func printUsage(cmd *cobra.Command) error {
	w := cmd.OutOrStderr()
	if !cmd.HasParent() {
		printVerbs(w, cmd)
		return nil
	}
	fmt.Fprintf(w, "Usage:\n  %s\n", cmd.UseLine())
	for _, sub := range cmd.Commands() {
		fmt.Fprintf(w, "    %-11s %s\n", sub.Name(), sub.Short)
	}
	if cmd.HasExample() {
		fmt.Fprintf(w, "\nExamples:\n%s\n", cmd.Example)
	}
	printFlags(w, cmd, "Flags:", "")
	for _, section := range []string{SectionOutput, SectionReading, SectionRunning} {
		printFlags(w, cmd, section, section)
	}
	return nil
}

func printVerbs(w io.Writer, root *cobra.Command) {
	fmt.Fprintf(w, "Usage:\n  linkwinnow VERB [arguments] [flags]\n\nExamples:\n%s\n", root.Example)
	for _, group := range root.Groups() {
		fmt.Fprintf(w, "\n%s\n", group.Title)
		for _, cmd := range VerbsOf(root, group.ID) {
			fmt.Fprintf(w, "  %-9s %s\n", cmd.Name(), cmd.Short)
		}
	}
	fmt.Fprint(w, `
"linkwinnow VERB --help" gives a verb's flags and examples, "linkwinnow --version"
the build, and "linkwinnow completion SHELL" a script for tab completion. The
examples run from the top folder of the repository or of a release archive.
`)
}

func printFlags(w io.Writer, cmd *cobra.Command, title, section string) {
	flags := pflag.NewFlagSet(title, pflag.ContinueOnError)
	flags.SortFlags = false
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if SectionOf(f) == section && f.Name != "help" {
			flags.AddFlag(f)
		}
	})
	if flags.HasAvailableFlags() {
		fmt.Fprintf(w, "\n%s\n%s", title, flags.FlagUsagesWrapped(digest.StyleOf(os.Stdout).Width))
	}
}

// leadingVerbs come first in their groups; the others follow by name.
var leadingVerbs = []string{"scan", "explain", "import"}

// VerbsOf returns the verbs of a group in the order of the help.
func VerbsOf(root *cobra.Command, group string) []*cobra.Command {
	list := slices.DeleteFunc(slices.Clone(root.Commands()), func(c *cobra.Command) bool {
		return c.GroupID != group || c.Hidden
	})
	place := func(c *cobra.Command) uint { return uint(slices.Index(leadingVerbs, c.Name())) }
	slices.SortStableFunc(list, func(a, b *cobra.Command) int { return cmp.Compare(place(a), place(b)) })
	return list
}
