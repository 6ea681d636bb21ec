package tabular

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// unreadable is the error for a sound Parquet file that uses something which is
// not read here. It completes "the file ...".
type unreadable string

func (u unreadable) Error() string { return string(u) }

// nameParquetError names the file in an error, or in a panic of the decoder, which trusts its input.
func nameParquetError(name string, err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%v", cause)
	}
	if sound, ok := (*err).(unreadable); ok { //nolint:errorlint // It is never wrapped.
		*err = fmt.Errorf("%s %w", name, sound)
	} else if *err != nil {
		*err = fmt.Errorf("%s is damaged, cut short or not plain Parquet (%s); fetch or write it again", name, (*err).Error())
	}
}

// checkCodecs refuses the kinds of compression that the decoder lacks.
func checkCodecs(f *parquet.File) error {
	for _, group := range f.Metadata().RowGroups {
		for _, column := range group.Columns {
			if codec := column.MetaData.Codec; codec == format.LZO || codec == format.Lz4 {
				return unreadable(fmt.Sprintf("is compressed with %v, which cannot be read; write it again with Snappy or zstd", codec))
			}
		}
	}
	return nil
}

// explainPage looks for a harmless cause of an error in decoding. Spark and
// parquet-java write a version 2 page of nulls as no compressed bytes at all, which
// the decoder takes for corrupt.
func explainPage(f *parquet.File, err error) error {
	if !strings.Contains(err.Error(), "data page v2") {
		return err
	}
	for _, group := range f.Metadata().RowGroups {
		for _, column := range group.Columns {
			if hasEmptyPage(f, column.MetaData) {
				return unreadable(fmt.Sprintf("has an empty version 2 data page in column %q, which cannot be read; write it again without that column, or with version 1 pages",
					strings.Join(column.MetaData.PathInSchema, ".")))
			}
		}
	}
	return err
}

func hasEmptyPage(file io.ReaderAt, chunk format.ColumnMetaData) bool {
	start := chunk.DataPageOffset
	if chunk.DictionaryPageOffset > 0 {
		start = chunk.DictionaryPageOffset
	}
	pages := bufio.NewReader(io.NewSectionReader(file, start, chunk.TotalCompressedSize))
	headers := thrift.NewDecoder(new(thrift.CompactProtocol).NewReader(pages))
	for {
		var header format.PageHeader
		if headers.Decode(&header) != nil {
			return false
		}
		if v2 := header.DataPageHeaderV2; v2.Valid && v2.V.NumNulls == v2.V.NumValues &&
			header.CompressedPageSize == v2.V.DefinitionLevelsByteLength+v2.V.RepetitionLevelsByteLength {
			return true
		}
		if _, err := pages.Discard(int(header.CompressedPageSize)); err != nil {
			return false
		}
	}
}
