package help

import (
	"cmp"
	"net/url"
	"strings"
	"testing"
	"testing/fstest"

	"fyne.io/fyne/v2/widget"

	"crutchlab/docs"
	"crutchlab/ui/internal/session/screentest"
)

func TestManualOpensAtTheGuideAndFollowsItsLinks(t *testing.T) {
	h := screentest.New(t)
	screen := New(h.Session)
	h.Mount(screen)
	h.WaitText("not a certified medical device")
	h.Screenshot("help")
	if h.Shows("|---") || h.Shows("**") {
		t.Errorf("Markdown shows through: %s", h.Text())
	}
	screen.follow(&url.URL{Path: "glossary.md"})()
	if screen.open != "glossary.md" || h.Shows("not a certified medical device") {
		t.Errorf("the link led to %s", screen.open)
	}
	screen.search("CLINICIAN'S GUIDE")
	if len(screen.shown) == len(screen.pages) || screen.shown[0].file != "clinician-guide.md" {
		t.Errorf("the search left %d of %d pages", len(screen.shown), len(screen.pages))
	}
}

func TestEveryLinkWithinTheManualLeadsSomewhere(t *testing.T) {
	screentest.New(t)
	anchors := map[string]bool{}
	var links [][2]string
	for _, p := range readPages(docs.Manual) {
		_, headings := render(p.source, docs.Manual, func(link *url.URL) func() {
			if !link.IsAbs() && !strings.Contains(link.Path, "/") {
				links = append(links, [2]string{p.file, cmp.Or(link.Path, p.file) + "#" + link.Fragment})
			}
			return nil
		})
		anchors[p.file+"#"] = true
		for name := range headings {
			anchors[p.file+"#"+name] = true
		}
	}
	for _, link := range links {
		if !anchors[link[1]] {
			t.Errorf("%s links to %s, which is not there", link[0], link[1])
		}
	}
}

func TestInlineMarkupKeepsItsWords(t *testing.T) {
	screentest.New(t)
	source := "Press **Space**, type `a_b`\nand see [the source](../x.go) or 5 \\* 3."
	column, _ := render([]byte(source), fstest.MapFS{}, func(*url.URL) func() { return nil })
	paragraph, _ := column.Objects[0].(*widget.RichText)
	if want := "Press Space, type a_b and see the source or 5 * 3."; paragraph.String() != want {
		t.Errorf("it reads %q, want %q", paragraph.String(), want)
	}
}
