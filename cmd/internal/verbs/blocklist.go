package verbs

import (
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect/blocklist"
	"github.com/linkwinnow/linkwinnow/internal/human"
)

// noSite is the value of --site that says that the user has no site of their own.
const noSite = "none"

// blocklistOutput is the blocklist of scan, review or audit, with its flags.
type blocklistOutput struct {
	job    *job.Job
	reader *input.Reader
	labels *input.Labels
	path   string
	format blocklist.Format
	site   string   // the value of --site
	sites  []string // the sites that it lists
}

func (b *blocklistOutput) declare(cmd *cobra.Command, j *job.Job, reader *input.Reader, labels *input.Labels, usage string) {
	b.job, b.reader, b.labels = j, reader, labels
	cli.Choice(cmd, &b.format, "blocklist-format", "the kind of blocklist",
		blocklist.Plain, blocklist.Disavow, blocklist.Hosts, blocklist.Adblock, blocklist.UBlacklist, blocklist.Dnsmasq)
	cmd.Flags().Var((*cli.Paths)(&labels.NeverBlock), "never-block", "keep the sites in `FILE` off the blocklist, with their subdomains, and learn nothing from them; may be repeated")
	cmd.Flags().StringVar(&b.site, "site", "", "keep your own `SITES`, separated by commas, off the blocklist; for a disavow file scan guesses them unless you give none")
	cli.InSection(cmd, cli.SectionOutput, func(flags *pflag.FlagSet) { cli.OutputFlag(flags, &b.path, "blocklist", "", usage) })
}

// prepare checks the flags before anything is read.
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
	// The lists are carried over, and protect their sites, even if the graph has none of them.
	b.labels.AllowUnmatched = b.path != ""
	b.reader.KeepUnfolded = b.needsUnfolded()
	return nil
}

// needsUnfolded reports whether a node stands for hosts that the list must name one by one.
func (b *blocklistOutput) needsUnfolded() bool {
	return b.format == blocklist.Hosts && (b.reader.Fold == formats.FoldDomain || b.reader.Fold == formats.FoldICANN)
}

// checkNames refuses, before the work, a graph whose names the format cannot hold.
func (b *blocklistOutput) checkNames(names *csr.Names, path string) error {
	if b.format != blocklist.Plain && names.Len() > 0 && names.Numeric() {
		return cli.Usagef("the %v format needs hosts or URLs, but the nodes of %s are numbers; name them with --vertices, or use --blocklist-format plain",
			b.format, path)
	}
	return nil
}

// write lists the nodes. Presumed holds the sites that are guessed to be the user's own.
func (b *blocklistOutput) write(names *csr.Names, nodes []uint32, labels formats.Values, presumed []string) error {
	list, err := b.make(names, nodes, labels, presumed)
	if err != nil {
		return err
	}
	return b.save(list)
}

// make returns the list that write would write.
func (b *blocklistOutput) make(names *csr.Names, nodes []uint32, labels formats.Values, presumed []string) (blocklist.List, error) {
	j := b.job
	list, err := blocklist.Make(names, nodes, blocklist.Options{
		Format: b.format, Labels: labels.Value, Keep: labels.Entries, Spare: b.sites, Presumed: presumed, Unfolded: b.reader.Report.Unfolded, Threads: j.Threads,
	})
	for _, warning := range list.Warnings {
		j.Warn("%s", warning)
	}
	if b.needsUnfolded() && b.reader.Report.Unfolded == nil {
		j.Warn("a hosts file blocks a domain but not its subdomains, such as www; --blocklist-format dnsmasq blocks both")
	}
	return list, err
}

func (b *blocklistOutput) save(list blocklist.List) error {
	j := b.job
	if b.format == blocklist.Disavow && b.path != cli.Stdout && !strings.HasSuffix(b.path, ".txt") {
		j.Warn("Google takes a disavow file only if its name ends in .txt")
	}
	j.Summary.Count("blocked", list.Entries)
	j.Digest.Fact("Wrote", "%s: %s to block", b.path, human.Plural(list.Entries, "name"))
	return j.WriteFile(b.path, func(w io.Writer) error {
		_, err := w.Write(list.Text)
		return err
	})
}
