package review

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab/ui/internal/look"
)

// browserRow draws an item in two lines.
type browserRow struct {
	widget.BaseWidget
	highlight     *look.Surface
	icon          *widget.Icon
	title, detail *look.Text
}

func newBrowserRow() *browserRow {
	row := &browserRow{highlight: look.NewSurface(theme.ColorNamePrimary), icon: widget.NewIcon(nil), title: look.NewText(""), detail: look.Caption("")}
	row.highlight.Alpha, row.title.Shrink, row.detail.Shrink = 0x2c, true, true
	row.ExtendBaseWidget(row)
	return row
}

func (row *browserRow) CreateRenderer() fyne.WidgetRenderer {
	lines := container.New(layout.NewCustomPaddedVBoxLayout(-1), row.title, row.detail)
	return widget.NewSimpleRenderer(container.NewStack(row.highlight, look.Inset(2, 3, container.NewBorder(nil, nil, row.icon, nil, lines))))
}

func (row *browserRow) show(b *browser, it item) {
	g, t := it.group, it.trial
	var icon fyne.Resource
	title, detail, color := g.patient.Code, dotted(g.patient.Name, look.Count(len(g.trials), "trial")), look.ColorMuted
	switch {
	case t == nil && b.isExpanded(g):
		icon = theme.MenuDropDownIcon()
	case t == nil:
		icon = theme.MenuExpandIcon()
	default:
		title, detail = fmt.Sprintf("#%d · %s", t.Number, t.Started.Format(dateAndTime)), dotted(append(states(*t), testName(*t))...)
		if len(states(*t)) > 0 {
			color = theme.ColorNameWarning
		}
	}
	if b.selection.active {
		icon = b.selection.icon(it)
	}
	row.icon.SetResource(icon)
	row.title.Text, row.title.Bold = title, t == nil
	row.title.Refresh()
	row.detail.Set(detail, color)
	look.SetVisible(row.highlight, t != nil && t.ID == b.openID)
}
