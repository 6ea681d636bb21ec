package text

import (
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

func TestNumbersMatchStrconv(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		field := rapid.StringMatching(`[0-9]{0,9}\.?[0-9]{0,9}\.?|1844674407370955161[0-9]{1,2}`).Draw(t, "field")
		want, err := strconv.ParseFloat(field, 64)
		if got, ok := Float([]byte(field)); ok != (err == nil) || got != want {
			t.Errorf("Float gives %v, %v; want %v, %v", got, ok, want, err)
		}
		whole, err := strconv.ParseUint(field, 10, 64)
		plain := err == nil && strconv.FormatUint(whole, 10) == field
		if got, ok := Uint(field); ok != plain || ok && got != whole {
			t.Errorf("Uint gives %v, %v; want %v, %v", got, ok, whole, plain)
		}
	})
}
