//go:build !amd64 || noasm

package signal

func sumProfiles(sums *profileSums, profiles []profile, nodes []uint32) {
	sumProfilesGo(sums, profiles, nodes)
}
