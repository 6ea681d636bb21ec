package verbs

import (
	"context"
	"io"

	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/table"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// signalValuesPerPart is about how many numbers one part of the table of signals holds.
const signalValuesPerPart = 1 << 22

// writeSignals writes the table of signals, if the user asked for it.
func (v *scanVerb) writeSignals(ctx context.Context) error {
	if v.signalsPath == "" {
		return nil
	}
	format, err := table.FormatOf(v.signalsPath)
	if err != nil {
		return err
	}
	parts, err := signalParts(ctx, v.Job, v.result, v.graph.Names())
	if err != nil {
		return err
	}
	v.Digest.Fact("Wrote", "%s: the signals of %s, to train on", v.signalsPath, human.Plural(v.graph.Nodes(), "node"))
	return v.WriteFile(v.signalsPath, func(w io.Writer) error {
		return table.WriteParts(ctx, w, format, v.graph.Nodes(), parts, table.Options{Threads: v.Threads, Progress: v.Progress})
	})
}

// signalParts returns the table of every node's signals, in node order. The result must still have its evidence.
// Each part has memory of its own, and stays valid after the next is yielded. The parts can be gone
// through more than once, as long as ctx is not cancelled.
func signalParts(ctx context.Context, j *job.Job, result detect.Result, names *csr.Names) (table.Parts, error) {
	signals, err := detect.Signals(ctx, result, detect.SignalOptions{Threads: j.Threads, Progress: j.Progress})
	if err != nil {
		return nil, err
	}
	if signals.Status != krylov.Converged {
		j.NotConverged("a walk fell short of its tolerance (%v); the signals are approximate", signals.Status)
	}
	width := len(signals.Names)
	return func(yield func(table.Table, error) bool) {
		// A graph without nodes has one part, for the header.
		for first := 0; first < max(names.Len(), 1); first += signalValuesPerPart / width {
			count := min(signalValuesPerPart/width, names.Len()-first)
			rows, err := signals.Rows(ctx, uint32(first), count)
			if err != nil {
				yield(table.Table{}, err)
				return
			}
			columns := []table.Column{table.Text("node", func(dst []byte, i int) []byte { return names.Append(dst, uint32(first+i)) })}
			for place, name := range signals.Names {
				columns = append(columns, table.FloatFunc(name, func(i int) float64 { return rows[i*width+place] }))
			}
			if !yield(table.Table{Len: count, Columns: columns}, nil) {
				return
			}
		}
	}, nil
}
