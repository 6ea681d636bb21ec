package report_test

import (
	"context"
	"fmt"
	"io"
	"log"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/generate"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/report"
)

func Example() {
	ctx := context.Background()
	web, err := generate.Web{Hosts: 1000, Leaks: 0.5, Lures: 4, Labelled: 0.3, Seed: 1}.Build(ctx, csr.Options{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := detect.Scan(ctx, detect.Problem{Graph: web.Graph, Labels: web.Labels}, detect.Options{})
	if err != nil {
		log.Fatal(err)
	}
	found, err := report.New(web.Graph, result, 0.5)
	if err != nil {
		log.Fatal(err)
	}
	if err := found.WriteHTML(io.Discard, report.Options{Source: "an invented web"}); err != nil { // or to a file
		log.Fatal(err)
	}
	fmt.Println(found.Verdict())
	// Output: Strong
}
