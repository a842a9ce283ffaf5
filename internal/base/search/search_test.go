package search

import "testing"

func TestMatchesIgnoresCaseAccentsAndOrder(t *testing.T) {
	for query, want := range map[string]bool{
		"munoz": true, "MUÑOZ p7": true, "soren o'neill": true, "ΝΙΚΟΣ": true, "": true, "munoz p8": false,
	} {
		if got := Matches(query, "P7", "Søren Muñoz O’Neill", "Νίκος"); got != want {
			t.Errorf("%q matches: %v", query, got)
		}
	}
}
