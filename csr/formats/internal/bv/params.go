// Package bv decodes the graph compression of Boldi and Vigna, "The WebGraph
// Framework I: Compression Techniques".
package bv

import (
	"fmt"
	"strconv"
	"strings"
)

// code is a way to write a natural number in bits.
type code uint8

const (
	gamma code = iota
	delta
	unary
	zeta
)

var codes = map[string]code{"GAMMA": gamma, "DELTA": delta, "UNARY": unary, "ZETA": zeta}

// Params are the properties that a graph was compressed with.
type Params struct {
	Nodes, Arcs uint64

	window, minInterval, zetaK uint64
	littleEndian               bool

	degrees, references, blockCounts, blocks, intervals, residuals code
}

// maxWindow bounds the lists that a Decoder keeps. Published graphs use 7 to a few hundred.
const maxWindow = 1 << 16

// ParseParams reads the values of a .properties file, whose keys are in lower case.
func ParseParams(values map[string]string) (Params, error) {
	p := Params{zetaK: 3, references: unary, residuals: zeta}
	if class := values["graphclass"]; class != "" && !strings.HasSuffix(class, "BVGraph") {
		return p, fmt.Errorf("the graph is of class %q, and only BVGraph can be read; convert it with WebGraph", class)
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
		{"zetak", &p.zetaK, 1, 16},
	} {
		text, given := values[field.key]
		if !given && *field.value != 0 {
			continue
		}
		value, err := strconv.ParseUint(text, 10, 64)
		if *field.value = value; err != nil || value < field.least || value > field.most {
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
	return p, p.parseFlags(values["compressionflags"])
}

func (p *Params) parseFlags(flags string) error {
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
