package cli

import (
	"strings"
	"testing"
	"text/tabwriter"

	"crutchlab"
	"crutchlab/processing/gait"
)

func TestAStopwatchResultListsOnlyWhatIsKnown(t *testing.T) {
	rec := crutchlab.Recording{
		Facts: crutchlab.Facts{"timed_distance_m": "10"}, Marks: []crutchlab.Marker{{TimeS: 0}, {TimeS: 12.5}},
	}
	a, err := gait.Analyze(t.Context(), rec, gait.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	printed := table{tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)}
	printed.analysis("trial 1", a)
	if err := printed.writer.Flush(); err != nil {
		t.Fatal(err)
	}
	text := out.String()
	if !strings.Contains(text, "0.80") || strings.Contains(text, "unknown") || strings.Contains(text, "smoother") ||
		strings.Count(text, "\n") > 10 {
		t.Errorf("it prints\n%s", text)
	}
}
