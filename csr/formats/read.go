package formats

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/input/stream"
	"github.com/linkwinnow/linkwinnow/internal/input/tabular"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// Read reads one graph. A path is a file, a folder, an archive, a WebGraph
// basename, or "-" for standard input. Several paths are parts of one edge list or crawl.
func Read(ctx context.Context, paths []string, opts Options) (*csr.Graph, Report, error) {
	r := newReading(ctx, opts, new(csr.Builder))
	defer r.set.Close()
	r.wantsGraph = true
	if err := r.read(ctx, paths); err != nil {
		return nil, r.report, err
	}
	if r.graph != nil {
		return withDomainFinder(r.graph), r.report, nil
	}
	g, err := r.into.Build(ctx, r.csrOptions())
	if err != nil {
		return nil, r.report, err
	}
	return withDomainFinder(g), r.report, nil
}

// Collect is Read without the last step: it leaves the names and arcs in an
// empty Builder. If that has a Memory cap, arcs wait in its TempDir, not in
// memory, until their nodes are known.
func Collect(ctx context.Context, paths []string, opts Options, into *csr.Builder) (Report, error) {
	r := newReading(ctx, opts, into)
	defer r.set.Close()
	err := r.read(ctx, paths)
	return r.report, err
}

// reading is one call of Read or Collect. The reader of a format calls declare
// with the nodes that the file has, and then deliver with its arcs.
type reading struct {
	Options
	set      *stream.Set
	into     *csr.Builder
	vertices []*stream.File
	renumber []uint32 // from the file's nodes to the graph's; nil if they are the same

	wantsGraph bool       // whether a reader that has a finished graph may
	graph      *csr.Graph // leave it here instead

	mu      sync.Mutex // guards the fields below while blocks are parsed
	report  Report
	skipped skipped
	arcs    int64 // delivered so far
}

func newReading(ctx context.Context, opts Options, into *csr.Builder) *reading {
	// The self-loops that reach the Builder are those to keep.
	into.KeepSelfLoops, into.Unweighted = true, opts.Unweighted
	return &reading{Options: opts, into: into, set: stream.NewSet(ctx, opts.Stdin, into.TempDir)}
}

func (r *reading) csrOptions() csr.Options {
	return csr.Options{Threads: r.Threads, Progress: r.Progress}
}

func (r *reading) read(ctx context.Context, paths []string) error {
	if err := r.check(paths); err != nil {
		return err
	}
	in, err := locate(r.set, paths)
	if err != nil {
		return err
	}
	r.vertices, r.report.Warnings = in.vertices, in.warnings
	if r.Vertices != "" {
		r.vertices, err = r.set.Parts(r.Vertices)
		if err != nil {
			return err
		}
	}
	r.report.Name = in.parts[0].Name
	r.report.Format, err = r.detect(in)
	if err != nil {
		return err
	}
	if err := r.readFormat(ctx, in); err != nil {
		return err
	}
	r.conclude()
	return nil
}

func (r *reading) check(paths []string) error {
	switch {
	case len(paths) == 0:
		return errors.New("no file was given to read")
	case len(r.Columns) == 1 || len(r.Columns) > 3:
		return fmt.Errorf("%v takes FROM,TO or FROM,TO,WEIGHT, not %s", optname.Columns, strings.Join(r.Columns, ","))
	case r.SiteFeatures && r.Fold == NoFold:
		return fmt.Errorf("%v describes hosts or domains; add %v or %v", optname.SiteFeatures, optname.FoldHost, optname.FoldDomain)
	case r.Separator != 0 && !text.ValidSeparator(r.Separator):
		return fmt.Errorf("%q cannot separate fields; use a tab, a space or punctuation such as , ; |", r.Separator)
	}
	return cmp.Or(
		option.CheckEnum(r.Format, WARC, "a format"),
		option.CheckEnum(r.Header, NoHeader, "a rule for headers"),
		option.CheckEnum(r.MissingEnds, KeepMissing, "a rule for missing ends"),
		option.CheckEnum(r.Fold, lastFold, "a fold"),
	)
}

// track reports the progress of reading by the bytes of the files.
func track(report func(stage string, done, total int64), stage string, files []*stream.File) {
	var total int64
	for _, f := range files {
		total += f.Size
	}
	meter := option.StartMeter(report, stage, total)
	for _, f := range files {
		f.Track(meter)
	}
}

func (r *reading) readFormat(ctx context.Context, in input) error {
	format, file := r.report.Format, in.parts[0]
	if format == WARC {
		return r.readCrawl(ctx, in.parts)
	}
	track(r.Progress, "reading", in.parts)
	switch {
	case r.SiteFeatures:
		return fmt.Errorf("%s is %s, which has no pages; %v needs WARC or WAT files", file.Name, format.title(), optname.SiteFeatures)
	case format == EdgeList || format == KONECT || format == CommonCrawl:
		return r.readEdgeList(ctx, in.parts)
	case len(in.parts) > 1 && format != AdjacencyList:
		return errNoParts(file, format)
	case len(r.Columns) > 0:
		return fmt.Errorf("%s is %s, which has no columns to choose; leave out %v", file.Name, format.title(), optname.Columns)
	case r.DropNofollow:
		return errNoNofollow(file.Name)
	case format == AdjacencyList:
		return r.readEdgeList(ctx, in.parts)
	case format == WebGraph:
		return r.readWebGraph(ctx, file, in.properties)
	case format == CSRZ:
		return r.readCSRZ(ctx, file)
	}
	lines, err := tabular.OpenText(file, r.Encoding)
	if err != nil {
		return err
	}
	defer lines.Close()
	r.report.Details = append(r.report.Details, lines.Details...)
	switch format {
	case MatrixMarket:
		return r.readMatrixMarket(ctx, lines.Reader)
	case Pajek:
		return r.readPajek(ctx, lines.Reader)
	case Webspam:
		return r.readWebspam(ctx, lines.Reader)
	}
	return fmt.Errorf("%v is not a format", format)
}
