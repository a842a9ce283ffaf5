package figure

import (
	"math"
	"strconv"

	"crutchlab/processing/gait"
)

// Minutes plots the distance and the peak load of each minute as bars. It has no panels for a walk
// without minutes.
func Minutes(a *gait.Analysis) Figure {
	f := Figure{X: Axis{Label: "Minute", Min: 0.4, Max: float64(len(a.Minutes)) + 0.6}}
	var metres, loads []float64
	for i, minute := range a.Minutes {
		f.X.Ticks = append(f.X.Ticks, Mark{At: float64(i + 1), Label: strconv.Itoa(i + 1)})
		metres, loads = append(metres, float64(minute.DistanceM)), append(loads, float64(minute.PeakLoadPBW))
	}
	distance, load := Bars("Distance (m)", metres, 0), Bars("Peak crutch load (% BW)", loads, 1)
	for _, panel := range []Panel{distance, load} {
		if len(panel.Bands) > 0 {
			f.Panels = append(f.Panels, panel)
		}
	}
	return f
}

// Bars returns a panel with a bar from 0 for each known value, at x = 1, 2, 3 and so on.
func Bars(label string, values []float64, color int) Panel {
	const halfWidth, headroom = 0.35, 1.15
	panel := Panel{Y: Axis{Label: label}}
	tops := Trace{Color: color}
	for i, value := range values {
		if math.IsNaN(value) {
			continue
		}
		x := float64(i + 1)
		sides := []float64{x - halfWidth, x + halfWidth}
		panel.Bands = append(
			panel.Bands,
			Band{X: sides, Low: []float64{0, 0}, High: []float64{value, value}, Color: color},
		)
		tops.X, tops.Y = append(tops.X, sides[0], x, sides[1], x+0.5), append(tops.Y, value, value, value, math.NaN())
		panel.Y.Max = max(panel.Y.Max, headroom*value)
	}
	panel.Traces = []Trace{tops}
	return panel
}
