package detect_test

import (
	"context"
	"fmt"
	"log"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect"
)

// Without labels, the farms are the only evidence.
func ExampleScan() {
	b := csr.Builder{Names: csr.TextNames([]string{"news", "wiki", "casino", "booster"})}
	for _, arc := range [][2]uint32{{0, 1}, {0, 2}, {2, 3}, {3, 2}} {
		b.Add(arc[0], arc[1])
	}
	ctx := context.Background()
	g, err := b.Build(ctx, csr.Options{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := detect.Scan(ctx, detect.Problem{Graph: g}, detect.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, u := range result.Suspects(0.5) {
		fmt.Println(g.Names().Name(u), "is", result.Reasons[u])
	}
	// Output:
	// casino is in a closed farm
	// booster is in a closed farm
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
