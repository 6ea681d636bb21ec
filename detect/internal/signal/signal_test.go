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

func TestEveryFamilyIsInTheManual(t *testing.T) {
	page, err := os.ReadFile("../../../docs/scan.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range BuiltIn {
		if !strings.Contains(string(page), "\n| "+f.Name) {
			t.Errorf("docs/scan.md lacks the family %q", f.Name)
		}
	}
}
