package main

import (
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/job"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect/blocklist"
	"github.com/linkwinnow/linkwinnow/detect/report"
	"github.com/linkwinnow/linkwinnow/internal/human"
)

// noSite is the --site that spares none.
const noSite = "none"

// blocklistOutput is the blocklist of a scan, with its flags.
type blocklistOutput struct {
	job    *job.Job
	labels *input.Labels
	path   string
	format blocklist.Format
	site   string   // the flag
	sites  []string // that it names
}

func (b *blocklistOutput) declare(cmd *cobra.Command, j *job.Job, labels *input.Labels) {
	b.job, b.labels = j, labels
	cli.Choice(cmd, &b.format, "blocklist-format", "the kind of blocklist",
		blocklist.Plain, blocklist.Disavow, blocklist.Hosts, blocklist.Adblock, blocklist.UBlacklist)
	cmd.Flags().StringVar(&b.site, "site", "",
		"keep your own `SITES`, with commas between them, off the blocklist, or none (default, in a disavow file, the site that most links point to)")
	cli.InSection(cmd, cli.SectionOutput, func(flags *pflag.FlagSet) {
		cli.OutputFlag(flags, &b.path, "blocklist", "", "write the suspects and the entries of the --spam lists to `FILE`; never a node labelled good")
	})
}

// prepare checks the flags before the graph is read.
func (b *blocklistOutput) prepare() error {
	for _, flag := range []string{"blocklist-format", "site"} {
		if b.job.Given(flag) && b.path == "" {
			return cli.Usagef("--%s needs --blocklist FILE", flag)
		}
	}
	if b.site != noSite {
		b.sites = strings.FieldsFunc(b.site, func(c rune) bool { return c == ',' || c == ' ' })
	}
	if _, err := blocklist.Make(csr.TextNames(nil), nil, blocklist.Options{Spare: b.sites}); err != nil {
		return cli.Usage(err)
	}
	// An earlier list is carried over even if the graph has none of its sites any more.
	b.labels.AllowUnmatched = b.format != blocklist.Plain
	return nil
}

// checkNames refuses, before the work, a graph whose names the format cannot hold.
func (b *blocklistOutput) checkNames(names *csr.Names, path string) error {
	if b.format != blocklist.Plain && names.Len() > 0 && names.Numeric() {
		return cli.Usagef("the %v format needs hosts or URLs, but the nodes of %s are numbers; name them with --vertices, or use --blocklist-format plain",
			b.format, path)
	}
	return nil
}

// write lists the suspects, if the user asked for that.
func (b *blocklistOutput) write(g *csr.Graph, suspects []uint32, found *report.Report, labels formats.Values) error {
	if b.path == "" {
		return nil
	}
	j, spare := b.job, b.sites
	if b.format == blocklist.Disavow && b.site == "" {
		spare = blocklist.Audited(g)
		if len(spare) > 0 {
			j.Note("the links point to %s, which is taken for your own site and stays off the disavow file; --site names another, or none", strings.Join(spare, " and "))
		}
	}
	list, err := blocklist.Make(g.Names(), suspects, blocklist.Options{Format: b.format, Labels: labels.Value, Keep: labels.Entries, Spare: spare})
	if err != nil {
		return err
	}
	for _, warning := range list.Warnings {
		j.Warn("%s", warning)
	}
	if b.format == blocklist.Disavow && b.path != cli.Stdout && !strings.HasSuffix(b.path, ".txt") {
		j.Warn("Google takes a disavow file only if its name ends in .txt")
	}
	if !found.Reliable() {
		j.Warn("the blocklist rests on scores that are %s; check each line before you use it", strings.ToLower(found.Verdict()))
	}
	if count := found.Counts().Extrapolated; count > 0 {
		j.Warn("%s on the blocklist resemble no labelled node, so no test speaks for their scores; the column extrapolated marks them", human.Plural(count, "suspect"))
	}
	j.Summary.Count("blocked", list.Entries)
	j.Digest.Fact("Wrote", "%s: %s to block", b.path, human.Plural(list.Entries, "name"))
	return j.WriteFile(b.path, func(w io.Writer) error {
		_, err := w.Write(list.Text)
		return err
	})
}
