package main

// #include "types.h"
import "C"

import (
	"context"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/internal/verbs"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// makeGraph performs a reading, and returns its graph or NULL.
func makeGraph(c *C.lw_call, read func(context.Context, job.Host) (*verbs.Result, error)) (graph *C.lw_graph) {
	perform(c, func(ctx context.Context, host job.Host) error {
		r, err := read(ctx, host)
		if err != nil {
			return err
		}
		g := r.Graph
		graph = &allocate[C.lw_graph](1)[0]
		graph.nodes, graph.arcs, graph.numeric = C.uint64_t(g.Nodes()), C.uint64_t(g.Arcs()), C.bool(g.Names().Numeric())
		graph.digest, graph.handle = cString(r.Digest), newHandle(g)
		return nil
	})
	return graph
}

//export lw_graph_from_file
func lw_graph_from_file(c *C.lw_call, path *C.const_char, options *C.const_string) *C.lw_graph {
	return makeGraph(c, func(ctx context.Context, host job.Host) (*verbs.Result, error) {
		if path == nil {
			return nil, errNull("the path")
		}
		return verbs.ReadGraph(ctx, host, C.GoString(path), nil, goWords(options))
	})
}

//export lw_graph_from_arrays
func lw_graph_from_arrays(c *C.lw_call, nodes C.size_t, names *C.const_string, count C.size_t,
	from, to *C.const_uint32, weights *C.const_double, options *C.const_string) *C.lw_graph {
	return makeGraph(c, func(ctx context.Context, host job.Host) (*verbs.Result, error) {
		if count > 0 && (from == nil || to == nil) {
			return nil, errNull("from or to")
		}
		if nodes > csr.MaxNodes {
			return nil, cli.Usagef("%d nodes are more than the limit of %d", uint64(nodes), uint64(csr.MaxNodes))
		}
		links := formats.Links{Nodes: int(nodes), From: view[uint32](from, count), To: view[uint32](to, count), Weights: view[float64](weights, count)}
		if names != nil {
			links.Names = make([]string, nodes)
			for u, name := range view[*C.char](names, nodes) {
				links.Names[u] = C.GoString(name)
			}
		}
		return verbs.ReadGraph(ctx, host, "", &links, goWords(options))
	})
}

//export lw_graph_free
func lw_graph_free(graph *C.lw_graph) {
	if graph == nil {
		return
	}
	const nodeBytes, arcBytes = 16, 8
	bytes := int64(nodeBytes*graph.nodes + arcBytes*graph.arcs)
	deleteHandle(graph.handle)
	release(graph.digest)
	release(graph)
	mem.Dropped(bytes)
}
