package figure

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
)

func everyElement() Figure {
	var x, y, low, high []float64
	for i := range 1000 {
		v := math.Sin(float64(i) / 50)
		x, y, low, high = append(x, float64(i)/100), append(y, v), append(low, v-0.2), append(high, v+0.2)
	}
	y[500], y[700] = math.NaN(), math.Inf(1)
	return Figure{
		Title: "Ελένη Жукова", X: Axis{Label: "Time (s)"}, Marks: []Mark{{At: 2, Label: "1"}},
		Panels: []Panel{
			{
				Y: Axis{
					Label: "Pitch (°)",
				},
				Traces: []Trace{{Name: "Pitch", X: x, Y: y}, {Name: "Low", X: x, Y: low, Style: Dashed, Color: 1}},
				Bands: []Band{
					{Name: "± SD", X: x, Low: low, High: high},
				},
				Spans: []Span{{From: 3, To: 4}, {From: 6, To: 7, Alert: true}},
			},
			{
				Y:      Axis{Label: "Flat"},
				Traces: []Trace{{X: []float64{1, 5}, Y: []float64{2, 2}, Style: LinePoints}},
				Levels: []Mark{{At: 2, Label: "Level"}},
			},
			{Square: true},
		},
	}
}

func TestSaveWritesEachFormat(t *testing.T) {
	dir := t.TempDir()
	for name, signature := range map[string]string{"a.png": "\x89PNG", "a.SVG": "Ελένη Жукова", "a.pdf": "%PDF"} {
		path := filepath.Join(dir, name)
		if err := Save(everyElement(), path); err != nil {
			t.Fatal(err)
		}
		if data, err := os.ReadFile(path); err != nil || !strings.Contains(string(data), signature) {
			t.Errorf("%s lacks %q (read error: %v)", name, signature, err)
		}
	}
	if err := Save(everyElement(), filepath.Join(dir, "a.bmp")); err == nil || !strings.Contains(err.Error(), ".png") {
		t.Errorf("unknown format: got %v, want the formats named", err)
	}
}

func TestThinnedKeepsASpike(t *testing.T) {
	run := make([]vg.Point, 10000)
	for i := range run {
		run[i].X = vg.Length(i) / 1000
	}
	run[4321].Y = 7
	if kept := thinned(run); len(kept) > 100 || !slices.Contains(kept, run[4321]) {
		t.Errorf("kept %d points; spike kept: %v", len(kept), slices.Contains(kept, run[4321]))
	}
}

func TestPrintedTicksAreRound(t *testing.T) {
	var labels []string
	for _, tick := range printedTicks(Axis{}, -0.03, 0.26) {
		labels = append(labels, tick.Label)
	}
	if want := []string{"0.00", "0.05", "0.10", "0.15", "0.20", "0.25"}; !slices.Equal(labels, want) {
		t.Errorf("got %v, want %v", labels, want)
	}
}
