package main

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/internal/output"
	"github.com/linkwinnow/linkwinnow/cmd/internal/verbs"
)

const referencePath = "../../docs/command.md"

var update = flag.Bool("update", false, "rewrite the generated parts of "+referencePath)

var (
	generatedPart = regexp.MustCompile(`(?s)<!-- generated: ([a-z ]+) -->\n(.*?)<!-- end -->`)
	flagInProse   = regexp.MustCompile(`--(?:method|solver) [a-z]+|--[a-z][a-z-]*`)
)

// sharedFlags are the sets of flags that the reference lists once for all verbs.
var sharedFlags = []struct {
	name  string
	flags []*pflag.Flag
}{
	{"reading", declaredBy(func(j *job.Job, cmd *cobra.Command) { new(input.Reader).Declare(cmd, j) })},
	{"label", declaredBy(func(_ *job.Job, cmd *cobra.Command) { new(input.Labels).Declare(cmd, nil) })},
	{"scoring", declaredBy(func(_ *job.Job, cmd *cobra.Command) { new(input.Scan).Declare(cmd, nil) })},
	{"blocklist", flagsOfScan("blocklist-format", "never-block", "site")},
	{"table", declaredBy(func(j *job.Job, cmd *cobra.Command) { new(output.Table).Declare(cmd, j) })},
	{"writing", declaredBy(func(j *job.Job, cmd *cobra.Command) { new(output.Graph).Declare(cmd, j, output.AnyGraphFile) })},
	{"common", declaredBy((*job.Job).Declare)},
}

// TestReference holds the generated parts of the command reference to the command.
func TestReference(t *testing.T) {
	parts, page := referenceParts(), readText(t, referencePath)
	fresh := generatedPart.ReplaceAllStringFunc(page, func(old string) string {
		name := generatedPart.FindStringSubmatch(old)[1]
		text, known := parts[name]
		if !known {
			t.Fatalf("%s has a part for %q, which the command lacks", referencePath, name)
		}
		delete(parts, name)
		return fmt.Sprintf("<!-- generated: %s -->\n%s<!-- end -->", name, text)
	})
	for name := range parts {
		t.Errorf("%s needs a section with the lines <!-- generated: %s --> and <!-- end -->", referencePath, name)
	}
	switch {
	case fresh == page:
	case !*update:
		t.Errorf("%s is stale; run go test ./cmd/linkwinnow -run TestReference -update", referencePath)
	default:
		if err := os.WriteFile(referencePath, []byte(fresh), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

// referenceParts returns the text of each generated part by its name.
func referenceParts() map[string]string {
	root, parts := verbs.NewRoot(new(job.Job)), map[string]string{"verbs": "| Verb | What it does |\n|---|---|\n"}
	for _, set := range sharedFlags {
		parts[set.name+" flags"] = flagTable(set.flags)
	}
	for _, group := range root.Groups() {
		for _, cmd := range cli.VerbsOf(root, group.ID) {
			parts["verbs"] += fmt.Sprintf("| [`%s`](#%[1]s) | %s |\n", cmd.Name(), markdown(cmd.Short))
			parts[cmd.Name()] = describeVerb(cmd)
			for _, kind := range cmd.Commands() {
				parts[cmd.Name()+" kinds"] += fmt.Sprintf("\n### %s\n\n%s", cli.VerbName(kind), describeVerb(kind))
			}
		}
	}
	return parts
}

func describeVerb(cmd *cobra.Command) string {
	text := fmt.Sprintf("`%s`\n", cmd.UseLine())
	about := cmd.Long
	if about == "" {
		about = cmd.Short + "."
	}
	for paragraph := range strings.SplitSeq(about, "\n\n") {
		if strings.HasPrefix(paragraph, "  ") {
			text += fenced("text", paragraph)
		} else {
			text += "\n" + markdown(paragraph) + "\n"
		}
	}
	text += fenced("sh", cmd.Example)

	own, shared := flagsOf(cmd), []string{}
	for _, set := range sharedFlags {
		rest := slices.DeleteFunc(slices.Clone(own), func(f *pflag.Flag) bool {
			return slices.ContainsFunc(set.flags, func(g *pflag.Flag) bool { return f.Name == g.Name && f.Usage == g.Usage })
		})
		if len(own)-len(rest) == len(set.flags) {
			own, shared = rest, append(shared, fmt.Sprintf("[%s](#%[1]s-flags)", set.name))
		}
	}
	if len(own) > 0 {
		text += "\n" + flagTable(own)
	}
	return text + "\nShared flags: " + strings.Join(shared, ", ") + ".\n"
}

func declaredBy(declare func(*job.Job, *cobra.Command)) []*pflag.Flag {
	cmd := new(cobra.Command)
	cmd.Flags().SortFlags = false
	declare(new(job.Job), cmd)
	return flagsOf(cmd)
}

func flagsOfScan(names ...string) (flags []*pflag.Flag) {
	scan := verbs.NewRoot(new(job.Job), "scan").Commands()[0]
	for _, name := range names {
		flags = append(flags, scan.Flags().Lookup(name))
	}
	return flags
}

func flagsOf(cmd *cobra.Command) (flags []*pflag.Flag) {
	cmd.Flags().VisitAll(func(f *pflag.Flag) { flags = append(flags, f) })
	return flags
}

func flagTable(flags []*pflag.Flag) string {
	text := "| Flag | Effect | Default |\n|---|---|---|\n"
	for _, f := range flags {
		operand, usage := pflag.UnquoteUsage(f)
		name := "`" + strings.TrimSpace("--"+f.Name+" "+operand) + "`"
		if f.Shorthand != "" {
			name = "`-" + f.Shorthand + "`, " + name
		}
		usage, initial, _ := strings.Cut(usage, " (default ")
		initial = markdown(strings.TrimSuffix(initial, ")"))
		if !slices.Contains([]string{"", "0", "false"}, f.DefValue) || f.Name == "seed" {
			initial = "`" + strings.Trim(f.DefValue, "[]") + "`"
		}
		if number, ok := f.Value.(interface{ Allowed() string }); ok {
			usage += " (" + strings.TrimPrefix(strings.SplitN(number.Allowed(), "number ", 2)[1], "of ") + ")"
		}
		text += fmt.Sprintf("| %s | %s | %s |\n", name, markdown(usage), initial)
	}
	return text
}

func markdown(prose string) string {
	return flagInProse.ReplaceAllString(strings.NewReplacer("*", `\*`, "|", `\|`).Replace(prose), "`$0`")
}

// fenced makes a code block of lines that are indented by two blanks.
func fenced(language, lines string) string {
	return "\n```" + language + strings.ReplaceAll("\n"+lines, "\n  ", "\n") + "\n```\n"
}
