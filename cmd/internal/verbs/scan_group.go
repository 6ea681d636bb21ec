package verbs

import (
	"context"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/blocklist"
	"github.com/linkwinnow/linkwinnow/detect/cluster"
)

// scanInGroup is scan on several processes. The leader reads the files, gets the scores of
// all nodes, and writes them as one process does.
func (v *scanVerb) scanInGroup(ctx context.Context, path string) error {
	switch {
	case v.reportPath != "":
		return cli.Usagef("--report draws the arcs, and so does not work on several processes; leave it out")
	case v.signalsPath != "":
		return cli.Usagef("--signals does not work on several processes; leave it out, or scan with one process")
	case v.Given("exact"):
		return cli.Usagef("--exact does not work on several processes; leave it out")
	case v.blocklist.format == blocklist.Disavow && v.blocklist.site == "":
		return cli.Usagef("several processes cannot tell which site a disavow file is for; give --site SITES or --site none")
	}
	return v.reader.InGroup(path, func(g *cluster.Graph) error {
		var p detect.Problem
		var err error
		if v.Group.Leads() {
			p, err = v.readProblemOfParts(ctx, g, path)
		}
		if err != nil {
			return err
		}
		v.result, err = v.scan.RunInGroup(ctx, g, path, p)
		if err != nil || v.Follows() {
			return err
		}
		names, err := g.Names(ctx, 0, uint32(g.Nodes()), v.CSROptions())
		if err != nil {
			return err
		}
		// What is written needs a graph only for its names.
		v.graph, err = csr.New(ctx, csr.Adjacency{Offsets: make([]int64, g.Nodes()+1)}, names, v.CSROptions())
		if err != nil {
			return err
		}
		return v.write(ctx, path)
	})
}

// readProblemOfParts reads all that the flags name. For that it holds the names of all
// nodes, so it comes before any arc is loaded.
func (v *scanVerb) readProblemOfParts(ctx context.Context, g *cluster.Graph, path string) (detect.Problem, error) {
	if err := v.scan.LoadModel(); err != nil {
		return detect.Problem{}, err
	}
	names, err := g.Names(ctx, 0, uint32(g.Nodes()), v.CSROptions())
	if err != nil {
		return detect.Problem{}, err
	}
	return v.readProblem(ctx, names, path)
}
