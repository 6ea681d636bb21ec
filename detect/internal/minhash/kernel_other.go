//go:build !amd64 || noasm

package minhash

func unite(dst, own, all []Sketch, others []uint32) (raised int) {
	return uniteGo(dst, own, all, others)
}

func sumPlaces(sketches []Sketch) float32 { return sumPlacesGo(sketches) }

func overlap(a, b *Sketch) (equal, filled int) { return overlapGo(a, b) }
