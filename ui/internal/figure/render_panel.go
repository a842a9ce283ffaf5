package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// printedPanel is a plot.Plotter for a panel's contents. gonum's own refuse the NaN that marks a gap.
type printedPanel struct {
	Panel
	marks      []Mark
	labelMarks bool
	size       vg.Length
}

// placer puts a data point on the canvas.
type placer func(x, y float64) vg.Point

func (p printedPanel) Plot(c draw.Canvas, axes *plot.Plot) {
	toX, toY := axes.Transforms(&c)
	place := func(x, y float64) vg.Point { return vg.Point{X: toX(x), Y: toY(y)} }
	for _, span := range p.Spans {
		low, high := axes.Y.Min, axes.Y.Max
		c.FillPolygon(spanShade(span), c.ClipPolygonX([]vg.Point{
			place(span.From, low), place(span.To, low), place(span.To, high), place(span.From, high),
		}))
	}
	for _, band := range p.Bands {
		printBand(c, band, place)
	}
	for _, trace := range p.Traces {
		p.printTrace(c, trace, place)
	}
	p.printRules(c, place)
}

func (p printedPanel) printRules(c draw.Canvas, place placer) {
	rule := draw.LineStyle{Color: printInk, Width: 0.6, Dashes: []vg.Length{3, 2}}
	label := printText(p.size * 0.85)
	for _, level := range p.Levels {
		if y := place(0, level.At).Y; c.ContainsY(y) {
			c.StrokeLine2(rule, c.Min.X, y, c.Max.X, y)
			c.FillText(label, vg.Point{X: c.Min.X + 3, Y: y + 1}, level.Label)
		}
	}
	label.YAlign = text.YTop
	for _, mark := range p.marks {
		if x := place(mark.At, 0).X; c.ContainsX(x) {
			c.StrokeLine2(rule, x, c.Min.Y, x, c.Max.Y)
			if p.labelMarks {
				c.FillText(label, vg.Point{X: x + 3, Y: c.Max.Y}, mark.Label)
			}
		}
	}
}

func printBand(c draw.Canvas, band Band, place placer) {
	var lower, upper []vg.Point
	for i := range min(len(band.X), len(band.Low), len(band.High)) {
		if plottable(band.X[i] + band.Low[i] + band.High[i]) {
			lower, upper = append(lower, place(band.X[i], band.Low[i])), append(upper, place(band.X[i], band.High[i]))
		}
	}
	slices.Reverse(upper)
	c.FillPolygon(translucent(Color(band.Color, false)), c.ClipPolygonXY(append(lower, upper...)))
}

func (p printedPanel) printTrace(c draw.Canvas, trace Trace, place placer) {
	for _, run := range unbrokenRuns(trace, place) {
		if trace.Style != Points {
			c.StrokeLines(lineStyle(trace, p.size), c.ClipLinesXY(thinned(run))...)
		}
		if trace.Style == Points || trace.Style == LinePoints {
			for _, point := range run {
				c.DrawGlyph(glyphStyle(trace, p.size), point)
			}
		}
	}
}

func unbrokenRuns(trace Trace, place placer) [][]vg.Point {
	runs := [][]vg.Point{nil}
	for i := range min(len(trace.X), len(trace.Y)) {
		last := len(runs) - 1
		if plottable(trace.X[i] + trace.Y[i]) {
			runs[last] = append(runs[last], place(trace.X[i], trace.Y[i]))
		} else if len(runs[last]) > 0 {
			runs = append(runs, nil)
		}
	}
	return runs
}

// thinned keeps the ends and extremes of each stretch of points that share a quarter of a
// printer's point in x. An hour of samples then looks the same in a far smaller file.
func thinned(run []vg.Point) []vg.Point {
	column := func(i int) float64 { return math.Floor(4 * run[i].X.Points()) }
	var kept []vg.Point
	for start := 0; start < len(run); {
		low, high, end := start, start, start+1
		for ; end < len(run) && column(end) == column(start); end++ {
			if run[end].Y < run[low].Y {
				low = end
			}
			if run[end].Y > run[high].Y {
				high = end
			}
		}
		for _, i := range slices.Compact([]int{start, min(low, high), max(low, high), end - 1}) {
			kept = append(kept, run[i])
		}
		start = end
	}
	return kept
}

func lineStyle(trace Trace, size vg.Length) draw.LineStyle {
	dashes := map[Style][]vg.Length{Dashed: {4, 2}, Dotted: {1, 2}}
	return draw.LineStyle{Color: Color(trace.Color, false), Width: size / 8, Dashes: dashes[trace.Style]}
}

// glyphStyle varies the shape with the colour, for printers without colour, and shrinks a cloud's points.
func glyphStyle(trace Trace, size vg.Length) draw.GlyphStyle {
	shapes := []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}}
	radius := size / 3.2
	if len(trace.X) > 200 {
		radius = size / 9
	}
	return draw.GlyphStyle{Color: Color(trace.Color, false), Radius: radius, Shape: shapes[trace.Color%len(shapes)]}
}

func spanShade(span Span) color.NRGBA {
	if span.Alert {
		return color.NRGBA{0xc6, 0x28, 0x28, 0x50}
	}
	shade := Color(span.Color, false)
	shade.A = 0x1c
	return shade
}

func translucent(c color.NRGBA) color.NRGBA {
	c.A = 0x38
	return c
}
