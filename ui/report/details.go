package report

import (
	"fmt"
	"slices"

	"crutchlab/internal/base/words"
	"crutchlab/processing/gait"
	"crutchlab/ui/internal/figure"
)

// printDetails prints what the crutch measured, and the lesser warnings.
func (d document) printDetails(p *page) {
	tests := slices.DeleteFunc(d.tests(), func(test visit) bool { return len(test.recorded()) == 0 })
	_, warnings := d.splitWarnings()
	if d.Walks[0].Stored() && len(tests)+len(warnings) > 0 { // the first page ends in the signature
		p.turn()
	}
	withCrutch := slices.DeleteFunc(slices.Clone(tests), func(test visit) bool {
		return !slices.ContainsFunc(test.Indicators, func(i gait.Indicator) bool { return i.Value.Known() })
	})
	if len(withCrutch) > 0 {
		printIndicators(p, withCrutch)
	}
	for _, test := range tests {
		test.printMinutes(p)
	}
	const most = 8
	p.heading("Warnings")
	for _, w := range warnings[:min(len(warnings), most)] {
		p.bullet(w.Message)
	}
	if len(warnings) > most {
		p.bullet(fmt.Sprint(len(warnings)-most, " more are shown in Review."))
	}
	p.heading("")
	if len(tests) > 0 {
		d.printMethod(p, tests)
		tests[0].printCurves(p)
	}
}

// printMinutes sets the minutes' distances and loads side by side.
func (v visit) printMinutes(p *page) {
	const height = 105
	w := v.shown()
	p.heading("Minute by minute: " + words.Join(", ", figure.ShortTitle(v.Test), w.name()))
	p.figures(height, apart(figure.Minutes(w.Analysis))...)
}

// apart makes a figure of each panel.
func apart(f figure.Figure) (figures []figure.Figure) {
	for _, panel := range f.Panels {
		figures = append(figures, figure.Figure{X: f.X, Panels: []figure.Panel{panel}})
	}
	return figures
}

// printCurves uses what is left of the sheet. They are not worth a sheet of their own.
func (v visit) printCurves(p *page) {
	const leastHeight, mostHeight = 90.0, 135.0
	room := p.room() - headingHeight - 5
	if room < leastHeight {
		return
	}
	w := v.shown()
	p.heading("Crutch load and pitch over the cycle: " + w.name())
	p.figures(min(room, mostHeight), apart(figure.CycleCurves(w.Analysis))...)
}

// printSignals is the appendix. It shows the trials that are left out too, since it may show why.
func (d document) printSignals(p *page) {
	const height = 190
	begun := false
	for _, test := range d.tests() {
		for _, r := range test.Results {
			w := d.walkOf(r)
			signals := figure.Signals(w.Recording, w.Analysis)
			if len(signals.Panels) == 0 {
				continue
			}
			if !begun {
				p.turn()
				p.masthead("Appendix: signals", d.date())
				begun = true
			}
			name := w.name() + ", " + figure.ShortTitle(test.Test)
			if r.Trial.Excluded != "" {
				name += " (left out)"
			}
			p.heading(name)
			p.figures(height, signals)
		}
	}
}
