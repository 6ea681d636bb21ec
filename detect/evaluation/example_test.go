package evaluation_test

import (
	"context"
	"fmt"
	"log"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/generate"
	"github.com/linkwinnow/linkwinnow/detect"
)

func Example() {
	web, err := generate.Web{Hosts: 1000, Labelled: 0.3, Seed: 1}.Build(context.Background(), csr.Options{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := detect.Scan(context.Background(), detect.Problem{Graph: web.Graph, Labels: web.Labels}, detect.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d folds, AUC %.1f\n", result.Validation.Folds, result.Validation.AUC)
	// Output: 5 folds, AUC 1.0
}
