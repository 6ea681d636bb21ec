package csr

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"slices"

	"github.com/klauspost/compress/zstd"
)

// Magic is how a .csrz file begins. The format is specified in docs/csrz.md: a
// header, blocks of rows, blocks of names, an index of the blocks, and a trailer.
const Magic = "\x89CSRZ\r\n\x1a"

const (
	version  = 1
	endMagic = "ZRSC"

	headerSize    = 12 // Magic and the version
	entrySize     = 24
	trailerSize   = 28
	uncheckedSize = 8 // the end of the trailer, which its checksum cannot cover

	// maxExpansion bounds what a block may claim for each byte that it takes in
	// the file: nodes plus items, and bytes of streams. Blocks that compress
	// better are padded, so a small file cannot ask for a large allocation.
	maxExpansion = 64
)

// ErrDamaged is wrapped by the errors that report a truncated or altered .csrz file.
var ErrDamaged = errors.New("the .csrz file is damaged")

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksum(p []byte) uint32 { return crc32.Checksum(p, castagnoli) }

// entry describes one block in the index.
type entry struct {
	Size     uint64 // in the file
	Items    uint64 // arcs, or bytes of names
	Nodes    uint32
	Checksum uint32
}

// traits are the bits that tell what kinds of arcs a file has.
type traits uint16

const (
	hasWeights traits = 1 << iota
	hasSelfLoops
	allTraits = hasWeights | hasSelfLoops
)

// scannedRow is the length up to which a row is scanned rather than halved.
const scannedRow = 32

// traitsOf returns the traits of rows that belong to the nodes from first on.
// Their offsets need not start at 0.
func traitsOf(rows Adjacency, first uint32) (t traits) {
	if rows.Weights != nil && !allOnes(rows.Weights[rows.Offsets[0]:rows.Offsets[rows.Nodes()]]) {
		t = hasWeights
	}
	for u := range uint32(rows.Nodes()) {
		row := rows.Row(u)
		for len(row) > scannedRow {
			if half := len(row) / 2; row[half] <= first+u {
				row = row[half:]
			} else {
				row = row[:half]
			}
		}
		if slices.Contains(row, first+u) {
			return t | hasSelfLoops
		}
	}
	return t
}

// trailer ends the file.
type trailer struct {
	FirstName  uint64 // of consecutive names
	RowBlocks  uint32
	NameBlocks uint32
	Traits     traits
	NameForm   nameForm
	Checksum   uint32 // of the header, the index and the fields above
	End        [len(endMagic)]byte
}

func header() []byte { return binary.LittleEndian.AppendUint32([]byte(Magic), version) }

// indexChecksum returns the checksum for the index and trailer in tail.
func indexChecksum(tail []byte) uint32 {
	return crc32.Update(checksum(header()), castagnoli, tail[:len(tail)-uncheckedSize])
}

// packer turns streams into a block. It belongs to one worker.
type packer struct {
	zstd         *zstd.Encoder
	block, frame []byte
}

func newPacker(compact bool) (*packer, error) {
	level := zstd.SpeedFastest
	if compact {
		level = zstd.SpeedBestCompression
	}
	encoder, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(level), zstd.WithEncoderConcurrency(1),
		zstd.WithEncoderCRC(false), zstd.WithAllLitEntropyCompression(true), zstd.WithWindowSize(1<<20))
	return &packer{zstd: encoder}, err
}

// pack leaves the block in p.block and returns its entry.
func (p *packer) pack(nodes int, items int64, streams ...[]byte) entry {
	p.block = p.block[:0]
	unpacked := int64(0)
	for _, stream := range streams {
		p.block = binary.AppendUvarint(p.block, uint64(len(stream)))
		if len(stream) > 0 {
			p.frame = p.zstd.EncodeAll(stream, p.frame[:0])
			p.block = append(binary.AppendUvarint(p.block, uint64(len(p.frame))), p.frame...)
			unpacked += int64(len(stream))
		}
	}
	least := (max(int64(nodes)+items, unpacked) + maxExpansion - 1) / maxExpansion
	p.block = append(p.block, make([]byte, max(int(least)-len(p.block), 0))...)
	return entry{Size: uint64(len(p.block)), Items: uint64(items), Nodes: uint32(nodes), Checksum: checksum(p.block)}
}

// unpacker is the inverse of packer.
type unpacker struct {
	zstd    *zstd.Decoder
	block   []byte
	streams [rowStreams][]byte
}

func newUnpacker() (*unpacker, error) {
	decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true))
	return &unpacker{zstd: decoder}, err
}

// unpack splits u.block into the first count of u.streams.
func (u *unpacker) unpack(count int) (ok bool) {
	rest := u.block
	allowance := maxExpansion * uint64(len(u.block))
	for i := range count {
		size, ok := takeUvarint(&rest)
		if !ok || size > allowance {
			return false
		}
		allowance -= size
		u.streams[i] = resize(u.streams[i], int(size))
		if size == 0 {
			continue
		}
		packed, ok := takeUvarint(&rest)
		if !ok || packed > uint64(len(rest)) {
			return false
		}
		stream, err := u.zstd.DecodeAll(rest[:packed], u.streams[i][:0])
		if err != nil || uint64(len(stream)) != size {
			return false
		}
		u.streams[i] = stream
		rest = rest[packed:]
	}
	return true
}
