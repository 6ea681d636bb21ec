//go:build !noasm

package text

import "golang.org/x/sys/cpu"

var hasPairsKernel = cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2

// shortPairs does the work of Pairs for some lines at the start of data, and returns
// their number and their length. It stops when dst is full, and at a number that
// begins with 0 or has more than shortDigits.
func shortPairs(dst [][2]uint32, data []byte, d Dialect, first, count uint64) (pairs, length int) {
	if !hasPairsKernel {
		return 0, 0
	}
	other := byte(d)
	if d.separates('\t') {
		other = '\t'
	}
	return pairsAVX2(dst, data, first, count, byte(d), other)
}

//go:noescape
func pairsAVX2(dst [][2]uint32, data []byte, first, count uint64, separator, other byte) (pairs, length int)
