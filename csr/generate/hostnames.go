package generate

import (
	"strconv"
	"strings"
)

// Honest and spam hosts draw on the same words, so a name is no evidence.
var (
	firstWords = strings.Fields(`amber arctic autumn azure bold brisk cedar civic clear coastal copper coral
		crisp daily delta eager early ember fair fern fresh gentle golden granite green harbor hazel hidden indigo
		iron ivory jade keen lively lunar maple meadow mellow misty noble north olive open pine plain prime quiet
		rapid river royal rustic sandy silver solar south steady stone sunny swift tidal urban velvet wild`)
	secondWords = strings.Fields(`almanac archive atlas bakery bikes books cafe camera canvas cellar choir
		clinic craft digest farm ferry forge forum gallery garden gazette guide guild hall herald hotel journal
		kitchen labs ledger library lodge maps market media mill motors museum music notes orchard outlet photo
		pottery press radio recipes review school shop sports studio supply tailor theatre tools tours trail
		travel weather wiki works yard zoo`)
)

// hostName returns a distinct name for each number, under the top-level domain
// that RFC 2606 reserves for examples.
func hostName(i int) string {
	pairs := len(firstWords) * len(secondWords)
	first := i % len(firstWords)
	second := (i%pairs/len(firstWords) + 7*first) % len(secondWords)
	name := firstWords[first] + "-" + secondWords[second]
	if i >= pairs {
		name += strconv.Itoa(i/pairs + 1)
	}
	return name + ".example"
}
