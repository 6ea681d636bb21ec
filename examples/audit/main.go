// Audit builds a small graph in memory, scans it, and writes report.html and disavow.txt.
package main

import (
	"bytes"
	"context"
	"errors"
	"log"
	"math"
	"os"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/blocklist"
	"github.com/linkwinnow/linkwinnow/detect/report"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	b := csr.Builder{Names: csr.TextNames([]string{"news.example", "wiki.example", "casino.example", "booster.example"})}
	b.Add(0, 1)
	b.Add(3, 2)
	g := must(b.Build(context.Background(), csr.Options{}))
	labels := []float64{0, math.NaN(), 1, math.NaN()} // good, unknown, spam, unknown
	result := must(detect.Scan(context.Background(), detect.Problem{Graph: g, Labels: labels}, detect.Options{}))
	list := must(blocklist.Make(g.Names(), result.Suspects(0.5), blocklist.Options{Format: blocklist.Disavow, Labels: labels}))
	var page bytes.Buffer
	err := must(report.New(g, result, 0.5)).WriteHTML(&page, report.Options{Source: "four sites"})
	if err := errors.Join(err, os.WriteFile("report.html", page.Bytes(), 0o666), os.WriteFile("disavow.txt", list.Text, 0o666)); err != nil {
		log.Fatal(err)
	}
}
