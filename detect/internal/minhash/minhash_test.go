package minhash

import (
	"math"
	"math/rand/v2"
	"testing"
)

func fill(rng *rand.Rand, count int, sketches ...*Sketch) (items []Item) {
	for range count {
		item := NewItem(rng.Uint64())
		items = append(items, item)
		for _, s := range sketches {
			s.Add(item)
		}
	}
	return items
}

func TestEstimatesAreRightOnAverage(t *testing.T) {
	const trials = 200
	rng := rand.New(rand.NewPCG(1, 0))
	for _, part := range []int{1, 10, 100, 3000} {
		var size, similarity float64
		for range trials {
			var a, b, union Sketch
			fill(rng, part, &a, &union)
			fill(rng, part, &b, &union)
			fill(rng, 2*part, &a, &b, &union)
			similarity += a.Similarity(&b) / trials
			merged := make([]Sketch, 1)
			Union(merged, []Sketch{a, b}, 0, []uint32{1})
			if merged[0] != union {
				t.Fatal("the merged sketches are not the sketch of the union")
			}
			size += merged[0].Size() / trials
		}
		if math.Abs(size/float64(4*part)-1) > 0.06 || math.Abs(similarity-0.5) > 0.03 {
			t.Errorf("a union of %d items, half of them shared, has the size %.1f and the similarity %.3f", 4*part, size, similarity)
		}
	}
	if size := new(Sketch).Size(); size != 0 {
		t.Errorf("the empty set has the size %v", size)
	}
}

func TestAFewItemsLead(t *testing.T) {
	const few = 6
	rng := rand.New(rand.NewPCG(2, 0))
	for count := range 60 {
		var s Sketch
		var kept [Registers]Item
		items := fill(rng, count, &s)
		for _, item := range items {
			if item.code > kept[item.register].code {
				kept[item.register] = item
			}
		}
		leaders := map[Item]bool{}
		for _, item := range kept {
			if item.code > 0 && len(leaders) < few {
				leaders[item] = true
			}
		}
		for _, item := range items {
			if leads := s.Front(few).Admits(item) == 1 && s.Keeps(item); leads != leaders[item] {
				t.Fatalf("of %d items, %v is wrongly said to lead or not", count, item)
			}
		}
	}
}

func TestOfIsAddingOneByOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 0))
	items := fill(rng, 500, new(Sketch))
	for count := range 100 {
		var want Sketch
		indexes := make([]uint32, count)
		for i := range indexes {
			indexes[i] = rng.Uint32N(uint32(len(items)))
			want.Add(items[indexes[i]])
		}
		if got := Of(items, indexes); got != want {
			t.Fatalf("%d items have the sketch %x, want %x", count, got, want)
		}
	}
}
