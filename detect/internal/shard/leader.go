package shard

import (
	"bytes"
	"encoding/gob"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
)

// These functions move values between the leader and the others. The values hold no
// pointer. A process that works alone gets back what it gives.

// Broadcast returns the leader's values to all, and nil for none.
func Broadcast[T comparable](s *Shard, values []T) (_ []T, err error) {
	if !s.Alone() {
		values, err = group.Broadcast(s.Group, values)
	}
	if len(values) == 0 {
		return nil, err
	}
	return values, err
}

// Scatter returns to each process its range of the leader's values, which are one for
// each node of the whole graph. If those are nil, all get nil.
func Scatter[T comparable](s *Shard, whole []T) ([]T, error) {
	if s.Alone() {
		return whole, nil
	}
	if present, err := s.Group.Decide(whole != nil); !present {
		return nil, err
	}
	own := mem.Make[T](s.Own)
	receive, send := make([][]byte, s.Group.Size()), make([][]byte, s.Group.Size())
	receive[0] = mem.Bytes(own)
	if s.Group.Leads() {
		send = byProcess(s, whole)
	}
	return own, s.Group.Exchange(receive, send)
}

// Gather is the inverse of Scatter. It returns nil to all but the leader, and to the
// leader too if the values are nil in every process.
func Gather[T comparable](s *Shard, own []T) ([]T, error) {
	if s.Alone() {
		return own, nil
	}
	if present, err := s.Group.Any(own != nil); !present {
		return nil, err
	}
	var whole []T
	receive, send := make([][]byte, s.Group.Size()), make([][]byte, s.Group.Size())
	send[0] = mem.Bytes(own)
	if s.Group.Leads() {
		whole = mem.Make[T](s.Nodes)
		receive = byProcess(s, whole)
	}
	return whole, s.Group.Exchange(receive, send)
}

// GatherRecords returns to the leader the records of every process, one list after another. Unlike
// other values they may hold slices, but only their exported fields travel.
func GatherRecords[T any](s *Shard, mine []T) (all []T, err error) {
	if s.Alone() {
		return mine, nil
	}
	var encoded bytes.Buffer
	if err := gob.NewEncoder(&encoded).Encode(mine); err != nil {
		return nil, err
	}
	for content, err := range group.InTurn(s.Group, encoded.Bytes()) {
		var records []T
		if err == nil {
			err = gob.NewDecoder(bytes.NewReader(content)).Decode(&records)
		}
		if err != nil {
			return nil, err
		}
		all = append(all, records...)
	}
	return all, nil
}

// byProcess returns the memory of each process's range of some values.
func byProcess[T comparable](s *Shard, whole []T) [][]byte {
	ranges := make([][]byte, s.Group.Size())
	for q := range ranges {
		ranges[q] = mem.Bytes(whole[s.Bounds[q]:s.Bounds[q+1]])
	}
	return ranges
}
