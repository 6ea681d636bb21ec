package pseudoflow

import (
	"context"
	"slices"
)

// Between the passes of a round or of a search, the processes exchange what blocks do.

// exchangePushes sends the pushes to ghosts, and puts those that arrive into the buckets.
// It replaces each count by its sum over the processes.
func (r *rounds) exchangePushes(ctx context.Context, senders [][][]push, counts ...*int64) {
	p := r.peers
	for _, buckets := range senders {
		for _, out := range buckets[r.blocks()] {
			q, to := p.address(out.to)
			p.send(q, pack(to, uint32(out.from)), uint64(out.amount))
		}
		buckets[r.blocks()] = buckets[r.blocks()][:0]
	}
	p.post(ctx, counts...)
	for q, words := range p.inbox {
		for message := range slices.Chunk(words, 2) {
			to, from := unpack(message[0])
			back := newLink(p.ghostOf(q, link(from).to()), link(from).direction())
			bucket := &senders[0][r.blockOf(to)]
			*bucket = append(*bucket, push{to, back, int64(message[1])})
		}
	}
}

// exchangeLabels brings the labels of the ghosts up to date after a delivery, and counts the
// active nodes of all processes.
func (r *rounds) exchangeLabels(ctx context.Context) {
	p := r.peers
	for i := range r.progress {
		for _, raised := range r.progress[i].raised {
			r.sendLabel(raised.node)
		}
	}
	r.allActive = int64(r.activeNodes())
	p.post(ctx, &r.allActive)
	for q, words := range p.inbox {
		for _, word := range words {
			u, label := unpack(word)
			r.label[p.ghostOf(q, u)] = uint8(label)
		}
	}
}

// sendLabel tells each process in which u is a ghost, once.
func (r *rounds) sendLabel(u uint32) {
	p, word := r.peers, pack(u, uint32(r.label[u]))
	for d := range r.rows {
		rows := &r.rows[d]
		for _, v := range rows.Neighbors[p.firstGhost(rows.Adjacency, u):rows.Offsets[u+1]] {
			q := p.owner(v)
			if sent := p.outbox[q]; len(sent) == 0 || sent[len(sent)-1] != word {
				p.send(q, word)
			}
		}
	}
}

// exchangeFound tells the owners of the ghosts that the last step found. It replaces the
// size of that step's frontier by its sum over the processes.
func (s *search) exchangeFound(ctx context.Context, size *int64) {
	p := s.peers
	for w, found := range s.ghostsFound {
		for i := range inWord(w, found&^s.ghostsSent[w]) {
			q, u := p.address(p.own + i)
			p.send(q, uint64(u))
		}
		s.ghostsSent[w] = found
	}
	p.post(ctx, size)
	for _, words := range p.inbox {
		for _, u := range words {
			s.closed.Add(uint32(u))
		}
	}
}
