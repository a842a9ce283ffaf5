package review

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// page is one tab.
type page struct {
	name    string
	applies func(*walk) bool // nil for always
	build   builder
}

// builder is called when a tab is first chosen. It returns the content, and how to fill it.
type builder func() (fyne.CanvasObject, func(*walk))

func (r *Screen) pages() []page {
	signals := newSignals(r)
	on := func(build func(*Screen) (fyne.CanvasObject, func(*walk))) builder {
		return func() (fyne.CanvasObject, func(*walk)) { return build(r) }
	}
	return []page{
		{resultsTab, nil, on(newResults)},
		{dayTab, (*walk).daily, on(newDay)},
		{
			signalsTab,
			(*walk).hasSamples,
			func() (fyne.CanvasObject, func(*walk)) { return signals.content, signals.show },
		},
		{"Cycles", (*walk).hasCrutch, func() (fyne.CanvasObject, func(*walk)) { return newCycles(r, signals) }},
		{"Path", func(w *walk) bool { return w.hasCrutch() && !w.daily() }, on(newPath)},
		{"Indicators", (*walk).hasCrutch, on(newIndicators)},
		{"Minutes", func(w *walk) bool { return len(w.Analysis.Minutes) > 1 }, on(newMinutes)},
		{"Symmetry", func(w *walk) bool { return w.Analysis.Symmetry != nil }, newSymmetry},
		{legsTab, func(w *walk) bool { return w.Analysis.Body != nil }, on(newLegs)},
		{stepsTab, func(w *walk) bool { return len(w.Analysis.Steps) > 0 }, on(newSteps)},
	}
}

// tabs fills only the page in front, so that opening a trial does not wait for the others.
type tabs struct {
	session *session.Session
	content fyne.CanvasObject
	stage   *fyne.Container
	all     []*tab
	current *tab
	walk    *walk
}

type tab struct {
	page
	label   *look.Tab
	content fyne.CanvasObject
	fill    func(*walk)
	filled  *walk
	theme   int
}

func newTabs(s *session.Session, pages []page, controls fyne.CanvasObject) *tabs {
	t := &tabs{session: s, stage: container.NewStack()}
	labels := container.NewHBox()
	for i, p := range pages {
		one := &tab{page: p, label: look.NewTab(p.name, func() { t.choose(i) })}
		t.all = append(t.all, one)
		labels.Add(one.label.Container)
	}
	t.current = t.all[0]
	bar := look.TabBar(container.NewBorder(nil, nil, labels, container.NewCenter(controls)))
	t.content = look.Card("", look.Inset(-6, 0, container.NewBorder(bar, nil, nil, nil, t.stage)))
	return t
}

func (t *tabs) show(w *walk) {
	opensOn := ""
	switch {
	case w.same(t.walk):
	case w.daily():
		opensOn = dayTab
	case w.legsAlone() && len(w.Analysis.Steps) > 0 && w.Analysis.Body.Standing == nil:
		opensOn = stepsTab
	case w.legsAlone():
		opensOn = legsTab
	}
	t.walk = w
	for _, one := range t.all {
		if one.name == opensOn {
			t.current = one
		}
		look.SetVisible(one.label.Container, one.applies == nil || one.applies(w))
	}
	if !t.current.label.Visible() {
		t.current = t.all[0]
	}
	t.update()
}

func (t *tabs) open(name string) {
	t.choose(slices.IndexFunc(t.all, func(one *tab) bool { return one.name == name }))
}

func (t *tabs) choose(index int) {
	t.current = t.all[index]
	t.update()
}

func (t *tabs) update() {
	front := t.current
	for _, one := range t.all {
		one.label.SetInFront(one == front)
	}
	if front.content == nil {
		front.content, front.fill = front.build()
	}
	if front.filled != t.walk {
		front.filled = t.walk
		front.fill(t.walk)
	}
	t.stage.Objects = []fyne.CanvasObject{front.content}
	t.stage.Refresh()
	t.session.CatchUpTheme(&front.theme)
}
