package unionfind

import (
	"math/rand/v2"
	"sync"
	"testing"
)

func TestConcurrentUnionsAgreeWithRelabelling(t *testing.T) {
	const nodes, workers, pairsEach = 500, 4, 100
	rng := rand.New(rand.NewPCG(1, 2))
	sets, want := New(nodes), New(nodes)
	var joining sync.WaitGroup
	for range workers {
		pairs := make([][2]uint32, pairsEach)
		for i := range pairs {
			pairs[i] = [2]uint32{rng.Uint32N(nodes), rng.Uint32N(nodes)}
			a, b := want[pairs[i][0]], want[pairs[i][1]]
			for u := range want {
				if want[u] == max(a, b) {
					want[u] = min(a, b)
				}
			}
		}
		joining.Go(func() {
			for _, pair := range pairs {
				sets.Union(pair[0], pair[1])
			}
		})
	}
	joining.Wait()
	for u := range uint32(nodes) {
		if got := sets.Flatten(u); got != want[u] || sets[u] != got {
			t.Fatalf("node %d has the leader %d and the parent %d, want %d", u, got, sets[u], want[u])
		}
	}
}
