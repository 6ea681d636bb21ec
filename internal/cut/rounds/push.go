package rounds

import (
	"context"

	"github.com/linkwinnow/linkwinnow/internal/cut/network"
)

// A round has two passes. In the first, labels are only read, and each block changes its
// own excesses and rows alone. In the second, each block takes in the pushes that were
// sent to it, and reads nothing of other blocks. Deliveries commute, so their order does
// not matter. The buckets and the changed labels are all that passes between blocks.

// push is a message to the far end of an arc.
type push struct {
	to     uint32
	from   network.Link // as to sees it
	amount int64
}

// raisedLabel is a label that takes effect at the end of the round.
type raisedLabel struct {
	node  uint32
	label uint8
}

// band is a range of labels, with both ends.
type band struct{ low, high int }

var allLabels = band{0, maxLabel}

// round lets every active node whose label is in the band push or raise its label, once.
// It returns the work done. To keep the buckets small, a block pauses after a number of
// pushes until those have been delivered.
func (r *Rounds) round(ctx context.Context, labels band) (work int64) {
	expected := int64(r.activeNodes()) * (dischargeWork + pushWork)
	senders := r.buckets[:r.ThreadsFor(expected)]
	for i := range r.progress {
		r.progress[i].resume, _ = r.Words(i)
	}
	for paused := int64(1); paused > 0 && ctx.Err() == nil; {
		r.RunPass(ctx, expected, func(worker, block int) { r.dischargeBlock(block, labels, senders[worker]) })
		paused = 0
		var done int64
		for i := range r.progress {
			if _, end := r.Words(i); r.progress[i].resume < end {
				paused++
			}
			done += r.progress[i].work
		}
		overhead := network.BlockWork * int64(r.Blocks())
		if r.Peers != nil {
			overhead += exchangeWork
			r.exchangePushes(ctx, senders, &paused, &done, &overhead)
		}
		if done > 0 {
			r.receiveAll(ctx, done, senders)
		}
		work += done + overhead
	}
	return work
}

// receiveAll is the second pass of a round.
func (r *Rounds) receiveAll(ctx context.Context, work int64, senders [][][]push) {
	r.RunPass(ctx, work, func(_, block int) { r.receive(block, senders) })
	if r.Peers != nil {
		r.exchangeLabels(ctx)
	} else {
		r.countAllActive(ctx)
	}
}

// pauseNodes is how many active nodes a block passes, at least, between two chances to pause.
const pauseNodes = 64

func (r *Rounds) dischargeBlock(block int, labels band, buckets [][]push) {
	p := &r.progress[block]
	p.raised = p.raised[:0]
	_, end := r.Words(block)
	if p.active == 0 {
		p.work, p.resume = 0, end
		return
	}
	var work int64
	for limit := int64(pushWork) << r.BlockShift; p.resume < end && work < limit; {
		for seen := 0; p.resume < end && seen <= pauseNodes; p.resume++ {
			for u := range network.InWord(p.resume, r.active[p.resume]) {
				seen++
				if label := int(r.label[u]); labels.low <= label && label <= labels.high {
					r.active.Delete(u)
					work += r.discharge(block, u, buckets)
				}
			}
		}
	}
	p.work = work
}

// discharge pushes the excess of u to lower labels. If some is left, it raises the label.
func (r *Rounds) discharge(block int, u uint32, buckets [][]push) (work int64) {
	labels := r.label
	label, excess := uint32(labels[u]), r.sign*r.Excess[u]
	lowest := uint32(notLive) // among the nodes that u can still push to
	if r.cursor[u] > 0 {
		lowest = label
	}
	work = dischargeWork
	passed := int64(0) // the arcs in the rows before this one
	for d := network.Outward; d <= network.Inward; d++ {
		rows := &r.Rows[d]
		start, end := rows.Offsets[u], rows.Offsets[u+1]
		for at := start + max(int64(r.cursor[u])-passed, 0); at < end; at = network.NextWord(at) {
			for m := rows.Selected(r.from[d], block, at, end); m != 0; m = m.Rest() {
				arc := at + m.First()
				v := rows.Neighbors[arc]
				work++
				if found := uint32(labels[v]); found >= label {
					lowest = min(lowest, found)
					continue
				}
				amount := r.pushSign(d) * r.AddFlow(d, u, arc, r.pushSign(d)*excess)
				bucket := &buckets[len(buckets)-1]
				if !r.IsGhost(v) {
					bucket = &buckets[r.BlockOf(v)]
				}
				*bucket = append(*bucket, push{v, network.NewLink(u, d.Opposite()), amount})
				work += pushWork
				excess -= amount
				if excess == 0 {
					r.Excess[u], r.cursor[u] = 0, uint32(passed+arc-start)
					return work
				}
			}
		}
		passed += end - start
	}
	r.Excess[u], r.cursor[u] = r.sign*excess, 0
	if lowest < maxLabel {
		lowest++
	}
	p := &r.progress[block]
	p.raised = append(p.raised, raisedLabel{u, uint8(lowest)})
	return work
}

// pushSign returns the change in an arc's flow for each unit that is pushed along it.
func (h *heading) pushSign(d network.Direction) int64 { return 1 - 2*int64(d^h.fill) }

// receive ends the round for one block.
func (r *Rounds) receive(block int, senders [][][]push) {
	p := &r.progress[block]
	changed := p.work > 0
	for _, buckets := range senders {
		for _, arrived := range buckets[block] {
			r.deliver(arrived)
			changed = true
		}
		buckets[block] = buckets[block][:0]
	}
	for _, raised := range p.raised {
		u := raised.node
		if r.active.Has(u) {
			// A push has just opened an arc from u to a node whose label is one higher.
			raised.label = uint8(min(int(raised.label), int(r.label[u])+2, maxLabel))
		}
		if raised.label == notLive {
			r.retire(block, u)
		} else {
			r.label[u] = raised.label
			r.active.Add(u)
		}
	}
	if changed {
		r.countActive(block)
	}
}

// deliver applies a push at the receiver's end of its arc.
func (r *Rounds) deliver(p push) {
	d := p.from.Direction()
	r.AddFlow(d, p.to, r.Rows[d].Position(p.to, p.from.To()), -r.pushSign(d)*p.amount)
	r.Excess[p.to] += r.sign * p.amount
	if r.sign*r.Excess[p.to] > 0 {
		r.active.Add(p.to)
	}
}
