package text

import (
	"math"
	"strings"
	"time"

	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
)

// This file reads dates as exports and spreadsheets write them.

var (
	// dateParts splits a field into its day, its time of day, AM or PM, and its zone.
	dateParts  = lazyregexp.New(`^(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]*,? )?(.{6,20}?)(?:(?:T|,? )(\d\d?:\d\d(?::\d\d(?:\.\d+)?)?)\pZ?([AaPp][Mm])? ?(?:Z|UTC|GMT)? ?([-+]\d\d(?::?\d\d)?)?(?: UTC)?)?$`)
	yearFirst  = lazyregexp.New(`^\d{4}([-/]\d\d?|([-/.] ?\d\d?){2})$`)
	dottedDate = lazyregexp.New(`^(\d\d?\. ?\d\d?\. ?\d{4}|\d\d\.\d\d\.\d\d)$`)
	yearLast   = lazyregexp.New(`^(\d\d?[-/]){2}(\d\d){1,2}$`)
)

// The layouts are for a day whose parts are separated by single blanks.
var (
	yearFirstLayouts  = []string{"2006 1 2", "2006 1"}
	dayFirstLayouts   = []string{"2 1 2006", "2 1 06"}
	monthFirstLayouts = []string{"1 2 2006", "1 2 06"}
	monthNameLayouts  = []string{"2 Jan 2006", "Jan 2 2006", "2 January 2006", "January 2 2006", "2 Jan 06", "Jan 2 06", "Jan 2006", "January 2006"}
)

// parseDate reads a date, with or without a time of day, as seconds since 1970. Without a zone it is in UTC.
func parseDate(field string) (q Quantity, ok bool) {
	parts := dateParts.FindStringSubmatch(field)
	if parts == nil {
		return Quantity{}, false
	}
	day, clock, half, zone := parts[1], parts[2], strings.ToUpper(parts[3]), strings.Replace(parts[4], ":", "", 1)
	layouts := [2][]string{monthNameLayouts, monthNameLayouts}
	switch {
	case yearFirst.MatchString(day):
		layouts = [2][]string{yearFirstLayouts, yearFirstLayouts}
	case dottedDate.MatchString(day):
		layouts = [2][]string{dayFirstLayouts, dayFirstLayouts}
	case yearLast.MatchString(day):
		layouts = [2][]string{monthFirst: monthFirstLayouts, dayFirst: dayFirstLayouts}
	}
	day = strings.Join(strings.FieldsFunc(day, func(c rune) bool { return strings.ContainsRune("-/., ", c) }), " ")
	day = strings.Replace(day, "Sept ", "Sep ", 1)
	q.isDate = true
	for order := range q.Readings {
		q.Readings[order] = math.NaN()
		for _, layout := range layouts[order] {
			if t, err := time.Parse(layout+" "+clockLayout(clock, half, zone), day+" "+clock+half+zone); err == nil {
				q.Readings[order] = float64(t.Unix())
				break
			}
		}
	}
	return q, q.fits(monthFirst) || q.fits(dayFirst)
}

// clockLayout returns the layout of a time of day that has these parts, any of which may be empty.
func clockLayout(clock, half, zone string) string {
	if clock == "" {
		return ""
	}
	minutes := ":04"
	if strings.Count(clock, ":") == 2 {
		minutes = ":04:05"
	}
	if half != "" {
		return "3" + minutes + "PM" + "-0700"[:len(zone)]
	}
	return "15" + minutes + "-0700"[:len(zone)]
}
