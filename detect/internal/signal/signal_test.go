package signal

import (
	"os"
	"strings"
	"testing"
)

func TestEverySignalHasANameAndReasonsOfItsOwn(t *testing.T) {
	names := map[string]bool{}
	for _, s := range (Layout{Cut: true}).Signals() {
		if s.Name == "" || names[s.Name] {
			t.Errorf("the name %q is missing or taken", s.Name)
		}
		names[s.Name] = true
		// This also fails once there are more signals than a Reason can number.
		if high, low := s.Reason(true).String(), s.Reason(false).String(); high != s.high || low != s.low {
			t.Errorf("the reasons of %s are %q and %q", s.Name, high, low)
		}
	}
}

func TestEverySignalIsInTheManual(t *testing.T) {
	page, err := os.ReadFile("../../../docs/scan.md")
	if err != nil {
		t.Fatal(err)
	}
	// Some signals share their names with columns, which the earlier sections mention.
	_, sections, _ := strings.Cut(string(page), "\n## Signals\n")
	sections, _, _ = strings.Cut(sections, "\n### Features that repeat the labels\n")
	features := []Encoding{{Name: "NAME", Gaps: true}, {Name: "NAME", Categories: true}}
	for _, s := range (Layout{Features: features}).Signals() {
		if !strings.Contains(sections, "`"+s.Name+"`") {
			t.Errorf("docs/scan.md does not list the signal %s", s.Name)
		}
	}
}
