package detect

import (
	"bytes"
	"context"
	"encoding/gob"
	"fmt"

	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// structureLists are the sets of nodes that link as spam does. Only the leader has them.
// The names of the fields are part of the checkpoints' format.
type structureLists struct {
	Farms  []farm.Farm
	Groups []farm.Group
	Blocks []farm.Block
}

// structures adds what the signals look up.
type structures struct {
	lists structureLists
	// These give each own node's index in a list, or -1. Several processes find no groups
	// and no blocks, and leave those two nil.
	farmOf, groupOf, blockOf []int32
	// farmSizes has an entry a farm, and farmOfLabel gives each label's farm, or none.
	farmSizes, farmOfLabel []uint32
}

// structuresFile names the checkpoint of the lists.
const structuresFile = "scan-structures"

// findStructures fills in the lists, unless a checkpoint has them, once PageRank is known.
// Several processes have found their closed farms by then, and look for nothing else.
func (s *scanner) findStructures(ctx context.Context) error {
	if !s.shard.Alone() {
		return nil
	}
	if saved, err := s.loadStructures(); saved || err != nil {
		return err
	}
	var err error
	s.lists, err = s.searchWholeGraph(ctx)
	if err != nil || s.saved == nil {
		return err
	}
	var record bytes.Buffer
	if err := gob.NewEncoder(&record).Encode(s.lists); err != nil {
		return err
	}
	return s.saved.SaveRecord(structuresFile, record.Bytes())
}

func (s *scanner) loadStructures() (found bool, err error) {
	if s.saved == nil {
		return false, nil
	}
	record, err := s.saved.LoadRecord(structuresFile)
	if err != nil || len(record) == 0 {
		return false, err
	}
	if err := gob.NewDecoder(bytes.NewReader(record)).Decode(&s.lists); err != nil {
		return false, fmt.Errorf("the farms in the checkpoint folder %s cannot be read (%w); remove it to start afresh", s.Checkpoint, err)
	}
	s.resumed(structuresFile)
	return true, nil
}

func (s *scanner) searchWholeGraph(ctx context.Context) (structureLists, error) {
	g := s.shard.Graph
	closed, err := farm.Solve(ctx, farm.Problem{Graph: g}, farm.Options{SkipStationary: true, Threads: s.Threads, Progress: s.Progress})
	if err != nil {
		return structureLists{}, err
	}
	p := farm.SearchProblem{Graph: g, PageRank: s.pageRank, Damping: s.Damping, Domains: s.naming.domains.classOf}
	opts := farm.SearchOptions{Threads: s.Threads, Progress: s.Progress}
	leaky, err := farm.FindGroups(ctx, p, opts)
	if err != nil {
		return structureLists{}, err
	}
	mem.Dropped(4 * g.Arcs())
	dense, err := farm.FindBlocks(ctx, p, opts)
	return structureLists{closed.Farms, leaky.Groups, dense.Blocks}, err
}

// indexStructures tells each node which structures it is in.
func (s *scanner) indexStructures() (err error) {
	n := s.shard.Nodes
	if s.shard.Alone() {
		s.groupOf = farm.GroupResult{Groups: s.lists.Groups}.Membership(n)
		s.blockOf = farm.BlockResult{Blocks: s.lists.Blocks}.Membership(n)
	}
	if s.shard.Group.Leads() {
		s.farmOf = farm.Result{Farms: s.lists.Farms}.Membership(n)
		for _, f := range s.lists.Farms {
			s.farmSizes = append(s.farmSizes, uint32(len(f.Nodes)))
		}
		for _, l := range s.labels {
			s.farmOfLabel = append(s.farmOfLabel, uint32(s.farmOf[l.node])) // -1 becomes none
		}
	}
	// After a failure every collective call returns the same error, so only the last is checked.
	s.farmSizes, _ = shard.Broadcast(s.shard, s.farmSizes)
	s.farmOfLabel, _ = shard.Broadcast(s.shard, s.farmOfLabel)
	s.farmOf, err = shard.Scatter(s.shard, s.farmOf)
	return err
}

// suspicion returns how unusual a node's leaky farm and its dense block are, or 0.
func (s *structures) suspicion(u uint32) (group, block float64) {
	if s.groupOf == nil {
		return 0, 0
	}
	if i := s.groupOf[u]; i >= 0 {
		group = s.lists.Groups[i].Suspicion
	}
	if i := s.blockOf[u]; i >= 0 {
		block = s.lists.Blocks[i].Suspicion
	}
	return group, block
}
