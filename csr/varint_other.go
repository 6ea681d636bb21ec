//go:build !amd64 || noasm

package csr

// decodeLeadingVarints leaves all varints to decodeVarintsGo.
func decodeLeadingVarints([]uint32, []byte) (n, length int) { return 0, 0 }

// encodeLeadingVarints leaves all the work to appendVarint.
func encodeLeadingVarints([]byte, []uint32) (n, length int) { return 0, 0 }
