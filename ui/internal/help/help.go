// Package help is the screen that shows the manual.
package help

import (
	"bytes"
	"cmp"
	"io/fs"
	"net/url"
	"path"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab/docs"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// firstPages lead the list, in this order. The others follow by title.
var firstPages = []string{
	"clinician-guide.md", "recording.md", "review.md", "results.md", "comparisons.md", "longer-walks.md", "glossary.md",
}

const listWidth = 250

type page struct {
	file, title string
	source      []byte
}

// Screen is the list of the manual's pages beside the one that is open.
type Screen struct {
	session *session.Session
	pages   []page
	shown   []page // those that hold the words searched for
	open    string
	list    *widget.List
	text    *container.Scroll
	content fyne.CanvasObject
}

// New builds the screen, open at the clinician's guide.
func New(s *session.Session) *Screen {
	h := &Screen{session: s, pages: readPages(docs.Manual), text: container.NewVScroll(container.NewVBox())}
	h.shown = h.pages
	h.list = look.NewList(func() int { return len(h.shown) }, newRow, h.fillRow)
	h.list.HideSeparators = true
	h.list.OnSelected = func(i int) { h.show(h.shown[i], "") }
	search := look.NewEntry("Search the manual")
	search.OnChanged = h.search
	contents := look.Width(listWidth, look.Card("", look.Split(search, h.list, nil)))
	spaced := layout.NewCustomPaddedLayout(0, 0, look.Gap-theme.Padding(), 0)
	h.content = look.Page("Help", look.Across(contents, container.New(spaced, look.Card("", h.text)), nil))
	h.content.Resize(s.Window.Canvas().Size()) // wrapping a page at no width is slow
	h.list.Select(0)
	return h
}

// Content implements [session.Screen].
func (h *Screen) Content() fyne.CanvasObject { return h.content }

func readPages(manual fs.FS) []page {
	files, _ := fs.Glob(manual, "*.md") // fails only for a malformed pattern
	var pages []page
	for _, file := range files {
		source, _ := fs.ReadFile(manual, file) // it is part of the program
		title, _, _ := strings.Cut(string(source), "\n")
		pages = append(pages, page{file, strings.Trim(title, "# \r"), source})
	}
	rank := func(p page) int {
		if i := slices.Index(firstPages, p.file); i >= 0 {
			return i
		}
		return len(firstPages)
	}
	slices.SortFunc(pages, func(a, b page) int { return cmp.Or(rank(a)-rank(b), strings.Compare(a.title, b.title)) })
	return pages
}

func newRow() fyne.CanvasObject {
	label := widget.NewLabel("")
	label.Truncation = fyne.TextTruncateEllipsis
	return label
}

func (h *Screen) fillRow(i int, row fyne.CanvasObject) {
	if label, ok := row.(*widget.Label); ok {
		label.SetText(h.shown[i].title)
	}
}

func (h *Screen) search(words string) {
	wanted := []byte(strings.ToLower(strings.TrimSpace(words)))
	h.shown = slices.DeleteFunc(slices.Clone(h.pages), func(p page) bool {
		return !bytes.Contains(bytes.ToLower(p.source), wanted)
	})
	h.list.UnselectAll()
	h.list.Refresh()
	h.selectOpenPage()
}

func (h *Screen) selectOpenPage() {
	if i := slices.IndexFunc(h.shown, func(p page) bool { return p.file == h.open }); i >= 0 {
		h.list.Select(i)
	}
}

// show opens a page at a heading, or at its top.
func (h *Screen) show(p page, anchor string) {
	if p.file == h.open && anchor == "" {
		return
	}
	h.open = p.file
	column, headings := render(p.source, docs.Manual, h.follow)
	h.text.Content = column
	h.text.ScrollToTop()
	h.text.Refresh()
	h.text.Refresh() // wrapped text knows its height only once it has had a width
	if heading, found := headings[anchor]; found {
		h.text.ScrollToOffset(fyne.NewPos(0, heading.Position().Y))
	}
	h.selectOpenPage()
}

// follow returns what a click on a link does, or nil for a link to what is not in the manual.
func (h *Screen) follow(link *url.URL) func() {
	if link.IsAbs() {
		return func() { h.session.ShowError(h.session.App.OpenURL(link)) }
	}
	file := path.Clean(cmp.Or(link.Path, h.open))
	i := slices.IndexFunc(h.pages, func(p page) bool { return p.file == file })
	if i < 0 {
		return nil
	}
	return func() { h.show(h.pages[i], link.Fragment) }
}
