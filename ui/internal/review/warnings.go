package review

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/ui/internal/look"
)

// status is one line that always has the same height, so that the page stands still from trial to
// trial. It gives the gravest warning; the Results tab gives the rest.
type status struct {
	content    fyne.CanvasObject
	background *look.Surface
	icon       *widget.Icon
	text       *look.Text
	all        *look.Button
}

const statusHeight = 36

func newStatus(r *Screen) *status {
	v := &status{
		background: look.NewSurface(look.Info.Color()), icon: widget.NewIcon(nil), text: look.NewText(""),
		all: look.Quiet("", nil, func() { r.tabs.open(resultsTab) }),
	}
	v.background.Alpha, v.text.Shrink = 0x24, true
	line := container.NewBorder(nil, nil, look.Inset(0, 4, v.icon), v.all, v.text)
	v.content = look.AtLeast(fyne.NewSize(0, statusHeight), container.NewStack(v.background, look.Inset(0, 6, line)))
	return v
}

func (v *status) show(w *walk) {
	all := w.warnings()
	level, text := look.Success, "No warnings."
	if len(all) > 0 {
		level, text = levelOf(all[0]), all[0].Message
	}
	v.background.SetColor(level.Color())
	v.icon.SetResource(level.Icon())
	v.text.SetText(text)
	v.all.SetText(fmt.Sprintf("%d more", len(all)-1))
	look.SetVisible(v.all, len(all) > 1)
}

// warnings lists what the reader must know, gravest first.
func (w *walk) warnings() []crutchlab.Warning {
	all := w.shown().Warnings
	if w.Trial.Excluded != "" {
		message := "This trial is left out of averages: " + w.Trial.Excluded
		all = append([]crutchlab.Warning{{Message: message, Severity: crutchlab.Caution}}, all...)
	}
	return warning.Ranked(all)
}

func levelOf(w crutchlab.Warning) look.Level {
	switch w.Severity {
	case crutchlab.Invalid:
		return look.Error
	case crutchlab.Note:
		return look.Info
	default:
		return look.Warning
	}
}

// remedies offers what mends the cause of a warning.
func (r *Screen) remedies(w *walk, about crutchlab.Warning) []fyne.CanvasObject {
	switch {
	case about.Code == warning.NoWeight.Code:
		return []fyne.CanvasObject{look.NewButton("Enter the weight…", nil, r.editVisit)}
	case about.Code == warning.NoCrutch.Code && !w.Stored() && !w.legsAlone():
		return []fyne.CanvasObject{look.NewButton(describeColumns, nil, func() { r.describe(*w) })}
	}
	return nil
}
