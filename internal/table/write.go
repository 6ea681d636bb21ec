package table

import (
	"bytes"
	"cmp"
	"context"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/linkwinnow/linkwinnow/internal/atomicfile"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/progress"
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
	return atomicfile.Write(path, func(w io.Writer) error { return Write(ctx, w, format, t, opts) })
}

// Write writes t to w.
func Write(ctx context.Context, w io.Writer, format Format, t Table, opts Options) error {
	meter := progress.Start(opts.Progress, "writing", int64(t.Count()))
	if format.Layout == Parquet {
		return writeParquet(ctx, w, format.Compression, t, opts.Threads, meter)
	}
	lines := newLineFormat(format, t.Columns)
	blocks := make([]block, par.Workers(opts.Threads))
	produce := func(worker, task int) error {
		text := blocks[worker].text[:0]
		if task == 0 {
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
	return par.Ordered(ctx, opts.Threads, max((t.Count()+blockRows-1)/blockRows, 1), produce, consume)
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
		if _, err = b.gzip.Write(text); err == nil {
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
		if compressor, err = zstd.NewWriter(w); err != nil {
			return err
		}
	}
	return cmp.Or(fill(compressor), compressor.Close())
}
