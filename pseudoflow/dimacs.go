package pseudoflow

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/cut/fixed"
	"github.com/linkwinnow/linkwinnow/internal/cut/network"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// maxCapacity is where a float64 stops holding every whole number.
	maxCapacity   = 1 << 53
	maxDIMACSLine = 64 << 10
	// unnamed stands for the source or the sink until a line names it.
	unnamed = math.MaxUint32
	// dimacsPiece is about the bytes that one task parses.
	dimacsPiece = 128 << 10
)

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
	d := dimacsReader{terminal: [2]uint32{unnamed, unnamed}, declared: -1}
	meter := option.StartMeter(opts.Progress, "reading", 0)
	var text []byte // begins with what the last batch left of a line
	for size, last := dimacsPiece, false; !last; size = min(2*size, min(par.Workers(opts.Threads), 64)*2*dimacsPiece) {
		// Unlike io.ReadFull, this tells a stream that was cut from one that has ended.
		buffer := bytes.NewBuffer(slices.Grow(text, size+bytes.MinRead))
		n, err := buffer.ReadFrom(io.LimitReader(r, int64(size)))
		if err != nil {
			return DIMACS{}, err
		}
		text, last = buffer.Bytes(), n < int64(size)
		end := bytes.LastIndexByte(text, '\n') + 1
		if last || len(text)-end > maxDIMACSLine {
			end = len(text)
		}
		before := d.lines
		if err := d.parseBatch(ctx, text[:end], opts.Threads); err != nil {
			return DIMACS{}, err
		}
		meter.Add(d.lines - before)
		text = text[:copy(text, text[end:])]
	}
	return d.finish(ctx, opts)
}

type dimacsReader struct {
	builder               csr.Builder
	terminal              [2]uint32 // the source and the sink
	supply, demand        []float64
	direct                float64
	lines, arcs, declared int64
}

// dimacsLines is what some lines hold, up to the first that is wrong.
type dimacsLines struct {
	lines, arcs int64
	err         error
	ends        [][2]uint32 // of the arcs between other nodes than the terminals
	capacities  []float64
	outer       []terminalArc
}

// terminalArc leaves the source or enters the sink.
type terminalArc struct {
	from, to uint32
	capacity float64
}

// parseBatch takes whole lines: one at a time while they may change d, and in
// parallel once the source and the sink are known.
func (d *dimacsReader) parseBatch(ctx context.Context, text []byte, threads int) error {
	cut := func(least int) (piece []byte) {
		end := min(least, len(text))
		rest, _, _ := bytes.Cut(text[end:], []byte{'\n'})
		end = min(end+len(rest)+1, len(text))
		piece, text = text[:end], text[end:]
		return piece
	}
	for len(text) > 0 && slices.Contains(d.terminal[:], unnamed) {
		if err := d.take(d.parseLines(cut(0))); err != nil {
			return err
		}
	}
	var pieces [][]byte
	for len(text) > 0 {
		pieces = append(pieces, cut(dimacsPiece))
	}
	parsed := make([]*dimacsLines, len(pieces))
	err := par.Run(ctx, threads, len(pieces), func(_, i int) { parsed[i] = d.parseLines(pieces[i]) })
	for i := 0; i < len(parsed) && err == nil; i++ {
		err = d.take(parsed[i])
	}
	return err
}

func (d *dimacsReader) parseLines(text []byte) *dimacsLines {
	l := new(dimacsLines)
	for line := range bytes.Lines(text) {
		l.lines++
		if len(line) > maxDIMACSLine {
			l.err = errLongLine
		} else {
			l.err = d.parse(bytes.TrimPrefix(bytes.TrimRight(line, "\r\n"), []byte("\ufeff")), l)
		}
		if l.err != nil {
			break
		}
	}
	return l
}

var errLongLine = errors.New("is longer than 64 KiB, so this is not a DIMACS file")

// take adds the next lines. The terminals' arcs are summed in the order of the file.
func (d *dimacsReader) take(l *dimacsLines) error {
	d.lines, d.arcs = d.lines+l.lines, d.arcs+l.arcs
	switch {
	case errors.Is(l.err, errLongLine):
		return fmt.Errorf("line %d %w", d.lines, l.err)
	case l.err != nil:
		return fmt.Errorf("line %d: %w", d.lines, l.err)
	}
	for _, a := range l.outer {
		switch {
		case a.from != d.terminal[0]:
			d.demand[a.from] += a.capacity
		case a.to != d.terminal[1]:
			d.supply[a.to] += a.capacity
		default:
			d.direct += a.capacity
		}
	}
	return d.builder.AddAll(l.ends, l.capacities)
}

func (d *dimacsReader) parse(line []byte, into *dimacsLines) error {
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
		return d.parseArc(fields[1], fields[2], fields[3], into)
	}
	return fmt.Errorf("found %.40q; write \"n ID s\", \"n ID t\" or \"a FROM TO CAPACITY\"", line)
}

func (d *dimacsReader) parseSize(nodes, arcs []byte) error {
	n, err := strconv.ParseInt(string(nodes), 10, 64)
	if err != nil || n < 2 || n > network.MaxNodes {
		return fmt.Errorf("the number of nodes is %.40q; it must be from 2 to %d", nodes, network.MaxNodes)
	}
	d.declared, err = strconv.ParseInt(string(arcs), 10, 64)
	if err != nil || d.declared < 0 {
		return fmt.Errorf("the number of arcs is %.40q; it must be a whole number", arcs)
	}
	if err := mem.Check(fmt.Sprintf("a network of %d nodes", n), 128*n); err != nil {
		return err
	}
	d.builder.Names = csr.SequentialNames(1, int(n))
	d.supply, d.demand = mem.Make[float64](int(n)), mem.Make[float64](int(n))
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
	case d.terminal[which] != unnamed:
		return errors.New("this is a second source or sink; name one of each")
	case d.terminal[1-which] == u:
		return errors.New("the source and the sink are the same node; name two")
	}
	d.terminal[which] = u
	return nil
}

func (d *dimacsReader) parseArc(fromField, toField, capacityField []byte, into *dimacsLines) error {
	source, sink := d.terminal[0], d.terminal[1]
	if source == unnamed || sink == unnamed {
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
	into.arcs++
	switch {
	case to == source || from == sink: // no cut counts it
	case from == source || to == sink:
		into.outer = append(into.outer, terminalArc{from, to, capacity})
	default:
		into.ends, into.capacities = append(into.ends, [2]uint32{from, to}), append(into.capacities, capacity)
	}
	return nil
}

var errNoTerminals = errors.New("the source and the sink are not both named; put \"n ID s\" and \"n ID t\" before the arcs")

func (d *dimacsReader) finish(ctx context.Context, opts Options) (DIMACS, error) {
	switch {
	case d.declared < 0:
		return DIMACS{}, errors.New("there is no line \"p max NODES ARCS\"; give a DIMACS maximum-flow file")
	case d.terminal[0] == unnamed || d.terminal[1] == unnamed:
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
	places := fixed.Decimals(y, fixed.Decimals(x, 0))
	if x == 0 || y == 0 || places > fixed.MaxDecimals {
		return x - y
	}
	power := math.Pow10(places)
	return (math.Round(x*power) - math.Round(y*power)) / power
}
