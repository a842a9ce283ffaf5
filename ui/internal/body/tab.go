// Package body is what the window adds for body-worn units: the Legs tab of Review, and the
// guided standing on Record. With a crutch alone neither is seen.
package body

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"crutchlab/processing/gait"
	"crutchlab/ui/internal/chart"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

var (
	methods      = []gait.LegMethod{gait.LegsSmoother, gait.LegsPublished}
	methodLabels = []string{"Legs: Smoother", "Legs: Published"}
)

// Tab shows strides, joint angles and how the crutch moves with the feet, one view at a time.
type Tab struct {
	session        *session.Session
	content, stage *fyne.Container
	choice, method *look.Select
	note           *look.Text

	views    []view
	wanted   string // the view that was last chosen, kept from trial to trial
	plotName func(plot string) string
}

// NewTab returns an empty tab. It calls back when another method is chosen for the legs.
func NewTab(s *session.Session, choose func(gait.LegMethod)) *Tab {
	t := &Tab{session: s, stage: container.NewStack(), note: look.Caption("")}
	t.note.Shrink = true
	t.choice = look.NewSelect(nil, func(name string) {
		t.wanted = name
		t.update()
	})
	t.method = look.NewSelect(methodLabels, func(label string) { choose(methods[slices.Index(methodLabels, label)]) })
	t.choice.PlaceHolder, t.method.PlaceHolder = otherPlanes, methodLabels[1] // these set the widths
	bar := container.NewBorder(nil, nil, t.choice, t.method, look.Inset(0, 8, t.note))
	t.content = container.NewBorder(look.Inset(2, 0, bar), nil, nil, nil, t.stage)
	return t
}

// Content is the tab's place on the screen.
func (t *Tab) Content() fyne.CanvasObject { return t.content }

// Show fills the tab from an analysis that has a Body. A saved plot is titled by plotName.
func (t *Tab) Show(a *gait.Analysis, plotName func(plot string) string) {
	t.views, t.plotName, t.choice.Options = views(a), plotName, nil
	for _, v := range t.views {
		t.choice.Options = append(t.choice.Options, v.name)
	}
	t.method.Display(methodLabels[slices.Index(methods, a.Body.Method)])
	look.SetVisible(t.choice, len(t.views) > 0)
	t.update()
}

func (t *Tab) update() {
	defer t.content.Refresh()
	if len(t.views) == 0 {
		t.note.SetText("")
		t.stage.Objects = []fyne.CanvasObject{look.Empty(nil, "The body units gave no results",
			"Results says why. A trial needs 5 s of standing and then a few strides.")}
		return
	}
	v := t.views[max(slices.Index(t.choice.Options, t.wanted), 0)]
	t.choice.Display(v.name)
	t.note.SetText(v.note)
	parts := container.NewGridWithRows(1)
	for _, table := range v.tables {
		parts.Add(container.NewVScroll(newTable(table, v.sides)))
	}
	for _, f := range v.figures {
		parts.Add(t.newChart(v, f))
	}
	t.stage.Objects = []fyne.CanvasObject{parts}
}

func (t *Tab) newChart(v view, f figure.Figure) fyne.CanvasObject {
	c := chart.New(t.session)
	c.Name = t.plotName(v.name)
	c.SetFigure(f)
	return c
}

// newTable sets the legs' values in columns beside their labels.
func newTable(table table, sides []string) fyne.CanvasObject {
	line := func(label *look.Text, values []string, text func(string) *look.Text) fyne.CanvasObject {
		cells := container.NewHBox()
		for _, value := range values {
			cell := text(value)
			cell.Align = fyne.TextAlignTrailing
			cells.Add(look.AtLeast(fyne.NewSize(86, 0), cell))
		}
		label.Shrink = true
		return container.NewBorder(nil, nil, nil, cells, label)
	}
	lines := container.NewVBox(line(look.Heading(table.title), sides, look.Heading))
	for _, row := range table.rows {
		label := row.Label
		if row.Unit != "" && !strings.Contains(table.title, row.Unit+")") {
			label += " (" + row.Unit + ")"
		}
		lines.Add(line(look.NewText(label), row.Values, look.NewText))
	}
	return look.Inset(8, 6, lines)
}
