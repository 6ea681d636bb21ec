package rounds

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/cut/network"
	"github.com/linkwinnow/linkwinnow/internal/cut/peers"
)

// Between the passes of a round, the processes exchange what blocks do.

// exchangePushes sends the pushes to ghosts, and puts those that arrive into the buckets.
// It replaces each count by its sum over the processes.
func (r *Rounds) exchangePushes(ctx context.Context, senders [][][]push, counts ...*int64) {
	p := r.Peers
	for _, buckets := range senders {
		for _, out := range buckets[r.Blocks()] {
			q, to := p.Address(out.to)
			p.Send(q, peers.Pack(to, uint32(out.from)), uint64(out.amount))
		}
		buckets[r.Blocks()] = buckets[r.Blocks()][:0]
	}
	p.Post(ctx, counts...)
	for q, words := range p.Inbox {
		for message := range slices.Chunk(words, 2) {
			to, from := peers.Unpack(message[0])
			back := network.NewLink(p.GhostOf(q, network.Link(from).To()), network.Link(from).Direction())
			bucket := &senders[0][r.BlockOf(to)]
			*bucket = append(*bucket, push{to, back, int64(message[1])})
		}
	}
}

// exchangeLabels brings the labels of the ghosts up to date after a delivery, and counts the
// active nodes of all processes.
func (r *Rounds) exchangeLabels(ctx context.Context) {
	p := r.Peers
	for i := range r.progress {
		for _, raised := range r.progress[i].raised {
			r.sendLabel(raised.node)
		}
	}
	r.allActive = int64(r.activeNodes())
	p.Post(ctx, &r.allActive)
	for q, words := range p.Inbox {
		for _, word := range words {
			u, label := peers.Unpack(word)
			r.label[p.GhostOf(q, u)] = uint8(label)
		}
	}
}

// sendLabel tells each process in which u is a ghost, once.
func (r *Rounds) sendLabel(u uint32) {
	p, word := r.Peers, peers.Pack(u, uint32(r.label[u]))
	for d := range r.Rows {
		rows := &r.Rows[d]
		for _, v := range rows.Neighbors[r.FirstGhost(network.Direction(d), u):rows.Offsets[u+1]] {
			q := p.Owner(v)
			if sent := p.Outbox[q]; len(sent) == 0 || sent[len(sent)-1] != word {
				p.Send(q, word)
			}
		}
	}
}
