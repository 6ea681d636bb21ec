package mem

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// Size is a number of bytes that people read and type. It is a flag value.
type Size int64

// unitLetters are the prefixes of the units, in rising order.
const unitLetters = "KMGTPE"

// String returns the size in binary units, such as "1.5 GiB".
func (s Size) String() string {
	if s < 1024 {
		return fmt.Sprintf("%d B", int64(s))
	}
	value, unit := float64(s)/1024, 0
	for ; value >= 1024; unit++ {
		value /= 1024
	}
	return fmt.Sprintf("%s %ciB", strings.TrimSuffix(strconv.FormatFloat(value, 'f', 1, 64), ".0"), unitLetters[unit])
}

// Set parses a size such as "4GiB", "512m" or "1.5 GB". G and GiB count in
// powers of 1024, and GB in powers of 1000.
func (s *Size) Set(text string) error {
	number := strings.TrimRightFunc(text, unicode.IsLetter)
	value, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	value *= unitBytes(strings.ToUpper(text[len(number):]))
	if err != nil || !(value >= 1 && value < math.MaxInt64) {
		return fmt.Errorf("%q is not a size; write one like 512MiB or 4GiB", text)
	}
	*s = Size(value)
	return nil
}

// Type names the value in a command's help.
func (*Size) Type() string { return "size" }

// unitBytes returns the bytes in a unit, or 0 if there is no such unit.
func unitBytes(unit string) float64 {
	if unit == "" || unit == "B" {
		return 1
	}
	power := strings.IndexByte(unitLetters, unit[0]) + 1
	if power == 0 {
		return 0
	}
	base := map[string]float64{"": 1024, "I": 1024, "IB": 1024, "B": 1000}[unit[1:]]
	return math.Pow(base, float64(power))
}
