package formats

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats/internal/bv"
	"github.com/linkwinnow/linkwinnow/csr/formats/internal/ids"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/stream"
	"github.com/linkwinnow/linkwinnow/internal/input/tabular"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// readWebGraph reads a graph in the BV format. Each list may copy from those
// before it, so one goroutine decodes them all.
func (r *reading) readWebGraph(ctx context.Context, graph, properties *stream.File) error {
	if properties == nil {
		return fmt.Errorf("%s has no .properties file beside it, which WebGraph needs", graph.Name)
	}
	values, err := readProperties(properties)
	if err != nil {
		return err
	}
	params, err := bv.ParseParams(values)
	if err == nil {
		err = r.checkNodes(params.Nodes)
	}
	if err == nil && r.into.Memory == 0 {
		err = mem.Check("a graph of "+strconv.FormatUint(params.Arcs, 10)+" arcs", 8*int64(min(params.Arcs, 1<<59)))
	}
	if err != nil {
		return fmt.Errorf("%s: %w", properties.Name, err)
	}
	stream, err := graph.Open()
	if err != nil {
		return err
	}
	defer stream.Close()
	r.report.Details = append(r.report.Details, stream.Compression...)
	if err := r.declare(ctx, csr.SequentialNames(0, int(params.Nodes))); err != nil {
		return err
	}
	decoder, arcs := bv.NewDecoder(stream, params), ids.Arcs{}
	for u := range uint32(params.Nodes) {
		targets, err := decoder.Next()
		if errors.Is(err, bv.ErrMalformed) {
			return fmt.Errorf("%s: at node %d, %w; check that it is whole and belongs with %s", graph.Name, u, err, properties.Name)
		}
		if err != nil {
			return err
		}
		for _, v := range targets {
			if len(arcs.Ends) == cap(arcs.Ends) {
				if err := cmp.Or(ctx.Err(), r.deliver(arcs, false)); err != nil {
					return err
				}
				arcs.Ends = make([][2]uint32, 0, min(params.Arcs, batchArcs))
			}
			arcs.Ends = append(arcs.Ends, [2]uint32{u, v})
		}
	}
	if missing := decoder.Missing(); missing > 0 {
		return fmt.Errorf("%s has %s fewer than %s says; check that the two belong together", graph.Name, human.Plural(int64(missing), "arc"), properties.Name)
	}
	return r.deliver(arcs, false)
}

// readProperties reads the lines "key=value" of a Java properties file.
func readProperties(file *stream.File) (map[string]string, error) {
	const most = 1000
	lines, err := tabular.OpenText(file, "")
	if err != nil {
		return nil, err
	}
	defer lines.Close()
	values := map[string]string{}
	for lines.Lines() < most {
		line, err := nextLine(lines.Reader, "#!")
		if errors.Is(err, io.EOF) {
			return values, nil
		}
		if err != nil {
			return nil, err
		}
		if i := strings.IndexAny(string(line), "=:"); i >= 0 {
			values[strings.ToLower(strings.TrimSpace(string(line[:i])))] = strings.TrimSpace(string(line[i+1:]))
		}
	}
	return nil, fmt.Errorf("%s has more than %d lines, too many for WebGraph's properties", file.Name, most)
}
