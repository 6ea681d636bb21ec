// Package markdown prints the tables of the benchmarks.
package markdown

import (
	"fmt"
	"strings"
)

// PrintHeader starts a Markdown table on standard output, ready for BENCHMARKS.md.
func PrintHeader(title string, columns ...string) {
	fmt.Printf("\n%s\n\n", title)
	PrintRow(columns...)
	fmt.Println(strings.Repeat("|---", len(columns)) + "|")
}

// PrintRow adds a row to the table.
func PrintRow(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }
