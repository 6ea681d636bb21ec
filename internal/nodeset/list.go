package nodeset

import "slices"

// Listed reports whether a node is in an ascending list.
func Listed(ascending []uint32, u uint32) bool {
	_, found := slices.BinarySearch(ascending, u)
	return found
}
