package detect_test

import (
	"bytes"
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

// A model that was fitted to one crawl scores the next.
func ExampleReadModel() {
	ctx := context.Background()
	crawl := func(seed uint64) generate.LabelledGraph {
		web, err := generate.Web{Hosts: 1000, Leaks: 1, Lures: 5, Labelled: 0.3, Seed: seed}.Build(ctx, csr.Options{})
		if err != nil {
			log.Fatal(err)
		}
		return web
	}
	first, next := crawl(1), crawl(2)
	result, err := detect.Scan(ctx, detect.Problem{Graph: first.Graph, Labels: first.Labels}, detect.Options{})
	if err != nil {
		log.Fatal(err)
	}
	var file bytes.Buffer
	if err := result.Model.Write(&file); err != nil {
		log.Fatal(err)
	}
	model, err := detect.ReadModel(&file)
	if err != nil {
		log.Fatal(err)
	}
	later, err := detect.Scan(ctx, detect.Problem{Graph: next.Graph, Labels: next.Labels}, detect.Options{Model: model})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("fitted to", model.Training().Basis, "and tested again:", later.Verdict)
	// Output: fitted to both classes and tested again: Useful
}

// The signals are a table to train another model on.
func ExampleSignals() {
	ctx := context.Background()
	web, err := generate.Web{Hosts: 500, Labelled: 0.3, Seed: 1}.Build(ctx, csr.Options{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := detect.Scan(ctx, detect.Problem{Graph: web.Graph, Labels: web.Labels}, detect.Options{})
	if err != nil {
		log.Fatal(err)
	}
	signals, err := detect.Signals(ctx, result, detect.SignalOptions{})
	if err != nil {
		log.Fatal(err)
	}
	rows, err := signals.Rows(ctx, 0, 100) // of the first 100 nodes
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(rows)/len(signals.Names), "rows, starting with", signals.Names[0])
	// Output: 100 rows, starting with trustrank
}
