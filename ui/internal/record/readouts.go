package record

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/record/internal/feed"
)

const readoutWidth = 168

// readouts are the live estimates beside the signals, in a column for each crutch.
type readouts struct {
	screen   *Screen
	content  *fyne.Container
	columns  []*readout
	revision int
}

type readout struct {
	crutch                        *feed.Crutch
	load                          *loadReadout // nil where the load is not this crutch's own
	pitch, roll, cycles, distance *look.Number
	phase                         *look.Text
}

func newReadouts(r *Screen) *readouts {
	return &readouts{screen: r, content: container.New(layout.NewCustomPaddedHBoxLayout(look.Gap)), revision: -1}
}

func (o *readouts) rebuild() {
	crutches, loads := o.screen.feed.Crutches(), o.screen.feedback.loads
	o.columns, o.content.Objects, o.revision = nil, nil, o.screen.feedback.revision
	for i, c := range crutches[:min(len(crutches), 2)] {
		column := &readout{crutch: c}
		if i < len(loads) {
			column.load = newLoadReadout(loads[i], true)
		}
		o.columns, o.content.Objects = append(o.columns, column), append(o.content.Objects, column.build())
	}
	o.content.Refresh()
}

func (o *readout) build() fyne.CanvasObject {
	number := func(caption string) *look.Number {
		n := look.NewNumber(caption, "")
		n.Value.Points = 24
		return n
	}
	o.pitch, o.roll = number("Pitch (°)"), number("Roll (°)")
	o.cycles, o.distance = number("Cycles"), number("Distance (m)")
	o.phase = look.NewText("")
	o.phase.Align = fyne.TextAlignTrailing
	title := "Crutch"
	if o.crutch.Site != "" {
		title = figure.SiteName(o.crutch.Site)
	}
	column := container.New(layout.NewCustomPaddedVBoxLayout(2),
		container.NewBorder(nil, nil, look.Heading(title), nil, o.phase),
		container.NewGridWithColumns(2, o.pitch, o.roll), container.NewGridWithColumns(2, o.cycles, o.distance))
	if o.load != nil {
		column.Add(o.load.content)
	}
	// Scrolling keeps a long figure or a low window from making the window grow.
	scroll := container.NewScroll(container.New(layout.NewCustomPaddedLayout(look.Gap, 0, 0, 0), column))
	scroll.SetMinSize(fyne.NewSize(readoutWidth, 0))
	return scroll
}

func (o *readouts) update(words bool) {
	if o.revision != o.screen.feedback.revision {
		o.rebuild()
		words = true
	}
	for _, column := range o.columns {
		column.update(o.screen.status, words)
	}
}

func (o *readout) update(status acquisition.Status, words bool) {
	const wholeMetresFrom = 100
	if o.load != nil {
		o.load.update(status, words)
	}
	state := o.crutch.State
	switch {
	case !o.crutch.Live(status):
		o.phase.SetText("No data")
		state.PitchDeg, state.RollDeg = crutchlab.Unknown(), crutchlab.Unknown()
	case state.Stance:
		o.phase.SetText("Stance")
	default:
		o.phase.SetText("Swing")
	}
	if !words {
		return
	}
	o.pitch.Set(float64(state.PitchDeg), 1)
	o.roll.Set(float64(state.RollDeg), 1)
	o.cycles.Set(float64(state.Cycles), 0)
	if state.DistanceM < wholeMetresFrom {
		o.distance.Set(float64(state.DistanceM), 1)
	} else {
		o.distance.Set(float64(state.DistanceM), 0)
	}
}
