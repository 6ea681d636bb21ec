package detect_test

import (
	"context"
	"fmt"
	"log"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/csr/generate"
	"github.com/linkwinnow/linkwinnow/detect"
)

// Without labels, the suspects are the nodes whose links are unusual for the graph. Here a
// tenth of the hosts are planted in farms.
func ExampleScan() {
	ctx := context.Background()
	web, err := generate.Web{Hosts: 2000, Leaks: 1, Lures: 5, Seed: 1}.Build(ctx, csr.Options{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := detect.Scan(ctx, detect.Problem{Graph: web.Graph}, detect.Options{})
	if err != nil {
		log.Fatal(err)
	}
	suspects, planted := result.Suspects(0.5), 0.0
	for _, u := range suspects {
		planted += web.Truth[u]
	}
	fmt.Println("nine in ten suspects are planted:", planted > 0.9*float64(len(suspects)))
	// Output: nine in ten suspects are planted: true
}

// With labels, the scores are probabilities and come with a validation.
func ExampleScan_labels() {
	ctx := context.Background()
	g, _, err := formats.Read(ctx, []string{"../examples/links.tsv"}, formats.Options{})
	if err != nil {
		log.Fatal(err)
	}
	labels, err := formats.ReadValues(ctx, "../examples/labels.csv", g.Names(), formats.ValueOptions{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := detect.Scan(ctx, detect.Problem{Graph: g, Labels: labels.Value}, detect.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("held-out AUC %.1f\n", result.Validation.AUC)
	// Output: held-out AUC 1.0
}
