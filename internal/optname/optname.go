// Package optname spells the options that the libraries' errors, warnings and reports
// mention. In a Go program a message names the field to set, and in the command it names
// the flag.
//
// A Name is an argument of a message's format, and finished messages are never rewritten.
// So the user's own text in them, such as a node called "--fold", stays as it is.
package optname

import (
	"strconv"
	"strings"
	"sync/atomic"
)

var usesFlags atomic.Bool

// UseFlags makes all later messages of the process name flags. A program whose
// users give flags calls it once, before it does any work.
func UseFlags() { usesFlags.Store(true) }

// Name holds the two spellings of an option, or of an option with a value.
type Name struct {
	// Go starts with a package, to which the names after it belong unless they have their own.
	Go string
	// Flag is what one types on the command line.
	Flag string
}

// String returns the spelling in use. Call it when a message is made, and not
// to initialise a package's variable, which happens before UseFlags.
func (n Name) String() string {
	if usesFlags.Load() {
		return n.Flag
	}
	return n.Go
}

// With spells an option of type string with a value, or with a choice of values.
func (n Name) With(choices ...string) string {
	phrase, spell := n.Go+" = ", strconv.Quote
	if usesFlags.Load() {
		phrase, spell = n.Flag+" ", func(value string) string { return value }
	}
	for i, choice := range choices {
		switch {
		case i == 0:
		case i == len(choices)-1:
			phrase += " or "
		default:
			phrase += ", "
		}
		phrase += spell(choice)
	}
	return phrase
}

// WithColumns spells Columns with a value. The caller escapes the columns' names.
func WithColumns(columns ...string) string {
	if usesFlags.Load() {
		return Columns.Flag + " " + strings.Join(columns, ",")
	}
	return Columns.Go + ` = []string{"` + strings.Join(columns, `", "`) + `"}`
}
