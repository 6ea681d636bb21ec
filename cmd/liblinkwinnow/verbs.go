package main

// #include "types.h"
import "C"

import (
	"context"

	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/internal/verbs"
)

func runVerb(c *C.lw_call, graph *C.const_graph, verb string, options *C.const_string) *C.lw_result {
	return makeResult(c, func(ctx context.Context, host job.Host) (*verbs.Result, error) {
		if graph == nil {
			return nil, errNull("the graph")
		}
		host.Graph = valueOf[*job.Graph](graph.handle)
		return verbs.Run(ctx, host, verb, goWords(options))
	})
}

//export lw_rank
func lw_rank(c *C.lw_call, graph *C.const_graph, options *C.const_string) *C.lw_result {
	return runVerb(c, graph, "rank", options)
}

//export lw_farms
func lw_farms(c *C.lw_call, graph *C.const_graph, options *C.const_string) *C.lw_result {
	return runVerb(c, graph, "farms", options)
}

//export lw_mrf
func lw_mrf(c *C.lw_call, graph *C.const_graph, options *C.const_string) *C.lw_result {
	return runVerb(c, graph, "mrf", options)
}

//export lw_scan
func lw_scan(c *C.lw_call, graph *C.const_graph, options *C.const_string) *C.lw_result {
	return runVerb(c, graph, "scan", options)
}

//export lw_remove
func lw_remove(c *C.lw_call, graph *C.const_graph, options *C.const_string) *C.lw_result {
	return runVerb(c, graph, "remove", options)
}

//export lw_signals
func lw_signals(c *C.lw_call, scan *C.const_result) *C.lw_result {
	return makeResult(c, func(ctx context.Context, host job.Host) (*verbs.Result, error) {
		if scan == nil {
			return nil, errNull("the scan")
		}
		return resultOf(scan).Signals(ctx, host)
	})
}

//export lw_explain
func lw_explain(c *C.lw_call, scan *C.const_result, node *C.const_char) *C.lw_result {
	return makeResult(c, func(ctx context.Context, host job.Host) (*verbs.Result, error) {
		if scan == nil || node == nil {
			return nil, errNull("the scan or the node")
		}
		return resultOf(scan).Explain(ctx, host, C.GoString(node))
	})
}

//export lw_report
func lw_report(c *C.lw_call, scan *C.const_result, path *C.const_char) C.bool {
	return perform(c, func(ctx context.Context, host job.Host) error {
		if scan == nil || path == nil {
			return errNull("the scan or the path")
		}
		return resultOf(scan).Report(ctx, host, C.GoString(path))
	})
}
