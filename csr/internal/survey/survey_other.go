//go:build !amd64 || noasm

package survey

// addLeading leaves all arcs to add.
func (*Summary) addLeading([][2]uint32) (n int) { return 0 }
