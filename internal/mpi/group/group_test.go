package group

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/mpitest"
)

func TestCollectives(t *testing.T) {
	// Process q has q values, so the leader has none.
	values := func(q int) []uint32 { return slices.Repeat([]uint32{uint32(q)}, q) }
	errs := simulate(4, func(g *Group) error {
		mine := values(g.Index())
		sums := []float64{1, float64(g.Index())}
		summed := Sum(g, sums)
		choice, decided := g.Decide(!g.Leads())
		all, gathered := Gather(g, mine), g.Err()
		word, told := Broadcast(g, fmt.Append(nil, "from ", g.Index()))
		dealt, err := Deal(g, func(q int) ([]uint32, error) { return values(q), nil })
		var turns [][]uint32
		for theirs, turned := range InTurn(g, mine) {
			turns, err = append(turns, theirs), errors.Join(err, turned)
		}

		want := fmt.Sprint("[4 6] false [] from 0 ", mine, " []")
		if g.Leads() {
			want = "[4 6] false [1 2 2 3 3 3] from 0 [] [[] [1] [2 2] [3 3 3]]"
		}
		if got := fmt.Sprintf("%v %v %v %s %v %v", sums, choice, all, word, dealt, turns); got != want {
			t.Errorf("process %d got %s, want %s", g.Index(), got, want)
		}
		return errors.Join(summed, decided, gathered, told, err)
	})
	if err := errors.Join(errs...); err != nil {
		t.Error(err)
	}
}

func TestOneFailureReachesAll(t *testing.T) {
	const size, calls = 3, 3
	full := errors.New("the disk is full")
	for failing := range size {
		for before := range calls + 1 {
			errs := simulate(size, func(g *Group) error {
				for call := 0; ; call++ {
					if g.Index() == failing && call == before {
						return full
					}
					if call == calls {
						return nil
					}
					Gather(g, []int64{1})
					if err := g.Err(); err != nil {
						return err
					}
				}
			})
			for q, err := range errs {
				if want := fmt.Sprintf("process %d: %v", failing, full); q == failing && !errors.Is(err, full) || q != failing && fmt.Sprint(err) != want {
					t.Errorf("process %d failed after %d calls, and process %d got %v", failing, before, q, err)
				}
			}
		}
	}
}

func TestAFailureKeepsItsCause(t *testing.T) {
	known := []error{context.Canceled, context.DeadlineExceeded, mem.ErrShortage}
	for _, cause := range append(known, io.EOF) {
		errs := simulate(2, func(g *Group) error {
			if g.Leads() {
				return nil
			}
			return fmt.Errorf("walking: %w", cause)
		})
		for _, target := range known {
			if errors.Is(errs[0], target) != errors.Is(cause, target) {
				t.Errorf("does %q match %q? %v", errs[0], target, errors.Is(errs[0], target))
			}
		}
	}
}

func simulate(size int, process func(*Group) error) []error {
	return mpitest.Simulate(size, func(pipe mpitest.Pipe) error {
		g := New(pipe)
		return g.Finish(process(g))
	})
}

// broken is a transport whose every exchange fails.
type broken struct {
	loopback
	calls *int
}

func (b broken) Exchange(_, _ [][]byte) error {
	*b.calls++
	return io.ErrClosedPipe
}

func TestATransportThatFailsIsNotUsedAgain(t *testing.T) {
	calls := 0
	g := New(broken{calls: &calls})
	Gather(g, []byte{1})
	first := g.Err()
	if last := New(g).Finish(nil); !errors.Is(first, io.ErrClosedPipe) || !errors.Is(last, io.ErrClosedPipe) || calls != 1 {
		t.Errorf("got %v and %v after %d exchanges", first, last, calls)
	}
}
