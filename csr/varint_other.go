//go:build !amd64 || noasm

package csr

// decodeLeadingVarints leaves all varints to decodeVarintsGo.
func decodeLeadingVarints([]uint32, []byte) (n, length int) { return 0, 0 }
