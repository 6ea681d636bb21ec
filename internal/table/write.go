package table

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"iter"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/safefile"
)

// blockRows is the number of rows that a worker formats at a time.
const blockRows = 1 << 14

// Options are the settings of Write and WriteFile.
type Options struct {
	Threads  int
	Progress func(stage string, done, total int64)
}

// WriteFile writes t, whole or not at all, in the format that path names.
func WriteFile(ctx context.Context, path string, t Table, opts Options) error {
	format, err := FormatOf(path)
	if err != nil {
		return err
	}
	return safefile.Write(path, func(w io.Writer) error { return Write(ctx, w, format, t, opts) })
}

// Write writes t to w.
func Write(ctx context.Context, w io.Writer, format Format, t Table, opts Options) error {
	return WriteParts(ctx, w, format, t.Count(), t.Parts(), opts)
}

// Parts yields one table as consecutive pieces with the same columns. There is at
// least one, and an error ends them.
type Parts = iter.Seq2[Table, error]

// Parts returns t in one piece.
func (t Table) Parts() Parts { return func(yield func(Table, error) bool) { yield(t, nil) } }

// WriteParts is Write for a table of so many rows that is never in memory at once.
func WriteParts(ctx context.Context, w io.Writer, format Format, rows int, parts Parts, opts Options) error {
	meter := option.StartMeter(opts.Progress, "writing", int64(rows))
	if format.Layout == Parquet {
		return writeParquet(ctx, w, format.Compression, parts, opts.Threads, meter)
	}
	header := true
	for t, err := range parts {
		if err == nil {
			err = writeLines(ctx, w, format, t, header, opts.Threads, meter)
		}
		if err != nil {
			return err
		}
		header = false
	}
	return nil
}

func writeLines(ctx context.Context, w io.Writer, format Format, t Table, header bool, threads int, meter *option.Meter) error {
	lines := newLineFormat(format, t.Columns)
	blocks := make([]block, par.Workers(threads))
	produce := func(worker, task int) error {
		text := blocks[worker].text[:0]
		if task == 0 && header {
			text = append(text, lines.header...)
		}
		lo, hi := task*blockRows, min((task+1)*blockRows, t.Count())
		for row := lo; row < hi; row++ {
			text = lines.appendRow(text, t.Item(row))
		}
		meter.Add(int64(hi - lo))
		return blocks[worker].pack(text, format.Compression)
	}
	consume := func(worker, _ int) error {
		_, err := w.Write(blocks[worker].packed)
		return err
	}
	return par.Ordered(ctx, threads, max((t.Count()+blockRows-1)/blockRows, 1), produce, consume)
}

// block is one worker's buffers. Each block becomes a gzip member or a zstd
// frame of its own; decompressors read a run of them as one stream.
type block struct {
	text, packed []byte
	gzip         *gzip.Writer
	zstd         *zstd.Encoder
}

func (b *block) pack(text []byte, compression Compression) (err error) {
	b.text = text
	switch compression {
	case Plain:
		b.packed = text
	case Gzip:
		out := bytes.NewBuffer(b.packed[:0])
		if b.gzip == nil {
			b.gzip = gzip.NewWriter(out)
		}
		b.gzip.Reset(out)
		_, err = b.gzip.Write(text)
		if err == nil {
			err = b.gzip.Close()
		}
		b.packed = out.Bytes()
	case Zstd:
		if b.zstd == nil {
			b.zstd, err = zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithZeroFrames(true))
			if err != nil {
				return err
			}
		}
		b.packed = b.zstd.EncodeAll(text, b.packed[:0])
	}
	return err
}

// Stream compresses what fill writes, for output that is not a Table.
func (c Compression) Stream(w io.Writer, fill func(io.Writer) error) (err error) {
	var compressor io.WriteCloser
	switch c {
	case Plain:
		return fill(w)
	case Gzip:
		compressor = gzip.NewWriter(w)
	case Zstd:
		compressor, err = zstd.NewWriter(w)
		if err != nil {
			return err
		}
	}
	return cmp.Or(fill(compressor), compressor.Close())
}
