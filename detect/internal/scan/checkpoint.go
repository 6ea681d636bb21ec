package scan

import (
	"math"
	"strconv"

	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/detect/internal/checkpoint"
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
)

// withCheckpoints returns a backend that saves what takes long and has a lasting meaning: each walk,
// the cut, and the farms and blocks. The other signals, the fit and the scores are computed again.
// The names of the settings are part of the file format.
//
// A folder may have been begun without domains, although the scan has found some by itself. To go on
// from such a folder, withCheckpoints removes those domains from the problem.
func withCheckpoints(arcs backend.Backend, labels *signal.Labels, p *Problem, opts Options) (backend.Backend, error) {
	s, settings, domains := arcs.Shard(), arcs.Settings(), p.Domains
	graphHash, err := checkpoint.ScanHash(s, settings.Threads)
	if err != nil {
		return nil, err
	}
	var labelHash uint64
	for _, l := range labels.All {
		labelHash = checkpoint.Mix(labelHash, uint64(l.Node), math.Float64bits(l.Value), math.Float64bits(l.Confidence))
	}
	domainHash, err := group.Total(s.Group, checkpoint.SumOfHashes(settings.Threads, len(domains), func(u int) uint64 {
		return checkpoint.Mix(0, uint64(u), uint64(domains[u]))
	}))
	if err != nil {
		return nil, err
	}
	open := func(domainHash uint64) (*checkpoint.Folder, error) {
		return checkpoint.Open(opts.Checkpoints, s, []checkpoint.Setting{
			checkpoint.Hashed("another graph", graphHash),
			checkpoint.Hashed("other labels", labelHash),
			checkpoint.Hashed("other names", domainHash),
			checkpoint.Number("the damping factor", settings.Damping),
			checkpoint.Number("the norm of lambda", settings.LambdaNorm),
			{Name: "--exact", Value: strconv.FormatBool(settings.Exact)},
		})
	}
	if p.SoughtDomains && domains != nil && (opts.Model == nil || !opts.Model.named) {
		if folder, err := open(0); err == nil && backend.HasBegun(folder) {
			p.Domains, p.Suffixes, domainHash = nil, nil, 0
		}
	}
	folder, err := open(domainHash)
	return backend.WithCheckpoints(arcs, folder), err
}
