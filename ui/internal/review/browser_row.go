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
	"crutchlab/processing/clinical"
	"crutchlab/ui/internal/look"
)

// browserRow draws an item in two lines, with its result at the right.
type browserRow struct {
	widget.BaseWidget
	highlight             *look.Surface
	icon                  *widget.Icon
	title, detail, result *look.Text
}

// rowText is the words of a row.
type rowText struct {
	title, detail, result string
	doubtful              bool // the detail is a caveat
}

func newBrowserRow() *browserRow {
	row := &browserRow{
		highlight: look.NewSurface(theme.ColorNamePrimary), icon: widget.NewIcon(nil),
		title: look.NewText(""), detail: look.Caption(""), result: look.NewText(""),
	}
	row.highlight.Alpha, row.title.Shrink, row.detail.Shrink = 0x2c, true, true
	row.ExtendBaseWidget(row)
	return row
}

func (row *browserRow) CreateRenderer() fyne.WidgetRenderer {
	first := container.NewBorder(nil, nil, nil, look.Inset(0, 4, row.result), row.title)
	lines := container.New(layout.NewCustomPaddedVBoxLayout(-1), first, row.detail)
	whole := look.Inset(2, 3, container.NewBorder(nil, nil, row.icon, nil, lines))
	return widget.NewSimpleRenderer(container.NewStack(row.highlight, whole))
}

func (row *browserRow) show(b *browser, it item) {
	var icon fyne.Resource
	var text rowText
	switch it.kind {
	case patientItem:
		patient := it.group.patient
		text = rowText{title: patient.Code, detail: words.Dotted(patient.Name, words.Count(len(it.trials), "trial"))}
		icon = theme.MenuExpandIcon()
		if b.isExpanded(it.group) {
			icon = theme.MenuDropDownIcon()
		}
	case visitItem:
		text, icon = b.visitText(it.trials[0]), theme.NewDisabledResource(theme.CalendarIcon())
	case trialItem:
		text = b.trialText(it.trials[0])
	}
	if b.selection.active {
		icon = b.selection.icon(it)
	}
	row.icon.SetResource(icon)
	row.title.Text, row.title.Bold = text.title, it.kind != trialItem
	row.result.Text, row.result.Bold = text.result, it.kind != trialItem
	color := look.ColorMuted
	if text.doubtful {
		color = theme.ColorNameWarning
	}
	row.detail.Set(text.detail, color)
	look.SetVisible(row.highlight, it.kind == trialItem && it.trials[0].ID == b.openID)
	row.Refresh()
}

// visitText heads a day's trials with the mean of its main test.
func (b *browser) visitText(last crutchlab.Trial) rowText {
	text := rowText{title: last.Started.Format(dateOnly)}
	if visit, known := b.results.visitOf(last); known {
		main := visit.Main()
		text.result, text.detail = withUnit(main.Outcome()), clinical.Title(main.Test)
	}
	return text
}

func (b *browser) trialText(t crutchlab.Trial) rowText {
	text := rowText{title: fmt.Sprint("Trial ", t.Number)}
	if result, known := b.results.resultOf(t); known {
		text.result, t.Excluded = withUnit(result.Outcome()), result.Trial.Excluded
	}
	caveats := states(t)
	text.doubtful = len(caveats) > 0
	text.detail = words.Dotted(append(caveats, clinical.Title(t.Test))...)
	return text
}
