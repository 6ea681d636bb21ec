package bench

import (
	"fmt"
	"strings"
)

// printHeader starts a Markdown table on standard output, ready for BENCHMARKS.md.
func printHeader(title string, columns ...string) {
	fmt.Printf("\n%s\n\n", title)
	printRow(columns...)
	fmt.Println(strings.Repeat("|---", len(columns)) + "|")
}

func printRow(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }
