// Package synthweb forwards to package generate, until the command calls that itself.
package synthweb

import (
	"context"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/generate"
)

// MinHosts is generate.MinHosts.
const MinHosts = generate.MinHosts

// Web is generate.LabelledGraph.
type Web = generate.LabelledGraph

// Options are the fields of generate.Web, and the number of threads.
type Options struct {
	Hosts                  int
	Leaks, Lures, Labelled float64
	Seed                   uint64
	Threads                int
}

// Generate is generate.Web.Build.
func Generate(ctx context.Context, o Options) (Web, error) {
	web := generate.Web{Hosts: o.Hosts, Leaks: o.Leaks, Lures: o.Lures, Labelled: o.Labelled, Seed: o.Seed}
	return web.Build(ctx, csr.Options{Threads: o.Threads})
}
