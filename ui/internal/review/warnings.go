package review

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"crutchlab"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// warnings shows the first of a walk's warnings, and the rest on request, so that many of them
// do not push the plots off the screen.
type warnings struct {
	screen    *Screen
	notice    *look.Notice
	closeList func()
}

func newWarnings(r *Screen) *warnings {
	return &warnings{r, look.NewNotice(look.Warning, ""), func() {}}
}

func (v *warnings) show(w *walk) {
	all := w.shown().Warnings
	if w.trial.Excluded != "" {
		all = append([]crutchlab.Warning{{Message: "This trial is left out of averages: " + w.trial.Excluded}}, all...)
	}
	if len(all) == 0 {
		v.notice.Set(look.Warning, "")
		return
	}
	actions := v.remedy(all[0])
	if len(all) > 1 {
		actions = append(actions, look.NewButton(look.Count(len(all)-1, "more warning"), nil, func() { v.list(all) }))
	}
	v.notice.SetActions(actions...)
	v.notice.Set(look.Warning, all[0].Message)
}

func (v *warnings) remedy(warning crutchlab.Warning) []fyne.CanvasObject {
	if warning.Code != "no_weight" {
		return nil
	}
	return []fyne.CanvasObject{look.NewButton("Enter the weight…", nil, func() {
		v.closeList()
		v.screen.editVisit()
	})}
}

func (v *warnings) list(all []crutchlab.Warning) {
	column := container.NewVBox()
	for _, warning := range all {
		column.Add(look.NewNotice(look.Warning, warning.Message, v.remedy(warning)...))
	}
	v.closeList = v.screen.showList("Warnings", 680, column).Close
}

// showList opens a dialog that only has something to read, and scrolls if that is long.
func (r *Screen) showList(title string, width float32, content fyne.CanvasObject) *session.Dialog {
	content.Resize(fyne.NewSize(width, 0)) // wrapped text knows its height only once it has a width
	size, done := fyne.NewSize(width, min(content.MinSize().Height, 440)), look.Primary("Close", nil, nil)
	dialog := r.session.ShowDialog(title, width, look.AtLeast(size, container.NewVScroll(content)), done)
	done.OnTapped, dialog.OnEnter = dialog.Close, dialog.Close
	return dialog
}
