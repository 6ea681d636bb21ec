package louvain

import (
	"context"

	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// newLevel returns the level with a community for each label, but without sizes and places. It takes
// over the labels, which are those of the own nodes. It is collective.
func newLevel(ctx context.Context, nodes *shard.Shard, labels []uint32, threads int) (l Level, err error) {
	l.Parent = labels
	if nodes.Alone() {
		l.children, err = Collect(ctx, labels, len(labels), threads)
		l.Communities = shard.Outline(nodes.Group, []uint32{0, uint32(l.children.Len())})
	} else {
		l.Communities, err = renumber(nodes, labels, threads)
		if err == nil {
			l.children, err = sendToParents(ctx, nodes, l.Communities, labels, threads)
		}
	}
	if err != nil {
		return l, err
	}
	l.Down, l.Up = shard.AskFor(nodes, threads, l.children.members), shard.AskFor(l.Communities, threads, labels)
	return l, nodes.Group.Err()
}

// renumber numbers the labels that any process uses as Collect would, in place. It divides the new
// numbers so that a community stays with the owner of its label, as far as whole chunks allow.
func renumber(nodes *shard.Shard, labels []uint32, threads int) (*shard.Shard, error) {
	numbers := shard.NewLookup(shard.AskFor(nodes, threads, labels), mem.Make[uint32](nodes.Own))
	for _, label := range labels {
		if label != None {
			*numbers.At(label) = 1
		}
	}
	numbers.Return(func(a, b uint32) uint32 { return a | b })
	communities, err := shard.Number(nodes.Group, int(par.Prefix(threads, numbers.Own)))
	if err != nil {
		return nil, err
	}
	for label := range numbers.Own {
		numbers.Own[label] += communities.First()
	}
	numbers.Refresh()
	for u, label := range labels {
		if label != None {
			labels[u] = *numbers.At(label)
		}
	}
	return inWholeChunks(communities), nodes.Group.Err()
}

// sendToParents returns the nodes of each own community, given the community of each own node.
func sendToParents(ctx context.Context, nodes, communities *shard.Shard, parents []uint32, threads int) (Lists, error) {
	type child struct{ node, parent uint32 }
	children := make([]child, 0, len(parents))
	for u, parent := range parents {
		if parent != None {
			children = append(children, child{nodes.First() + uint32(u), parent})
		}
	}
	children, err := shard.Send(nodes, children, func(c child) int { return communities.Owner(c.parent) })
	if err != nil {
		return Lists{}, err
	}
	labels := mem.Make[uint32](len(children))
	for i, c := range children {
		labels[i] = c.parent - communities.First()
	}
	lists, err := Collect(ctx, labels, communities.Own, threads)
	for at, i := range lists.members {
		lists.members[at] = children[i].node
	}
	return lists, err
}
