package signal

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestProfileSumsAreThoseOfOneByteAtATime(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	high := func() uint8 { return uint8(math.MaxUint8 - rng.IntN(1+rng.IntN(math.MaxUint8))) }
	profiles := make([]profile, 100)
	for u := range profiles {
		profiles[u].meanDegrees = [2][2]uint8{{high(), high()}, {high(), high()}}
		for i := range traitCount {
			profiles[u].traits[i] = high()
		}
	}
	var got, gotInGo profileSums
	for _, count := range []int{2000, 257, 33, 2, 1, 0} {
		nodes, want := make([]uint32, count), profileSums{least: [2]uint8{math.MaxUint8, math.MaxUint8}}
		for i := range nodes {
			nodes[i] = rng.Uint32N(uint32(len(profiles)))
			p := profiles[nodes[i]]
			for j, code := range p.traits {
				want.traits[j] += int64(code)
			}
			for j, degree := range []uint8{p.traits[inDegreeTrait], p.traits[outDegreeTrait]} {
				want.most[j], want.least[j] = max(want.most[j], degree), min(want.least[j], degree)
				want.meanDegrees[inSide][j] += int64(p.meanDegrees[inSide][j])
				want.meanDegrees[outSide][j] += int64(p.meanDegrees[outSide][j])
			}
		}
		sumProfiles(&got, profiles, nodes)
		sumProfilesGo(&gotInGo, profiles, nodes)
		if got != want || gotInGo != want {
			t.Errorf("%d nodes have the sums %v, and in Go %v; want %v", count, got, gotInGo, want)
		}
	}
}
