package text

import (
	"fmt"
	"math"
	"testing"
	"time"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
	"pgregory.net/rapid"
)

func TestQuantities(t *testing.T) {
	for field, want := range map[string]string{
		"40%": "[0.4 0.4]", "1.2K": "[1200 NaN]", "1,5 M": "[NaN 1.5e+06]", "$1,200": "[1200 1.2]", "-123,456": "[-123456 -123.456]",
		"1 234,5 €": "[NaN 1234.5]", "(250)": "[-250 -250]", "-$3": "[-3 -3]", "<10": "[9.999999999999998 9.999999999999998]", "100+": "[100 100]",
		"0,123": "[NaN 0.123]", "1.1e3": "[1100 NaN]", "02/01/1970": "[2.6784e+06 86400]", "02.01.1970": "[86400 86400]",
		"": "", "AS1": "", "1,23,4": "", "(5": "", "10-100": "", "1.2.3": "", "10.0.0.1": "", "31/31/2020": "", "3 yr": "", "$": "",
	} {
		got := ""
		if q, ok := ParseQuantity([]byte(field)); ok {
			got = fmt.Sprint(q.Readings)
		}
		if got != want {
			t.Errorf("%q gives %q, want %q", field, got, want)
		}
	}
}

func TestNumbersOfManyLanguages(t *testing.T) {
	for tag, convention := range map[string]Convention{"en": DecimalPoint, "en-IN": DecimalPoint, "de-CH": DecimalPoint, "de": DecimalComma, "fr": DecimalComma, "sv": DecimalComma} {
		printer := message.NewPrinter(language.MustParse(tag))
		rapid.Check(t, func(t *rapid.T) {
			places := rapid.IntRange(0, 3).Draw(t, "places")
			want := float64(rapid.Int32().Draw(t, "digits")) / math.Pow10(places)
			field := printer.Sprintf(fmt.Sprintf("%%.%df", places), want)
			if q, ok := ParseQuantity([]byte(field)); !ok || q.Readings[convention] != want {
				t.Fatalf("%q in %s gives %v, want %v", field, tag, q.Readings, want)
			}
		})
	}
}

func TestDatesOfManyLayouts(t *testing.T) {
	for layout, order := range map[string]Convention{
		time.DateOnly: dayFirst, time.DateTime: dayFirst, time.RFC3339: dayFirst, time.RFC1123Z: dayFirst, "2006-01-02 15:04:05.000-07": dayFirst, "2006/1/2": dayFirst,
		"02/01/2006 15:04": dayFirst, "2.1.2006": dayFirst, "02-Jan-06": dayFirst, "2 January 2006": dayFirst, "Jan 2, 2006": dayFirst, "1/2/06 3:04 PM": monthFirst,
	} {
		rapid.Check(t, func(t *rapid.T) {
			field := time.Unix(rapid.Int64Range(0, math.MaxInt32).Draw(t, "seconds"), 0).In(time.FixedZone("", 7200)).Format(layout)
			want, err := time.Parse(layout, field)
			if q, ok := ParseQuantity([]byte(field)); err != nil || !ok || q.Readings[order] != float64(want.Unix()) {
				t.Fatalf("%q gives %v, want %v", field, q.Readings, want.Unix())
			}
		})
	}
}

func FuzzQuantity(f *testing.F) {
	for _, seed := range []string{"-1,234.5", "<$1.2K", "1 234,5 %", "1/2/24 3:04 PM", "2024-01-31T10:00:00+02:00", "1.234"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, field string) {
		q, ok := ParseQuantity([]byte(field))
		if value, _ := q.Value(); ok && math.IsNaN(value) {
			t.Fatalf("%q is a quantity without a value", field)
		}
		if want, plain := Float([]byte(field)); plain && !math.IsNaN(want) && (!ok || q.Readings[DecimalPoint] != want) {
			t.Fatalf("%q gives %v, want %v", field, q.Readings, want)
		}
	})
}
