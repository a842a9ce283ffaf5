// Package figure describes plots without saying how they are drawn. The window's chart draws a
// Figure on screen, and this package prints the same Figure through gonum/plot. It does not import Fyne.
package figure

// Figure is panels stacked over one shared x axis.
type Figure struct {
	Title  string
	X      Axis
	Panels []Panel
	Marks  []Mark // vertical lines across every panel
}

// Axis is a label, with its unit, and a range. The range follows the data when Min equals Max.
type Axis struct {
	Label    string
	Min, Max float64
	MinSpan  float64 // the least length of a range that follows the data, so that noise is not magnified
	Ticks    []Mark  // labelled positions that replace the numbers, as for dates or categories
	Clock    bool    // an x axis in hours, which are written as times of day
}

// Panel is one set of axes.
type Panel struct {
	Y      Axis
	Traces []Trace
	Bands  []Band // drawn under the traces
	Spans  []Span // shaded stretches of x, such as stances
	Levels []Mark // horizontal lines
	Square bool   // one unit is as long in y as in x, as on a map
}

// Trace is a series of points. NaN breaks a line.
type Trace struct {
	Name  string // shown in the legend unless empty
	X, Y  []float64
	Style Style
	Color int // position in the palette
}

// Style is how a trace is drawn, so that colour is never the only difference between two.
type Style int

// The styles of a trace.
const (
	Solid Style = iota
	Dashed
	Dotted
	Points
	LinePoints
)

// Band is the shaded area between two curves, such as mean ± SD.
type Band struct {
	Name         string
	X, Low, High []float64
	Color        int
}

// Span is a stretch of the x axis.
type Span struct {
	From, To float64
	Name     string // shown once in the legend unless empty
	Color    int
	Alert    bool // a gap or a fault rather than a stance
}

// Mark is a labelled position on an axis.
type Mark struct {
	At    float64
	Label string
}
