package scan

import (
	"math"
	"os"
	"strconv"

	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/detect/internal/checkpoint"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
)

// withCheckpoints returns a backend that saves what takes long and has a lasting meaning: each walk,
// the cut, and the farms and blocks. The other signals, the fit and the scores are computed again.
// The leader passes the domains of all nodes. The names of the settings are part of the file format.
func withCheckpoints(arcs backend.Backend, labels *signal.Labels, domains []uint32, opts Options) (backend.Backend, error) {
	s, settings := arcs.Shard(), arcs.Settings()
	if s.Group.Leads() {
		if err := os.MkdirAll(opts.Checkpoint, 0o777); err != nil {
			return nil, err
		}
	}
	graphHash, err := arcsHash(s, settings.Threads)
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
	folder := &checkpoint.Folder{Dir: opts.Checkpoint, Group: s.Group, Bounds: s.Bounds, Run: []checkpoint.Setting{
		checkpoint.Hashed("another graph", graphHash),
		checkpoint.Hashed("other labels", labelHash),
		checkpoint.Hashed("other names", domainHash),
		checkpoint.Number("the damping factor", settings.Damping),
		checkpoint.Number("the norm of lambda", settings.LambdaNorm),
		{Name: "--exact", Value: strconv.FormatBool(settings.Exact)},
	}}
	return backend.WithCheckpoints(arcs, folder, func(name string) {
		if opts.Resumed != nil {
			opts.Resumed(name)
		}
	}), err
}

func arcsHash(s *shard.Shard, threads int) (uint64, error) {
	out := s.Out
	return group.Total(s.Group, checkpoint.SumOfHashes(threads, s.Own, func(u int) uint64 {
		source := checkpoint.Mix(0, uint64(s.Global(uint32(u))))
		sum := source
		for arc := out.Offsets[u]; arc < out.Offsets[u+1]; arc++ {
			sum += checkpoint.Mix(source, uint64(s.Global(out.Neighbors[arc])), math.Float64bits(out.Weight(arc)))
		}
		return sum
	}))
}
