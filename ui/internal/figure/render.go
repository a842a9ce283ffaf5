package figure

import (
	"image/color"
	"slices"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

var (
	printInk  = color.NRGBA{0x1f, 0x29, 0x33, 0xff}
	printRule = color.NRGBA{0x8a, 0x94, 0x9e, 0xff}
	printGrid = color.NRGBA{0xe4, 0xe8, 0xeb, 0xff}
)

// Draw prints a figure on a gonum/plot canvas, for a white background, with text of a given size.
func Draw(c draw.Canvas, fig Figure, size vg.Length) {
	if fig.Title != "" {
		style := printText(size * 1.1)
		style.Font.Weight, style.YAlign = xfont.WeightBold, text.YTop
		c.FillText(style, vg.Point{X: c.Min.X, Y: c.Max.Y}, fig.Title)
		c.Max.Y -= 1.8 * size
	}
	if len(fig.Panels) == 0 {
		return
	}
	x := printedX(fig)
	plots := make([][]*plot.Plot, len(fig.Panels))
	for i, panel := range fig.Panels {
		plots[i] = []*plot.Plot{panelPlot(fig, panel, x, i, size)}
	}
	tiles := draw.Tiles{Rows: len(plots), Cols: 1, PadY: size * 0.6, PadRight: size}
	for i, row := range plot.Align(plots, tiles, c) {
		p, area := plots[i][0], row[0]
		if fig.Panels[i].Square {
			makeSquare(p, p.DataCanvas(area).Size())
		}
		p.Draw(area)
		drawLegend(area, p.DataCanvas(area).Min.X, fig.Panels[i], size)
	}
}

func printText(size vg.Length) text.Style {
	return text.Style{
		Color: printInk, Handler: plot.DefaultTextHandler,
		Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
	}
}

func panelPlot(fig Figure, panel Panel, x extent, index int, size vg.Length) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	if len(legendEntries(panel)) > 0 {
		p.Title.Text, p.Title.TextStyle, p.Title.Padding = " ", printText(size), size/2 // room for the legend
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = printGrid, printGrid
	p.Add(grid, printedPanel{Panel: panel, marks: fig.Marks, labelMarks: index == 0, size: size})
	setAxis(&p.X, fig.X, x, size)
	setAxis(&p.Y, panel.Y, printedY(panel, x), size)
	p.X.Tick.Label.YAlign = -1.2 // clear of the tick's end
	if index < len(fig.Panels)-1 {
		p.X.Label.Text = ""
	}
	return p
}

func setAxis(axis *plot.Axis, from Axis, span extent, size vg.Length) {
	axis.Min, axis.Max, axis.Padding = span.low, span.high, 0
	axis.Label.Text, axis.Label.Padding = from.Label, size/3
	axis.Label.TextStyle.Font, axis.Label.TextStyle.Color = printText(size).Font, printInk
	axis.Tick.Label.Font, axis.Tick.Label.Color = printText(size*0.9).Font, printInk
	axis.Color, axis.Tick.Color, axis.Tick.Length = printRule, printRule, size/3
	axis.Tick.Marker = plot.TickerFunc(func(low, high float64) []plot.Tick { return printedTicks(from, low, high) })
}

// makeSquare widens one axis until a unit is as long on both.
func makeSquare(p *plot.Plot, size vg.Point) {
	perPoint := max((p.X.Max-p.X.Min)/size.X.Points(), (p.Y.Max-p.Y.Min)/size.Y.Points())
	for axis, length := range map[*plot.Axis]vg.Length{&p.X: size.X, &p.Y: size.Y} {
		middle, half := (axis.Min+axis.Max)/2, perPoint*length.Points()/2
		axis.Min, axis.Max = middle-half, middle+half
	}
}

// legendEntry is a named trace, or a named band or span shown as a swatch.
type legendEntry struct {
	Trace
	swatch color.Color
}

func legendEntries(panel Panel) []legendEntry {
	var entries []legendEntry
	for _, trace := range panel.Traces {
		if trace.Name != "" {
			entries = append(entries, legendEntry{Trace: trace})
		}
	}
	for _, band := range panel.Bands {
		if band.Name != "" {
			entries = append(entries, legendEntry{Trace{Name: band.Name}, translucent(Color(band.Color, false))})
		}
	}
	for _, span := range panel.Spans {
		if span.Name != "" && !slices.ContainsFunc(entries, func(e legendEntry) bool { return e.Name == span.Name }) {
			entries = append(entries, legendEntry{Trace{Name: span.Name}, spanShade(span)})
		}
	}
	return entries
}

// drawLegend lays the entries in a row above the axes, where they cannot hide data.
func drawLegend(c draw.Canvas, left vg.Length, panel Panel, size vg.Length) {
	style := printText(size * 0.9)
	style.YAlign = text.YCenter
	at := vg.Point{X: left, Y: c.Max.Y - size*0.6}
	for _, entry := range legendEntries(panel) {
		end := at.Add(vg.Point{X: 1.8 * size})
		switch {
		case entry.swatch != nil:
			c.StrokeLine2(draw.LineStyle{Color: entry.swatch, Width: size * 0.8}, at.X, at.Y, end.X, end.Y)
		case entry.Style == Points:
			c.DrawGlyphNoClip(glyphStyle(entry.Trace, size), at.Add(end).Scale(0.5))
		default:
			c.StrokeLine2(lineStyle(entry.Trace, size), at.X, at.Y, end.X, end.Y)
		}
		c.FillText(style, end.Add(vg.Point{X: size * 0.4}), entry.Name)
		at.X = end.X + style.Width(entry.Name) + 1.5*size
	}
}
