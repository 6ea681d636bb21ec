package verbs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/internal/output"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

// importVerb is a run of the verb import.
type importVerb struct {
	*job.Job
	reader input.Reader
	graph  output.Graph

	memory       mem.Size
	tempDir      string
	siteFeatures string
}

func newImport(j *job.Job) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "import INPUT... -o FILE.csrz",
		Short: "Convert a graph to a .csrz file, which is small and loads fast",

		SuggestFor: []string{"convert"},
		Long: `Import reads a graph in any supported format, from a file, part files, a folder or
standard input (-). It saves the graph with its names and weights as a .csrz file,
which every verb takes in place of the original.

With --memory it sorts the arcs in temporary files, so that only the names of the
nodes must fit. Those files vanish however the run ends.`,
		Example: `  linkwinnow import examples/links.tsv -o links.csrz
  linkwinnow import examples/links.tsv --memory 4GiB --compact -o small.csrz
  linkwinnow import examples/crawl.warc --fold host --site-features sites.tsv -o crawl.csrz`,
	}
	v := &importVerb{Job: j}
	job.MemoryFlag(cmd.Flags(), &v.memory, "use at most `SIZE` of memory, such as 4GiB")
	cmd.Flags().StringVar(&v.tempDir, "temp-dir", "", "keep temporary files in `DIR` (default the output's folder)")
	v.graph.Declare(cmd, j, "write the graph to `FILE`, which ends in .csrz")
	cli.InSection(cmd, cli.SectionOutput, func(flags *pflag.FlagSet) {
		cli.TableFlag(flags, &v.siteFeatures, "site-features", "", "write a table of each site's pages, links and anchor texts to `FILE`; needs WARC or WAT, and --fold")
	})
	v.reader.Declare(cmd, j)
	cmd.RunE = j.Run(v.run)
	return cmd
}

func (v *importVerb) run(ctx context.Context, args []string) error {
	if v.graph.Path != cli.Stdout && !strings.EqualFold(filepath.Ext(v.graph.Path), ".csrz") {
		return cli.Usagef("import needs -o with a name that ends in .csrz; export writes the other formats")
	}
	if err := job.CheckMemoryFlag(v.memory); err != nil {
		return err
	}
	v.reader.SiteFeatures = v.siteFeatures != ""
	if v.reader.SiteFeatures && v.reader.Fold == formats.NoFold {
		return cli.Usagef("--site-features describes hosts or domains; add --fold host or --fold domain")
	}
	v.graph.ChooseCSRZ()
	b := &csr.Builder{TempDir: cmp.Or(v.tempDir, filepath.Dir(v.graph.Path))}
	if v.memory != 0 {
		b.Memory = v.CapMemory(int64(v.memory))
	}
	sites, err := v.reader.Collect(ctx, b, args)
	if err == nil && v.reader.SiteFeatures {
		err = v.writeSites(ctx, b.Names, sites)
	}
	if err == nil {
		err = v.graph.Stream(ctx, b.Write)
	}
	return adviseOnMemory(err, v.memory)
}

func (v *importVerb) writeSites(ctx context.Context, names *csr.Names, sites []formats.Site) error {
	v.Digest.Fact("Wrote", "%s: %s", v.siteFeatures, human.Plural(len(sites), "site"))
	return output.ExtraTable(ctx, v.Job, v.siteFeatures, table.Table{Len: len(sites), Columns: []table.Column{
		table.Names("node", names),
		table.IntFunc("pages", func(u int) (int64, bool) { return sites[u].Pages, true }),
		table.FloatFunc("links_per_page", func(u int) float64 { return sites[u].LinksPerPage }),
		table.FloatFunc("nofollow_share", func(u int) float64 { return sites[u].NofollowShare }),
		table.FloatFunc("external_share", func(u int) float64 { return sites[u].ExternalShare }),
		table.FloatFunc("anchor_variety", func(u int) float64 { return sites[u].AnchorVariety }),
	}})
}

// adviseOnMemory adds what to do to an error that tells only of a lack of memory.
func adviseOnMemory(err error, limit mem.Size) error {
	switch _, short := errors.AsType[*mem.Shortage](err); {
	case !short || strings.Contains(err.Error(), "--memory"):
		return err
	case limit == 0:
		return fmt.Errorf("%w; with --memory SIZE the arcs are sorted on disk", err)
	}
	return fmt.Errorf("%w; this graph needs more than --memory %v", err, limit)
}
