package tabular

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/linkwinnow/linkwinnow/internal/input/stream"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
)

// encryptedMagic starts and ends a Parquet file whose footer is encrypted.
const encryptedMagic = "PARE"

// IsParquet tells a Parquet file by its first bytes. It looks
// past the magic, which could start a line of text, for a byte that text lacks.
func IsParquet(head []byte) bool {
	return (bytes.HasPrefix(head, []byte("PAR1")) || bytes.HasPrefix(head, []byte(encryptedMagic))) &&
		bytes.ContainsAny(head[:min(len(head), 16)], "\x00\x15\x19")
}

// parquetParts presents each row group of a Parquet file as a file of
// tab-separated text with a header, so that one set of rules reads all tables.
// A list is written as Python prints one, or else left empty.
func parquetParts(file *stream.File, withLists bool) (parts []func() (File, error), err error) {
	content, err := file.Random()
	if err != nil {
		return nil, err
	}
	defer nameParquetError(file.Name, &err)
	if err := checkFooter(content); err != nil {
		return nil, err
	}
	f, err := parquet.OpenFile(content, content.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, err
	}
	if err := checkCodecs(f); err != nil {
		return nil, err
	}
	var header []byte
	var columns []parquetColumn
	// The library's own schema forgets which columns are of 16-bit floats.
	leaves := slices.DeleteFunc(slices.Clone(f.Metadata().Schema), func(e format.SchemaElement) bool { return !e.Type.Valid })
	for i, path := range f.Schema().Columns() {
		leaf, _ := f.Schema().Lookup(path...)
		column := parquetColumn{depth: leaf.MaxRepetitionLevel}
		if column.depth == 0 || withLists {
			column.write, path = cellWriterFor(leaf, &leaves[i]), withoutListLevels(f.Schema(), path)
		}
		header = append(appendQuoted(header, []byte(strings.Join(path, "."))), '\t')
		columns = append(columns, column)
	}
	if !slices.ContainsFunc(columns, func(c parquetColumn) bool { return c.write != nil }) {
		return nil, unreadable("has no column that is not a list; write one value in each cell")
	}
	header[len(header)-1] = '\n'
	groups := f.RowGroups()
	for i := range max(len(groups), 1) {
		parts = append(parts, func() (File, error) {
			rows := &parquetRows{name: file.Name, file: f, columns: columns, lines: bytes.NewBuffer(bytes.Clone(header))}
			if len(groups) > 1 {
				rows.name = fmt.Sprintf("%s (row group %d)", file.Name, i+1)
			}
			if len(groups) > 0 {
				rows.group = groups[i]
			}
			lines, err := text.NewReader(rows.name, bufio.NewReader(rows), "")
			return File{Reader: lines, Close: rows.close, Details: []string{"Parquet"}, typed: true}, err
		})
	}
	return parts, nil
}

// checkFooter keeps the length at the end of the file from dictating an allocation.
func checkFooter(content *io.SectionReader) error {
	var tail [8]byte
	switch _, err := content.ReadAt(tail[:], max(content.Size()-8, 0)); {
	case string(tail[4:]) == encryptedMagic:
		return unreadable("is encrypted; write it again without encryption")
	case err != nil || string(tail[4:]) != "PAR1" || int64(binary.LittleEndian.Uint32(tail[:])) > content.Size():
		return errors.New("its footer is missing")
	}
	return nil
}

// cellWriter appends a value that is not null.
type cellWriter func(dst []byte, v parquet.Value) []byte

func cellWriterFor(leaf parquet.LeafColumn, stored *format.SchemaElement) cellWriter {
	kind, logical := leaf.Node.Type().Kind(), leaf.Node.Type().LogicalType()
	if logical == nil {
		logical = new(format.LogicalType)
	}
	decimal, _ := logical.Value.(*format.DecimalType)
	integer, _ := logical.Value.(*format.IntType)
	_, isString := logical.Value.(*format.StringType)
	_, isUUID := logical.Value.(*format.UUIDType)
	_, isHalf := stored.LogicalType.Value.(*format.Float16Type)
	switch {
	case isHalf:
		return appendHalf
	case decimal != nil:
		return func(dst []byte, v parquet.Value) []byte { return appendDecimal(dst, v, decimal.Scale) }
	case integer != nil && !integer.IsSigned:
		return func(dst []byte, v parquet.Value) []byte {
			if kind == parquet.Int32 {
				return strconv.AppendUint(dst, uint64(v.Uint32()), 10)
			}
			return strconv.AppendUint(dst, v.Uint64(), 10)
		}
	case kind == parquet.Int32:
		return func(dst []byte, v parquet.Value) []byte { return strconv.AppendInt(dst, int64(v.Int32()), 10) }
	case kind == parquet.Int64:
		return func(dst []byte, v parquet.Value) []byte { return strconv.AppendInt(dst, v.Int64(), 10) }
	case kind == parquet.Float:
		return func(dst []byte, v parquet.Value) []byte {
			return strconv.AppendFloat(dst, float64(v.Float()), 'f', -1, 32)
		}
	case kind == parquet.Double:
		return func(dst []byte, v parquet.Value) []byte { return strconv.AppendFloat(dst, v.Double(), 'f', -1, 64) }
	case isString:
		return func(dst []byte, v parquet.Value) []byte { return appendQuoted(dst, v.ByteArray()) }
	case kind == parquet.ByteArray:
		return appendBytes
	case isUUID:
		return appendUUID
	case kind == parquet.Boolean:
		return func(dst []byte, v parquet.Value) []byte { return strconv.AppendBool(dst, v.Boolean()) }
	}
	return appendHex
}

