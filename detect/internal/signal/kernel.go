package signal

import (
	"encoding/binary"
	"math"
)

// profileSums sums up the profiles of some nodes. The assembly knows its layout.
type profileSums struct {
	traits      [traitCount]int64
	meanDegrees [2][2]int64
	// most and least hold the extremes of the two degree traits.
	most, least [2]uint8
}

// sumProfilesGo sets sums to those of some nodes. It has a version in assembly.
func sumProfilesGo(sums *profileSums, profiles []profile, nodes []uint32) {
	*sums = profileSums{}
	var mostIn, mostOut int
	leastIn, leastOut := math.MaxUint8, math.MaxUint8
	// The bytes are added four to a word, in runs too short to overflow their 16 bits.
	const evenBytes, longestRun = 0x00ff00ff00ff00ff, 256
	for start := 0; start < len(nodes); start += longestRun {
		var even, odd, means uint64
		for _, v := range nodes[start:min(start+longestRun, len(nodes))] {
			p := &profiles[v]
			word, m := binary.LittleEndian.Uint64(p.traits[:]), &p.meanDegrees
			even += word & evenBytes
			odd += word >> 8 & evenBytes
			means += uint64(m[0][0]) | uint64(m[0][1])<<16 | uint64(m[1][0])<<32 | uint64(m[1][1])<<48
			in, out := int(p.traits[inDegreeTrait]), int(p.traits[outDegreeTrait])
			mostIn, leastIn = max(mostIn, in), min(leastIn, in)
			mostOut, leastOut = max(mostOut, out), min(leastOut, out)
		}
		for i := range traitCount / 2 {
			sums.traits[2*i] += int64(uint16(even >> (16 * i)))
			sums.traits[2*i+1] += int64(uint16(odd >> (16 * i)))
			sums.meanDegrees[i/2][i%2] += int64(uint16(means >> (16 * i)))
		}
	}
	sums.most, sums.least = [2]uint8{uint8(mostIn), uint8(mostOut)}, [2]uint8{uint8(leastIn), uint8(leastOut)}
}
