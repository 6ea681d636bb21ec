// Package option holds what the Options types of the public packages have in
// common: their defaults, the checks of their values, the names of their
// enumerations, and the Progress callback.
//
// The callback is always func(stage string, done, total int64). It may be nil,
// is never called from two goroutines at once, and gets a total of 0 when the
// amount of work is unknown.
package option