// appendHalf writes an IEEE 754 number of 16 bits: a sign, 5 bits of exponent and 10 of fraction.
func appendHalf(dst []byte, v parquet.Value) []byte {
	bits := binary.LittleEndian.Uint16(v.ByteArray())
	exponent, fraction := int(bits>>10&31), float64(bits&1023)
	value := math.Ldexp(1024+fraction, exponent-25)
	switch {
	case exponent == 0:
		value = math.Ldexp(fraction, -24)
	case exponent == 31 && fraction == 0:
		value = math.Inf(1)
	case exponent == 31:
		value = math.NaN()
	}
	if bits>>15 != 0 {
		value = -value
	}
	return strconv.AppendFloat(dst, value, 'f', -1, 64)
}

func appendHex(dst []byte, v parquet.Value) []byte {
	return hex.AppendEncode(append(dst, "0x"...), v.Bytes())
}

// appendBytes keeps what could be text, as older writers do not mark their strings.
func appendBytes(dst []byte, v parquet.Value) []byte {
	if field := v.ByteArray(); utf8.Valid(field) && bytes.IndexByte(field, 0) < 0 {
		return appendQuoted(dst, field)
	}
	return appendHex(dst, v)
}

func appendUUID(dst []byte, v parquet.Value) []byte {
	b := v.ByteArray()
	return fmt.Appendf(dst, "%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
}

// appendDecimal writes a fixed-point number, stored as an integer or in big-endian two's complement.
func appendDecimal(dst []byte, v parquet.Value, scale int32) []byte {
	var unscaled big.Int
	switch v.Kind() {
	case parquet.Int32:
		unscaled.SetInt64(int64(v.Int32()))
	case parquet.Int64:
		unscaled.SetInt64(v.Int64())
	default:
		digits := v.ByteArray()
		unscaled.SetBytes(digits)
		if len(digits) > 0 && digits[0] >= 0x80 {
			unscaled.Sub(&unscaled, new(big.Int).Lsh(big.NewInt(1), uint(8*len(digits))))
		}
	}
	// A whole number may be an id, and must be spelled as one.
	var whole, fraction big.Int
	for ten := big.NewInt(10); scale > 0 && unscaled.Sign() != 0; scale-- {
		whole.QuoRem(&unscaled, ten, &fraction)
		if fraction.Sign() != 0 {
			break
		}
		unscaled.Set(&whole)
	}
	dst = unscaled.Append(dst, 10)
	if scale != 0 && unscaled.Sign() != 0 {
		dst = strconv.AppendInt(append(dst, 'e'), -int64(scale), 10)
	}
	return dst
}

func appendQuoted(dst, field []byte) []byte {
	if bytes.IndexByte(field, '"') >= 0 {
		field = bytes.ReplaceAll(field, []byte(`"`), []byte(`""`))
	}
	return append(append(append(dst, '"'), field...), '"')
}

// parquetRows is an io.Reader of one row group as lines.
type parquetRows struct {
	name    string
	file    *parquet.File
	columns []parquetColumn
	group   parquet.RowGroup // nil once it is exhausted
	rows    parquet.Rows
	read    int64
	batch   []parquet.Row
	lines   *bytes.Buffer
	err     error
}

func (p *parquetRows) Read(dst []byte) (int, error) {
	for p.lines.Len() == 0 && p.group != nil && p.err == nil {
		p.err = p.decode()
	}
	if p.err != nil {
		return 0, p.err
	}
	return p.lines.Read(dst)
}

func (p *parquetRows) decode() (err error) {
	defer nameParquetError(p.name, &err)
	if p.rows == nil {
		p.rows, p.batch = p.group.Rows(), make([]parquet.Row, 1024)
	}
	n, err := p.rows.ReadRows(p.batch)
	p.lines.Reset()
	for _, row := range p.batch[:n] {
		line := p.lines.AvailableBuffer()
		for len(row) > 0 {
			length := 1
			for length < len(row) && row[length].RepetitionLevel() > 0 {
				length++
			}
			line = append(p.columns[row[0].Column()].appendCell(line, row[:length]), '\t')
			row = row[length:]
		}
		line[len(line)-1] = '\n'
		p.lines.Write(line)
	}
	p.read += int64(n)
	if errors.Is(err, io.EOF) || err == nil && n == 0 {
		if p.read != p.group.NumRows() {
			return fmt.Errorf("it has %d of %d rows", p.read, p.group.NumRows())
		}
		p.group, err = nil, nil
	}
	if err != nil {
		return explainPage(p.file, err)
	}
	return nil
}

func (p *parquetRows) close() {
	if p.rows != nil {
		p.rows.Close()
	}
}
