//go:build !noasm

package signal

import "github.com/linkwinnow/linkwinnow/internal/linalg/vec"

func sumProfiles(sums *profileSums, profiles []profile, nodes []uint32) {
	if vec.AVX2 {
		sumProfilesAVX2(sums, profiles, nodes)
	} else {
		sumProfilesGo(sums, profiles, nodes)
	}
}

// sumProfilesAVX2 does not check that the nodes have profiles. It takes what follows them within
// their slice's capacity as a hint of the next call's.
//
//go:noescape
func sumProfilesAVX2(sums *profileSums, profiles []profile, nodes []uint32)
