package detect

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// In a scan by several processes, the leader has the problem and gets the result. Each
// process computes the signals of its own nodes. All hold the list of labels and the
// examples, and fit the same model.

// refuseSpread says why several processes cannot do this scan, if they cannot.
func (s *scanner) refuseSpread() error {
	switch {
	case s.shard.Alone():
	case s.Exact:
		return errors.New("an exact cut needs all arcs in one process; scan without --exact")
	case !s.usesModel():
		return fmt.Errorf("on several processes a scan needs %d labels of a class, since the leaky farms and dense blocks that it would go by are found only by one process", MinLabels)
	}
	return nil
}

// shareModel gives all processes the leader's saved model, if it has one.
func (s *scanner) shareModel() error {
	if s.shard.Alone() {
		return nil
	}
	var file bytes.Buffer
	if s.Model != nil && s.shard.Group.Leads() {
		if err := s.Model.Write(&file); err != nil {
			return err
		}
	}
	content, err := shard.Broadcast(s.shard, file.Bytes())
	s.Model = nil
	if err == nil && content != nil {
		s.Model, err = ReadModel(bytes.NewReader(content))
	}
	return err
}

// gatherResult returns to the leader the result for all nodes, given each process's for
// its own. It frees each array once that is sent, so the scanner must be gone.
func gatherResult(outline *shard.Shard, r *Result) (Result, error) {
	mem.Dropped(bytesPerNode * int64(outline.Own))
	// After a failure every collective call returns the same error, so only the last is checked.
	for _, values := range []*[]float64{&r.Scores, &r.PageRank, &r.TrustRank, &r.AntiTrustRank, &r.SpamMass, &r.MRFLow, &r.MRFHigh} {
		*values, _ = shard.Gather(outline, *values)
		mem.Dropped(8 * int64(outline.Own))
	}
	r.Reasons, _ = shard.Gather(outline, r.Reasons)
	r.Extrapolated, _ = shard.Gather(outline, r.Extrapolated)
	r.cited, _ = shard.Gather(outline, r.cited)
	var err error
	r.FarmOf, err = shard.Gather(outline, r.FarmOf)
	if err != nil || !outline.Group.Leads() {
		return Result{}, err
	}
	r.GroupOf = slices.Repeat([]int32{-1}, outline.Nodes)
	r.BlockOf = r.GroupOf
	return *r, nil
}
