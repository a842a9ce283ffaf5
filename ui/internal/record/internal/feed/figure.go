package feed

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/processing/gait"
	"crutchlab/ui/internal/figure"
)

// sensor is the channels that share a panel, such as the three axes of an accelerometer.
type sensor struct {
	title   string
	unit    *unit
	columns []int
	names   []string
}

func (u *unit) sensors() []sensor {
	var all []sensor
	for i, channel := range u.channels {
		if channel.Quantity() == crutchlab.Time {
			continue
		}
		title, name := figure.ChannelNames(channel)
		at := slices.IndexFunc(all, func(s sensor) bool { return s.title == title })
		if at < 0 {
			at, all = len(all), append(all, sensor{title: title, unit: u})
		}
		all[at].columns, all[at].names = append(all[at].columns, i), append(all[at].names, name)
	}
	return all
}

// Sensors lists the titles of all that can be plotted under the load and the lean, and proposes
// one: the first with three axes.
func (f *Feed) Sensors() (titles []string, proposed string) {
	for _, s := range f.sensors {
		titles = append(titles, s.title)
		if proposed == "" && len(s.columns) == 3 {
			proposed = s.title
		}
	}
	if proposed == "" && len(titles) > 0 {
		proposed = titles[len(titles)-1]
	}
	return titles, proposed
}

// View is what the user has chosen to see.
type View struct {
	Sensor   string // one of [Feed.Sensors]
	Target   gait.LoadTarget
	WeightKg float64
	Marks    bool // those of the last trial belong to this patient
}

// Figure plots the last [WindowS] seconds. It shares the feed's slices, so it holds only until
// the next update.
func (f *Feed) Figure(view View, status acquisition.Status) figure.Figure {
	return f.plot(view, status, f.loadPanel(view), f.leanPanel(), f.sensorPanel(view.Sensor))
}

// LoadFigure is [Feed.Figure] with the load alone, in % of body weight where that is known.
func (f *Feed) LoadFigure(view View, status acquisition.Status) figure.Figure {
	panel := f.loadPanel(view)
	if panel.Y.Max > 0 && view.WeightKg > 0 {
		panel.Y = inPercent(panel.Y, view.WeightKg)
	}
	return f.plot(view, status, panel)
}

func inPercent(axis figure.Axis, weightKg float64) figure.Axis {
	const mostTicks = 4
	percentN := weightKg * crutchlab.StandardGravity / 100
	step := 5.0
	for step*mostTicks*percentN < axis.Max {
		step *= 2
	}
	axis.Label = "Crutch load (% of body weight)"
	for percent := 0.0; percent*percentN <= axis.Max; percent += step {
		axis.Ticks = append(axis.Ticks, figure.Mark{At: percent * percentN, Label: strconv.Itoa(int(percent))})
	}
	return axis
}

func (f *Feed) plot(view View, status acquisition.Status, panels ...figure.Panel) figure.Figure {
	fig := figure.Figure{X: figure.Axis{Label: "Seconds ago", Min: f.nowS - WindowS, Max: f.nowS}}
	if view.Marks {
		fig.Marks = f.marks(status)
	}
	for ago := WindowS - 2; ago > 0; ago -= 2 {
		fig.X.Ticks = append(fig.X.Ticks, figure.Mark{At: f.nowS - float64(ago), Label: strconv.Itoa(ago)})
	}
	for _, panel := range panels {
		if len(panel.Traces) > 0 {
			panel.Spans = f.shading(len(fig.Panels) == 0)
			fig.Panels = append(fig.Panels, panel)
		}
	}
	return fig
}

