package shard

import (
	"context"
)

// Source is a graph in a file that several processes scan together. Package cluster
// hands it to package detect in the context, as neither may show this package's types in
// its interface. Farm is farm.Farm, a parameter because this package lies below that.
type Source[Farm any] struct {
	// Outline has the ranges of the nodes, and no arcs or names.
	Outline *Shard
	// Load hands over the arcs.
	Load func(ctx context.Context) (*Shard, error)
	// Farms returns the closed subsets to the leader.
	Farms func(ctx context.Context) ([]Farm, error)
}

type sourceKey struct{}

// WithSource returns a context that carries a source.
func WithSource[Farm any](ctx context.Context, source *Source[Farm]) context.Context {
	return context.WithValue(ctx, sourceKey{}, source)
}

// SourceOf returns the source that a context carries, or nil.
func SourceOf[Farm any](ctx context.Context) *Source[Farm] {
	source, _ := ctx.Value(sourceKey{}).(*Source[Farm])
	return source
}
