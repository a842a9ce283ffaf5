package review

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"crutchlab"
	"crutchlab/ui/internal/look"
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
	var c choice
	switch r := v.screen; {
	case warning.Code == "no_weight":
		c = choice{"Enter the weight…", r.editVisit}
	case warning.Code == "no_crutch" && !r.walk.stored() && !r.walk.legsAlone():
		c = choice{describeColumns, func() { r.describe(*r.walk) }}
	default:
		return nil
	}
	return []fyne.CanvasObject{look.NewButton(c.label, nil, func() {
		v.closeList()
		c.run()
	})}
}

func (v *warnings) list(all []crutchlab.Warning) {
	column := container.NewVBox()
	for _, warning := range all {
		column.Add(look.NewNotice(look.Warning, warning.Message, v.remedy(warning)...))
	}
	v.closeList = v.screen.showList("Warnings", 680, column).Close
}
