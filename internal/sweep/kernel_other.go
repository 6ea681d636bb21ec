//go:build !amd64 || noasm

package sweep

var narrow, wide = narrowGo, wideGo
