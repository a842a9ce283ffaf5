package look

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Tab is one title in a [TabBar], with a line under it while its page is in front.
type Tab struct {
	*fyne.Container
	line *Surface
}

// NewTab returns a tab that is not in front.
func NewTab(title string, tapped func()) *Tab {
	line := NewSurface(theme.ColorNamePrimary)
	line.Radius, line.Hidden = 1, true
	column := layout.NewCustomPaddedVBoxLayout(0)
	return &Tab{container.New(column, Quiet(title, nil, tapped), AtLeast(fyne.NewSize(0, 3), line)), line}
}

// SetInFront shows or hides the line.
func (t *Tab) SetInFront(front bool) { SetVisible(t.line, front) }

// TabBar rules off a row of tabs from their page.
func TabBar(tabs fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedVBoxLayout(0), tabs, widget.NewSeparator())
}

// Tabs shows one of several pages. Unlike Fyne's, they take a click that slips, and Tab reaches them.
type Tabs struct {
	*fyne.Container
	OnSelected func() // may be nil

	tabs          []*Tab
	titles, pages *fyne.Container
}

// NewTabs returns tabs without pages.
func NewTabs() *Tabs {
	t := &Tabs{titles: container.NewHBox(), pages: container.NewStack()}
	bar := TabBar(t.titles)
	t.Container = container.New(layout.NewBorderLayout(bar, nil, nil, nil), bar, t.pages)
	return t
}

// Append adds a page. The first is in front.
func (t *Tabs) Append(title string, page fyne.CanvasObject) {
	index := len(t.tabs)
	tab := NewTab(title, func() { t.Select(index) })
	tab.SetInFront(index == 0)
	SetVisible(page, index == 0)
	t.tabs = append(t.tabs, tab)
	t.titles.Add(tab.Container)
	t.pages.Add(page)
}

// Len counts the pages.
func (t *Tabs) Len() int { return len(t.tabs) }

// Select brings a page to the front.
func (t *Tabs) Select(index int) {
	for i, tab := range t.tabs {
		tab.SetInFront(i == index)
		SetVisible(t.pages.Objects[i], i == index)
	}
	t.Refresh()
	if t.OnSelected != nil {
		t.OnSelected()
	}
}
