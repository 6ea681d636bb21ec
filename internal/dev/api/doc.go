// Package api holds the tests of the module as a whole: that the names of the released manual
// stay, that the manual's code runs, and that imports run one way. The file command.txt lists
// the released verbs, flags, columns and summary keys, for a test of the command.
package api
