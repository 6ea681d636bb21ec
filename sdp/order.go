package sdp

// byPosition returns the indices of the entries by block, row, column and matrix, as
// they lie in the upper triangle. Equal entries keep their order.
func (p Problem) byPosition() []int32 {
	order := make([]int32, len(p.Entries))
	for i := range order {
		order[i] = int32(i)
	}
	// From the least significant key to the most.
	order = sortByKey(order, func(i int32) int { return p.Entries[i].Matrix })
	order = sortByKey(order, func(i int32) int { return max(p.Entries[i].Row, p.Entries[i].Col) })
	order = sortByKey(order, func(i int32) int { return min(p.Entries[i].Row, p.Entries[i].Col) })
	return sortByKey(order, func(i int32) int { return p.Entries[i].Block })
}

// sortByKey returns the items, stably sorted by a key from 0 to maxCount. It is a
// radix sort, and uses the slice it was given as scratch space.
func sortByKey(items []int32, key func(item int32) int) []int32 {
	const digitBits = 10
	largest, sorted := 0, true
	for _, item := range items {
		k := key(item)
		sorted = sorted && k >= largest
		largest = max(largest, k)
	}
	if sorted {
		return items
	}
	moved := make([]int32, len(items))
	for shift := 0; largest>>shift > 0; shift += digitBits {
		var next [1 << digitBits]int32 // by digit: first a count, then the next free place
		for _, item := range items {
			next[key(item)>>shift%len(next)]++
		}
		total := int32(0)
		for digit, count := range next {
			next[digit] = total
			total += count
		}
		for _, item := range items {
			place := &next[key(item)>>shift%len(next)]
			moved[*place] = item
			*place++
		}
		items, moved = moved, items
	}
	return items
}
