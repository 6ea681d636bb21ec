package input

import (
	"context"

	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
)

// hostsGraph returns the graph that the job's host gave it, or nil.
func (r *Reader) hostsGraph() *job.Graph {
	if r.job.Host == nil {
		return nil
	}
	return r.job.Host.Graph
}

// ForHost reads a graph that a host keeps: from a file, or else from links in memory.
func (r *Reader) ForHost(ctx context.Context, path string, links *formats.Links) (*job.Graph, error) {
	defer r.job.Loading.Start()()
	// A later scan may be asked for a hosts file, which lists the hosts of each domain.
	r.KeepUnfolded = r.Fold == formats.FoldDomain || r.Fold == formats.FoldICANN
	var (
		g   *csr.Graph
		err error
	)
	if links == nil {
		g, err = r.Graph(ctx, path)
	} else {
		g, err = r.readLinks(ctx, *links)
	}
	return &job.Graph{Graph: g, Reading: r.Options, Report: r.Report}, err
}

func (r *Reader) readLinks(ctx context.Context, links formats.Links) (*csr.Graph, error) {
	g, report, err := formats.ReadLinks(ctx, links, r.options())
	if err != nil {
		return nil, err
	}
	r.noteReport(report)
	r.describeGraph(report.Name, g.Nodes(), g.Arcs())
	return g, nil
}
