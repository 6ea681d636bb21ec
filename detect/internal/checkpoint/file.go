package checkpoint

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/krylov"
)

// A file is the line in magic, a header as one line of JSON, a little-endian
// float64 for each node of the whole graph, and the CRC-32C of all that. A record has its
// bytes in place of the numbers.
const magic = "linkwinnow checkpoint 1\n"

const (
	maxHeader   = 1 << 12
	chunkScores = 1 << 13
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// header says what run the scores belong to, and how far it got.
type header struct {
	Run        []Setting `json:"run"`
	Iterations int       `json:"iterations"`
	// Outcome is set if the scores are those that the solver returned.
	Outcome *outcome `json:"outcome,omitempty"`
	// RecordBytes is the length of a record.
	RecordBytes int `json:"record_bytes,omitempty"`
}

type outcome struct {
	Status     krylov.Status `json:"status"`
	ErrorBound float64       `json:"error_bound"`
}

// encoder writes a file.
type encoder struct {
	w     io.Writer
	crc   uint32
	chunk []byte
}

func (e *encoder) write(p []byte) error {
	e.crc = crc32.Update(e.crc, castagnoli, p)
	_, err := e.w.Write(p)
	return err
}

func (e *encoder) header(h header) error {
	line, err := json.Marshal(h)
	if err != nil {
		return err
	}
	return e.write(slices.Concat([]byte(magic), line, []byte("\n")))
}

func (e *encoder) scores(scores []float64) error {
	for chunk := range slices.Chunk(scores, chunkScores) {
		e.chunk = e.chunk[:0]
		for _, x := range chunk {
			e.chunk = binary.LittleEndian.AppendUint64(e.chunk, math.Float64bits(x))
		}
		if err := e.write(e.chunk); err != nil {
			return err
		}
	}
	return nil
}

func (e *encoder) finish() error { return e.write(binary.LittleEndian.AppendUint32(nil, e.crc)) }

// decoder reads a file.
type decoder struct {
	path string
	r    *bufio.Reader
	crc  uint32
}

func newDecoder(path string, r io.Reader) *decoder {
	return &decoder{path: path, r: bufio.NewReaderSize(r, maxHeader)}
}

func (d *decoder) damaged() error {
	return fmt.Errorf("the checkpoint %s is damaged or of another version; remove it to start afresh", d.path)
}

func (d *decoder) read(p []byte) error {
	_, err := io.ReadFull(d.r, p)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return d.damaged()
	}
	d.crc = crc32.Update(d.crc, castagnoli, p)
	return err
}

// header returns the header's line, which decodes to a header.
func (d *decoder) header() ([]byte, error) {
	first := make([]byte, len(magic))
	if err := d.read(first); err != nil {
		return nil, err
	}
	line, err := d.r.ReadSlice('\n')
	if err != nil || string(first) != magic || json.Unmarshal(line, new(header)) != nil {
		return nil, d.damaged()
	}
	d.crc = crc32.Update(d.crc, castagnoli, line)
	return slices.Clone(line), nil
}

func (d *decoder) scores(n int) ([]float64, error) {
	scores, buffer := make([]float64, n), make([]byte, 8*chunkScores)
	for chunk := range slices.Chunk(scores, chunkScores) {
		if err := d.read(buffer[:8*len(chunk)]); err != nil {
			return nil, err
		}
		for i := range chunk {
			chunk[i] = math.Float64frombits(binary.LittleEndian.Uint64(buffer[8*i:]))
		}
	}
	return scores, nil
}

func (d *decoder) finish() error {
	want, stored := d.crc, make([]byte, crc32.Size)
	if err := d.read(stored); err != nil {
		return err
	}
	if _, err := d.r.Peek(1); !errors.Is(err, io.EOF) || binary.LittleEndian.Uint32(stored) != want {
		return d.damaged()
	}
	return nil
}