func (f *Feed) marks(status acquisition.Status) []figure.Mark {
	if status.Trial.Samples == 0 {
		return nil
	}
	marks := []figure.Mark{{At: status.OriginS, Label: "Start"}}
	for _, m := range status.Marks {
		marks = append(marks, figure.Mark{At: status.OriginS + m.TimeS, Label: strconv.Itoa(m.Number)})
	}
	if status.State != acquisition.Capturing {
		marks = append(marks, figure.Mark{At: status.OriginS + status.ElapsedS, Label: "Stop"})
	}
	return slices.DeleteFunc(marks, func(m figure.Mark) bool { return m.At < f.nowS-WindowS })
}

func (f *Feed) shading(named bool) []figure.Span {
	var spans []figure.Span
	add := func(more []figure.Span, name string) {
		spans = append(spans, more...)
		if named && len(more) > 0 {
			spans[len(spans)-1].Name = name
		}
	}
	for _, c := range f.crutches {
		add(c.stances, c.name("stance"))
	}
	for _, u := range f.units {
		if u != nil {
			add(u.gaps, "No samples")
		}
	}
	return spans
}

// name is "Left pitch" for one of two crutches, and "Pitch" for a lone one.
func (c *Crutch) name(what string) string {
	return figure.SiteName(strings.TrimSpace(c.Site + " " + what))
}

func (c *Crutch) trace(offset int, name string, color int, style figure.Style) figure.Trace {
	values := c.unit.columns[c.column+offset]
	return figure.Trace{Name: c.name(name), X: c.unit.timeS, Y: values, Color: color, Style: style}
}

func (f *Feed) loadPanel(view View) figure.Panel {
	var panel figure.Panel
	unit := ""
	for _, c := range f.crutches {
		// Two units cannot share an axis; the other crutch's force is still among the sensors.
		own, trace := c.LoadUnit(), c.trace(0, "", c.color(), figure.Style(c.color()))
		if c.Doubted {
			own, trace.Y = "unit unknown", c.force()
		}
		unit = cmp.Or(unit, own)
		if unit != "" && unit == own {
			panel.Traces = append(panel.Traces, trace)
		}
	}
	if unit != "N" {
		panel.Y.Label = "Uncalibrated force (" + unit + ")"
		return panel
	}
	panel.Levels = figure.TargetLevels(view.Target, view.WeightKg)
	panel.Y = loadAxis(panel)
	return panel
}

// loadAxis starts just under zero, and ends at a round number above all that the panel shows.
func loadAxis(panel figure.Panel) figure.Axis {
	const stepN, headroom = 100, 1.1
	topN := 1.0
	for _, level := range panel.Levels {
		topN = max(topN, level.At)
	}
	for _, trace := range panel.Traces {
		for _, loadN := range trace.Y {
			if loadN > topN && !math.IsInf(loadN, 0) { // unlike max, this passes over NaN
				topN = loadN
			}
		}
	}
	topN = stepN * math.Ceil(headroom*topN/stepN)
	return figure.Axis{Label: "Crutch load (N)", Min: -topN / 25, Max: topN}
}

func (f *Feed) leanPanel() figure.Panel {
	panel := figure.Panel{Y: figure.Axis{Label: "Lean (°)", MinSpan: 20}}
	for _, c := range f.crutches {
		if c.State.PitchDeg.Known() {
			panel.Traces = append(panel.Traces, c.trace(1, "pitch", c.color(), figure.Style(c.color())))
		}
		if c.State.RollDeg.Known() {
			panel.Traces = append(panel.Traces, c.trace(2, "roll", 2+c.color(), figure.Dotted))
		}
	}
	return panel
}

func (f *Feed) sensorPanel(title string) figure.Panel {
	panel := figure.Panel{Y: figure.Axis{Label: title}}
	if at := slices.IndexFunc(f.sensors, func(s sensor) bool { return s.title == title }); at >= 0 {
		s := f.sensors[at]
		for i, column := range s.columns {
			trace := figure.Trace{Name: s.names[i], X: s.unit.timeS, Y: s.unit.columns[column], Color: i}
			panel.Traces = append(panel.Traces, trace)
		}
	}
	return panel
}
