package docs

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"crutchlab/internal/base/warning"
	"crutchlab/processing/gait"
)

var update = flag.Bool("update", false, "write the pages' tables from the code's")

// checkTable compares the table that ends a page with the code's.
func checkTable(t *testing.T, page, header string, rows []string) {
	t.Helper()
	text, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	prose, _, _ := strings.Cut(string(text), header)
	rule := strings.Repeat("|---", strings.Count(header, "|")-1) + "|"
	want := prose + header + "\n" + rule + "\n" + strings.Join(rows, "\n") + "\n"
	if *update {
		if err := os.WriteFile(page, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if string(text) != want {
		t.Errorf("%s is out of date; run: go test ./docs -update", page)
	}
}

func TestTheListOfWarningsIsTheTables(t *testing.T) {
	var rows []string
	for _, k := range warning.Kinds() {
		rows = append(rows, fmt.Sprintf("| `%s` | %s | %s |", k.Code, k.Severity, k.Meaning))
	}
	checkTable(t, "warnings.md", "| Code | Severity | Meaning |", rows)
}

func TestTheListOfIndicatorsIsTheTables(t *testing.T) {
	var rows []string
	for _, i := range gait.Catalogue() {
		rows = append(rows, fmt.Sprintf("| %s | `%s` | %s | %s |", i.Label, i.Key, i.Unit, i.Explanation))
	}
	checkTable(t, "indicators.md", "| Indicator | Key | Unit | Meaning |", rows)
}
