//go:build !noasm

package minhash

import "github.com/linkwinnow/linkwinnow/internal/linalg/vec"

func unite(dst, own, all []Sketch, others []uint32) (raised int) {
	if vec.AVX2 {
		return uniteAVX2(dst, own, all, others)
	}
	return uniteGo(dst, own, all, others)
}

//go:noescape
func uniteAVX2(dst, own, all []Sketch, others []uint32) (raised int)

func sumPlaces(sketches []Sketch) float32 {
	if vec.AVX2 {
		return sumPlacesAVX2(sketches)
	}
	return sumPlacesGo(sketches)
}

//go:noescape
func sumPlacesAVX2(sketches []Sketch) float32

func overlap(a, b *Sketch) (equal, filled int) {
	if vec.AVX2 {
		return overlapAVX2(a, b)
	}
	return overlapGo(a, b)
}

//go:noescape
func overlapAVX2(a, b *Sketch) (equal, filled int)
