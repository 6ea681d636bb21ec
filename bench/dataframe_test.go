package bench

import "testing"

// BenchmarkDataFrame times the Python package beside igraph, from a DataFrame of ten million
// links to every node's PageRank. The nodes are called by numbers, and then by host names.
func BenchmarkDataFrame(b *testing.B) {
	python, found := findPython(b, "igraph, linkwinnow")
	if !found {
		b.Skip("it needs igraph and our Python package")
	}
	eachWorkload(b, []workload{crawl3m}, func(b *testing.B, w workload) {
		for _, kind := range []string{"numbers", "names"} {
			b.Run(kind, func(b *testing.B) {
				run := execute(b, python, "testdata/dataframe.py", w.text(b), kind)
				if distance := run.number(b, `distance: (\S+)`); !(distance < 1e-6) {
					b.Fatalf("the scores are %v from igraph's", distance)
				}
				ours := run.number(b, `ours: (\S+)`)
				reportSeconds(b, ours)
				reportBeside(b, "igraph", ours, run.number(b, `theirs: (\S+)`))
			})
		}
	})
}
