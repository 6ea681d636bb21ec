package digest

import (
	"strings"
	"testing"
)

func TestLayout(t *testing.T) {
	var d Digest
	d.Fact("Read", "%d nodes from a file whose name is too long for one line", 3)
	d.Fact("Read", "2 labels")
	d.Table([]string{"node", "score"}, [][]string{
		{"例.example", "0.5"},
		{"\x1b[2J.example", "1e-09"},
		{strings.Repeat("long", 20), "-"},
	})
	d.Table([]string{"empty"}, nil)
	d.Command("Next", "linkwinnow", "explain", "my links.tsv", "a-name-that-is-never-wrapped.example")
	var got strings.Builder
	if err := d.Print(&got, Style{Width: 40}); err != nil {
		t.Fatal(err)
	}
	const want = `Read  3 nodes from a file whose name is
      too long for one line
      2 labels

  node                             score
  例.example                         0.5
  \x1b[2J.example                  1e-09
  longlonglonglonglonglonglonglo…      -

Next  linkwinnow explain 'my links.tsv' a-name-that-is-never-wrapped.example
`
	if got.String() != want {
		t.Errorf("got\n%s\nwant\n%s", &got, want)
	}
}
