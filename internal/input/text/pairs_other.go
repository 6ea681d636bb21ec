//go:build !amd64 || noasm

package text

// shortPairs leaves all lines to the loop of Pairs.
func shortPairs([][2]uint32, []byte, Dialect, uint64, uint64) (pairs, length int) { return 0, 0 }
