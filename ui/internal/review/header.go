package review

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/internal/wording"
	"crutchlab/processing/clinical"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
)

// header says whose walk is on show, and offers what can be done with it.
type header struct {
	content        fyne.CanvasObject
	title, details *look.Text
	badges         *fyne.Container
}

func newHeader(r *Screen) *header {
	h := &header{title: look.Title(""), details: look.Caption(""), badges: look.Row()}
	h.title.Shrink, h.details.Shrink = true, true
	var more *look.Button
	more = look.NewButton("More", theme.MoreVerticalIcon(), func() {
		below := fyne.NewPos(0, more.Size().Height+4)
		widget.ShowPopUpMenuAtRelativePosition(r.menu(), r.session.Window.Canvas(), below, more)
	})
	buttons := look.Row(r.method.side, look.Primary("Report", theme.DocumentPrintIcon(), r.report),
		look.NewButton("Export", theme.UploadIcon(), r.export), more)
	h.content = container.New(layout.NewCustomPaddedVBoxLayout(0),
		look.Across(nil, h.title, look.Row(container.NewCenter(h.badges), buttons)), look.Inset(-1, 0, h.details))
	return h
}

func (h *header) show(w *walk) {
	t, weight := w.Trial, ""
	if w.Analysis.WeightKg.Known() {
		weight = wording.Weight(float64(w.Analysis.WeightKg))
	}
	length := look.Format(w.Analysis.DurationS, 1) + " s"
	if w.Analysis.DurationS >= figure.SecondsPerHour/2 {
		length = look.Format(w.Analysis.DurationS/figure.SecondsPerHour, 1) + " h"
	}
	if w.Analysis.RateHz.Known() {
		length += " at " + w.Analysis.RateHz.Text(0) + " Hz"
	}
	if !w.hasSamples() {
		length = ""
	}
	when := t.Started.Format(dateAndTime)
	if t.Entered == crutchlab.Typed { // only its day is known
		when = t.Started.Format(dateOnly)
	}
	if w.Stored() {
		h.title.SetText(words.Dotted(t.Patient, fmt.Sprint("Trial ", t.Number), w.Patient.Name))
		h.details.SetText(words.Dotted(when, clinical.Title(t.Test), weight, clinical.AidName(t.Visit), length))
	} else {
		h.title.SetText(w.Name())
		h.details.SetText(words.Dotted("A file, not in the library", weight, length))
	}
	t.Simulated = w.Recording.Facts.Simulated()
	h.badges.RemoveAll()
	for _, state := range states(t) {
		h.badges.Add(badge(state, theme.ColorNameWarning))
	}
	if w.Reprocessed {
		h.badges.Add(badge("Reprocessed", theme.ColorNamePrimary))
	}
}

func badge(word string, color fyne.ThemeColorName) fyne.CanvasObject {
	text, background := look.Caption(word), look.NewSurface(color)
	text.Color, text.Bold, background.Alpha = color, true, 0x28
	return container.NewStack(background, look.Inset(4, 9, text))
}
