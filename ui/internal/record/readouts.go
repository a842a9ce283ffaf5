package record

import (
	"cmp"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"crutchlab/processing"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/record/internal/feed"
)

// readouts are the large live figures, in a card for each crutch.
type readouts struct {
	screen   *Screen
	content  *fyne.Container
	cards    []*readout
	revision int
}

type readout struct {
	crutch                              *feed.Crutch // nil in the card that stands in for none
	load, pitch, roll, cycles, distance *look.Number
	phase, verdict                      *look.Text
	bar                                 *loadBar
}

func newReadouts(r *Screen) *readouts {
	return &readouts{screen: r, content: container.New(layout.NewCustomPaddedHBoxLayout(look.Gap)), revision: -1}
}

func (o *readouts) rebuild() {
	crutches := o.screen.feed.Crutches()
	crutches = crutches[:min(len(crutches), 2)]
	o.cards, o.content.Objects, o.revision = nil, nil, o.screen.feed.Revision()
	if len(crutches) == 0 {
		crutches = []*feed.Crutch{nil}
	}
	for _, c := range crutches {
		card, content := newReadout(c, len(crutches) > 1)
		o.cards, o.content.Objects = append(o.cards, card), append(o.content.Objects, content)
	}
	o.content.Refresh()
}

func newReadout(c *feed.Crutch, narrow bool) (*readout, fyne.CanvasObject) {
	o := &readout{
		crutch: c, load: look.NewNumber("Peak crutch load", ""), bar: newLoadBar(22),
		pitch: look.NewNumber("Pitch (°)", ""), roll: look.NewNumber("Roll (°)", ""),
		cycles: look.NewNumber("Cycles", ""), distance: look.NewNumber("Distance (m)", ""),
		phase: look.NewText(""), verdict: look.NewText(""),
	}
	o.load.Value.Points, o.verdict.Bold, o.phase.Align = 44, true, fyne.TextAlignTrailing
	title, width := "Crutch", float32(236)
	if c != nil && c.Site != "" {
		title = figure.SiteName(c.Site)
	}
	if narrow {
		width = 176
		for _, n := range []*look.Number{o.pitch, o.roll, o.cycles, o.distance} {
			n.Value.Points = 26
		}
	}
	column := container.New(layout.NewCustomPaddedVBoxLayout(2),
		container.NewBorder(nil, nil, look.Heading(title), nil, o.phase), layout.NewSpacer(),
		o.load, o.bar, o.verdict, layout.NewSpacer(),
		container.NewGridWithColumns(2, o.pitch, o.roll), layout.NewSpacer(),
		container.NewGridWithColumns(2, o.cycles, o.distance))
	// Scrolling keeps a long figure or a low window from making the window grow.
	scroll := container.NewScroll(column)
	scroll.SetMinSize(fyne.NewSize(width, 0))
	return o, look.Card("", scroll)
}

func (o *readouts) update(words bool) {
	if o.revision != o.screen.feed.Revision() {
		o.rebuild()
		words = true
	}
	for _, card := range o.cards {
		if card.crutch != nil {
			card.update(o.screen, words)
		}
	}
}

func (o *readout) update(r *Screen, words bool) {
	c := o.crutch
	state := c.State
	peak, verdict := r.feedback.latest(c)
	o.bar.set(r.percent(c, state.Load), peak, r.plan.target)
	phase := map[bool]string{true: "Stance", false: "Swing"}[state.Stance]
	if !r.live(c) {
		phase, state.PitchDeg, state.RollDeg, state.LastPeak = "No data", processing.Unknown(), processing.Unknown(), processing.Unknown()
	}
	o.phase.SetText(phase)
	if !words {
		return
	}
	unit, decimals := "% of weight", 0
	if c.LoadUnit() != "N" || r.plan.weightKg() == 0 {
		peak, unit = state.LastPeak, c.LoadUnit()
		if strings.EqualFold(unit, "V") {
			decimals = 2
		}
	}
	o.load.Unit.SetText(unit)
	o.load.Set(float64(peak), decimals)
	o.verdict.Set(verdicts[verdict].words, cmp.Or(verdicts[verdict].color, theme.ColorNameForeground))
	o.pitch.Set(float64(state.PitchDeg), 1)
	o.roll.Set(float64(state.RollDeg), 1)
	o.cycles.Set(float64(state.Cycles), 0)
	o.distance.Set(float64(state.DistanceM), map[bool]int{true: 1, false: 0}[state.DistanceM < 100])
}
