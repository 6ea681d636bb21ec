// Package bv decodes the graph compression of Boldi and Vigna, "The WebGraph
// Framework I: Compression Techniques".
package bv

import (
	"fmt"
	"strconv"
	"strings"
)

// code is a way to write a natural number in bits. Those above 0 are the zeta
// codes, by their shrinking factor.
type code int8

const (
	gamma code = -iota
	delta
	unary
)

// Params are the properties that a graph was compressed with.
type Params struct {
	Nodes, Arcs uint64

	window, minInterval uint64
	littleEndian        bool

	degrees, references, blockCounts, blocks, intervals, residuals code
}

// maxWindow bounds the lists that a Decoder keeps. Published graphs use 7 to a few hundred.
const maxWindow = 1 << 16

// ParseParams reads the values of a .properties file, whose keys are in lower case.
func ParseParams(values map[string]string) (Params, error) {
	p, zetaK := Params{references: unary}, uint64(3)
	if class := values["graphclass"]; class != "" && !strings.HasSuffix(class, "BVGraph") {
		return p, fmt.Errorf("the graph is of class %q, and only BVGraph can be read; convert it with WebGraph", class)
	}
	// Version 1 adds little-endian streams and more codes.
	if version := values["version"]; version != "" && version != "0" && version != "1" {
		return p, fmt.Errorf("the graph is of version %.40q, and only 0 and 1 can be read; convert it with WebGraph", version)
	}
	for _, field := range []struct {
		key         string
		value       *uint64
		least, most uint64
	}{
		{"nodes", &p.Nodes, 0, 1 << 63},
		{"arcs", &p.Arcs, 0, 1 << 62},
		{"windowsize", &p.window, 0, maxWindow},
		{"minintervallength", &p.minInterval, 0, 1 << 32},
		{"zetak", &zetaK, 1, 16},
	} {
		text, given := values[field.key]
		if !given && *field.value != 0 {
			continue
		}
		value, err := strconv.ParseUint(text, 10, 64)
		*field.value = value
		if err != nil || value < field.least || value > field.most {
			return p, fmt.Errorf("the property %s is %.40q, but must be a number from %d to %d", field.key, text, field.least, field.most)
		}
	}
	switch order := strings.ToLower(values["endianness"]); order {
	case "", "big":
	case "little":
		p.littleEndian = true
	default:
		return p, fmt.Errorf("the endianness is %.40q, but must be big or little", order)
	}
	p.residuals = code(zetaK)
	err := p.parseFlags(values["compressionflags"], code(zetaK))
	// WebGraph in Rust, which alone states the endianness, counts blocks in the
	// code of their lengths. In Java the count has a code of its own.
	if values["endianness"] != "" {
		p.blockCounts = p.blocks
	}
	return p, err
}

func (p *Params) parseFlags(flags string, zeta code) error {
	codes := map[string]code{"GAMMA": gamma, "DELTA": delta, "UNARY": unary, "ZETA": zeta}
	for k := code(1); k <= 7; k++ {
		codes[fmt.Sprint("ZETA", k)] = k
	}
	fields := map[string]*code{
		"OUTDEGREES": &p.degrees, "REFERENCES": &p.references, "BLOCK_COUNT": &p.blockCounts,
		"BLOCKS": &p.blocks, "INTERVALS": &p.intervals, "RESIDUALS": &p.residuals,
	}
	for _, flag := range strings.FieldsFunc(strings.ToUpper(flags), func(c rune) bool { return c == '|' || c == ' ' }) {
		split := max(strings.LastIndexByte(flag, '_'), 0)
		field, knownField := fields[flag[:split]]
		c, knownCode := codes[flag[min(split+1, len(flag)):]]
		switch {
		case strings.HasPrefix(flag, "OFFSETS_"): // The file of offsets is not read.
		case knownField && knownCode:
			*field = c
		default:
			return fmt.Errorf("the compression flag %.40q is not supported; recompress the graph with the unary, gamma, delta or zeta codes", flag)
		}
	}
	return nil
}
