package review_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/linkwinnow/linkwinnow/detect/review"
)

// A program takes the port first, then scans and calls Show, and prints the address before it calls Serve.
func ExampleListen() {
	server, err := review.Listen(review.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.HasPrefix(server.URL(), "http://127.0.0.1:"), server.Close())
	// Output: true <nil>
}
