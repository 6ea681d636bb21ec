//go:build !amd64 || noasm

package gaussseidel

var narrow, wide, single = narrowGo, wideGo, singleGo
