package scan

import (
	"fmt"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// Orientation says which way a graph's links were read. Nearly every signal depends on it.
// It is empty if that is not known. Its values are part of the model's file.
type Orientation string

// The orientations.
const (
	AsGiven    Orientation = "as given"
	Reversed   Orientation = "reversed"
	Undirected Orientation = "undirected"
)

// OrientationOf returns a graph's orientation, given whether its arcs were reversed. A graph in which
// every arc is returned is Undirected, however it was read. All processes must call it.
func OrientationOf(s *shard.Shard, reversed bool) (Orientation, error) {
	var directed int64
	if !slices.Equal(s.In.Offsets, s.Out.Offsets) || !slices.Equal(s.In.Neighbors[:s.In.Offsets[s.Own]], s.Out.Neighbors[:s.Out.Offsets[s.Own]]) {
		directed = 1
	}
	directed, err := group.Total(s.Group, directed)
	switch {
	case s.Arcs == 0:
		return "", err
	case directed == 0:
		return Undirected, err
	case reversed:
		return Reversed, err
	}
	return AsGiven, err
}

// Admit refuses a graph whose orientation differs from the model's, o.
func (o Orientation) Admit(graph Orientation) error {
	switch {
	case o == graph || o == "" || graph == "":
		return nil
	case o == Undirected:
		return fmt.Errorf("the model was fitted to an undirected graph, and this one is directed; read it with %v, or fit a new model", optname.Undirected)
	case graph == Undirected:
		return fmt.Errorf("the model was fitted to a directed graph, and this one is undirected; read it without %v, or fit a new model", optname.Undirected)
	case o == Reversed:
		return fmt.Errorf("the model was fitted to a graph whose arcs were turned round; read the original links with %v too, and not a copy that was stored turned round, or fit a new model", optname.Reversed)
	}
	return fmt.Errorf("the model was fitted to a graph whose arcs were not turned round; read this one without %v, or fit a new model", optname.Reversed)
}
