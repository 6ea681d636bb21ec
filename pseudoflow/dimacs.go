package pseudoflow

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/progress"
)

// maxCapacity is where a float64 stops holding every whole number.
const maxCapacity = 1 << 53

// DIMACS is the content of a DIMACS maximum-flow file.
type DIMACS struct {
	// Problem has the file's nodes, named from 1. Arcs from the source and to the
	// sink have become supplies, and those two nodes stand alone on their sides.
	Problem Problem
	// Direct is the flow that passes from the source to the sink through at most
	// one node. The file's maximum flow is Direct plus the Value of Problem.
	Direct float64
	// Arcs is the number of arc lines.
	Arcs int64
}

// ReadDIMACS reads the lines "p max NODES ARCS", "n ID s", "n ID t" and
// "a FROM TO CAPACITY", in that order, and skips those that start with "c".
// A capacity is a number from 0 to below 2^53, and a line has at most 64 KiB.
func ReadDIMACS(ctx context.Context, r io.Reader, opts Options) (DIMACS, error) {
	d := dimacsReader{terminal: [2]uint32{none, none}, declared: -1}
	lines := bufio.NewScanner(r)
	meter := progress.Start(opts.Progress, "reading", 0)
	line := 1
	for ; lines.Scan(); line++ {
		if line%pollNodes == 0 {
			if meter.Add(pollNodes); ctx.Err() != nil {
				return DIMACS{}, ctx.Err()
			}
		}
		if err := d.parse(bytes.TrimPrefix(lines.Bytes(), []byte("\ufeff"))); err != nil {
			return DIMACS{}, fmt.Errorf("line %d: %w", line, err)
		}
	}
	switch err := lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return DIMACS{}, fmt.Errorf("line %d is longer than 64 KiB, so this is not a DIMACS file", line)
	case err != nil:
		return DIMACS{}, err
	}
	return d.finish(ctx, opts)
}

type dimacsReader struct {
	builder        csr.Builder
	terminal       [2]uint32 // the source and the sink
	supply, demand []float64
	direct         float64
	arcs, declared int64
}

func (d *dimacsReader) parse(line []byte) error {
	var fields [5][]byte
	count := 0
	for field := range bytes.FieldsSeq(line) {
		if count < len(fields) {
			fields[count] = field
			count++
		}
	}
	if count == 0 || fields[0][0]|0x20 == 'c' {
		return nil
	}
	is := func(i int, word string) bool { return bytes.EqualFold(fields[i], []byte(word)) }
	switch {
	case d.declared < 0 && count == 4 && is(0, "p") && is(1, "max"):
		return d.parseSize(fields[2], fields[3])
	case d.declared < 0:
		return fmt.Errorf("found %.40q where \"p max NODES ARCS\" should be; give a DIMACS maximum-flow file as plain UTF-8 text", line)
	case count == 3 && is(0, "n") && is(2, "s"):
		return d.parseTerminal(0, fields[1])
	case count == 3 && is(0, "n") && is(2, "t"):
		return d.parseTerminal(1, fields[1])
	case count == 4 && is(0, "a"):
		return d.parseArc(fields[1], fields[2], fields[3])
	}
	return fmt.Errorf("found %.40q; write \"n ID s\", \"n ID t\" or \"a FROM TO CAPACITY\"", line)
}

func (d *dimacsReader) parseSize(nodes, arcs []byte) error {
	n, err := strconv.ParseInt(string(nodes), 10, 64)
	if err != nil || n < 2 || n > maxNodes {
		return fmt.Errorf("the number of nodes is %.40q; it must be from 2 to %d", nodes, maxNodes)
	}
	if d.declared, err = strconv.ParseInt(string(arcs), 10, 64); err != nil || d.declared < 0 {
		return fmt.Errorf("the number of arcs is %.40q; it must be a whole number", arcs)
	}
	if err := mem.Check(fmt.Sprintf("a network of %d nodes", n), 128*n); err != nil {
		return err
	}
	d.builder.Names = csr.SequentialNames(1, int(n))
	d.supply, d.demand = make([]float64, n), make([]float64, n)
	return nil
}

func (d *dimacsReader) parseNode(field []byte) (uint32, error) {
	id, err := strconv.ParseUint(string(field), 10, 32)
	if err != nil || id < 1 || id > uint64(len(d.supply)) {
		return 0, fmt.Errorf("the node %.40q is not a number from 1 to %d", field, len(d.supply))
	}
	return uint32(id - 1), nil
}

func (d *dimacsReader) parseTerminal(which int, field []byte) error {
	u, err := d.parseNode(field)
	switch {
	case err != nil:
		return err
	case d.terminal[which] != none:
		return errors.New("this is a second source or sink; name one of each")
	case d.terminal[1-which] == u:
		return errors.New("the source and the sink are the same node; name two")
	}
	d.terminal[which] = u
	return nil
}

func (d *dimacsReader) parseArc(fromField, toField, capacityField []byte) error {
	source, sink := d.terminal[0], d.terminal[1]
	if source == none || sink == none {
		return errNoTerminals
	}
	from, err := d.parseNode(fromField)
	if err != nil {
		return err
	}
	to, err := d.parseNode(toField)
	if err != nil {
		return err
	}
	capacity, err := strconv.ParseFloat(string(capacityField), 64)
	if err != nil || !(capacity >= 0 && capacity < maxCapacity) {
		return fmt.Errorf("the capacity %.40q is not a number from 0 to below 2^53; write any larger one as a number above the maximum flow", capacityField)
	}
	d.arcs++
	switch {
	case to == source || from == sink: // no cut counts it
	case from == source && to == sink:
		d.direct += capacity
	case from == source:
		d.supply[to] += capacity
	case to == sink:
		d.demand[from] += capacity
	default:
		d.builder.AddWeighted(from, to, capacity)
	}
	return nil
}

var errNoTerminals = errors.New("the source and the sink are not both named; put \"n ID s\" and \"n ID t\" before the arcs")

func (d *dimacsReader) finish(ctx context.Context, opts Options) (DIMACS, error) {
	switch {
	case d.declared < 0:
		return DIMACS{}, errors.New("there is no line \"p max NODES ARCS\"; give a DIMACS maximum-flow file")
	case d.terminal[0] == none || d.terminal[1] == none:
		return DIMACS{}, errNoTerminals
	case d.arcs != d.declared:
		return DIMACS{}, fmt.Errorf("there are %d arcs where the p line declares %d; the file may be cut short", d.arcs, d.declared)
	}
	greatest := 0.0
	for u, demand := range d.demand {
		d.direct += min(d.supply[u], demand)
		d.supply[u] = difference(d.supply[u], demand)
		greatest = max(greatest, math.Abs(d.supply[u]))
	}
	// Any supply keeps a terminal on its side. This one neither vanishes in fixed
	// point nor coarsens the unit.
	greatest = cmp.Or(greatest, 1)
	d.supply[d.terminal[0]], d.supply[d.terminal[1]] = greatest, -greatest
	g, err := d.builder.Build(ctx, csr.Options{Threads: opts.Threads, Progress: opts.Progress})
	if err != nil {
		return DIMACS{}, err
	}
	return DIMACS{Problem: Problem{Graph: g, Supply: d.supply}, Direct: d.direct, Arcs: d.arcs}, nil
}

// difference subtracts so that two decimals give a decimal, however much cancels.
func difference(x, y float64) float64 {
	places := decimals(y, decimals(x, 0))
	if x == 0 || y == 0 || places > maxDecimals {
		return x - y
	}
	power := math.Pow10(places)
	return (math.Round(x*power) - math.Round(y*power)) / power
}
