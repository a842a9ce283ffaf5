package figure

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// extent is the stretch of an axis that is printed.
type extent struct{ low, high float64 }

func emptyExtent() extent { return extent{math.Inf(1), math.Inf(-1)} }

func plottable(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

func (e *extent) include(values ...float64) {
	for _, v := range values {
		if plottable(v) {
			e.low, e.high = min(e.low, v), max(e.high, v)
		}
	}
}

// includeWithin takes in the ys whose x lies in a window.
func (e *extent) includeWithin(window extent, xs, ys []float64) {
	for i := range min(len(xs), len(ys)) {
		if window.holds(xs[i]) {
			e.include(ys[i])
		}
	}
}

func (e extent) holds(v float64) bool { return e.low <= v && v <= e.high }

// padded adds a margin, as a share of the width, and gives a width to an empty or flat extent.
func (e extent) padded(share float64) extent {
	if e.low > e.high {
		return extent{0, 1}
	}
	margin := share * (e.high - e.low)
	if scale := max(1, math.Abs(e.low)); e.high-e.low < 1e-9*scale {
		margin = 0.1 * scale
	}
	return extent{e.low - margin, e.high + margin}
}

func printedX(fig Figure) extent {
	if fig.X.Min < fig.X.Max {
		return extent{fig.X.Min, fig.X.Max}
	}
	x, margin := emptyExtent(), 0.0
	for _, panel := range fig.Panels {
		for _, trace := range panel.Traces {
			x.include(trace.X...)
			if trace.Style == Points || trace.Style == LinePoints {
				margin = 0.06
			}
		}
		for _, band := range panel.Bands {
			x.include(band.X...)
		}
	}
	return x.padded(margin)
}

func printedY(panel Panel, x extent) extent {
	if panel.Y.Min < panel.Y.Max {
		return extent{panel.Y.Min, panel.Y.Max}
	}
	y := emptyExtent()
	for _, trace := range panel.Traces {
		y.includeWithin(x, trace.X, trace.Y)
	}
	for _, band := range panel.Bands {
		y.includeWithin(x, band.X, band.Low)
		y.includeWithin(x, band.X, band.High)
	}
	for _, level := range panel.Levels {
		y.include(level.At)
	}
	if short := panel.Y.MinSpan - (y.high - y.low); short > 0 && y.low <= y.high {
		y = extent{y.low - short/2, y.high + short/2}
	}
	return y.padded(0.08)
}

// printedTicks returns an axis's own ticks, or three to seven at round numbers. gonum's default
// often labels only two, which is too few to read a value off paper.
func printedTicks(axis Axis, low, high float64) []plot.Tick {
	var ticks []plot.Tick
	for _, tick := range axis.Ticks {
		ticks = append(ticks, plot.Tick{Value: tick.At, Label: tick.Label})
	}
	if ticks != nil || !plottable(high-low) || high <= low {
		return ticks
	}
	if axis.Clock {
		const mostTicks = 7
		step := ClockStep((high - low) / mostTicks)
		for n := math.Ceil(low / step); n*step <= high; n++ {
			ticks = append(ticks, plot.Tick{Value: n * step, Label: ClockText(n*step, step)})
		}
		return ticks
	}
	step := math.Pow(10, math.Floor(math.Log10((high-low)/7)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > 7 {
			step *= factor
		}
	}
	decimals := max(0, int(math.Ceil(-math.Log10(step)-1e-9)))
	for i := range 8 {
		if value := (math.Ceil(low/step) + float64(i)) * step; value <= high {
			ticks = append(ticks, plot.Tick{Value: value, Label: strconv.FormatFloat(value, 'f', decimals, 64)})
		}
	}
	return ticks
}
