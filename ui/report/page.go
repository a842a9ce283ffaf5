// Package report prints walk reports and calibration certificates as PDF, with real text and
// vector figures. It does not import Fyne, so the command line can use it.
package report

import (
	"fmt"
	"image/color"
	"strings"

	"gonum.org/v1/plot/vg"

	"crutchlab"
	"crutchlab/internal/base/atomicfile"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/pdfdoc"
)

// Paper is a page size. Anything but Letter prints as A4.
type Paper string

// The page sizes.
const (
	A4     Paper = "a4"
	Letter Paper = "letter"
)

// Lengths are in points.
const (
	margin        = 42.0
	footerHeight  = 22.0
	headingHeight = 24.0
	leading       = 1.35 // a line's height, in font sizes
	gutter        = 12.0
)

var (
	ink    = color.NRGBA{0x1f, 0x29, 0x33, 0xff}
	muted  = color.NRGBA{0x56, 0x61, 0x6c, 0xff}
	rule   = color.NRGBA{0xd3, 0xd9, 0xde, 0xff}
	tint   = color.NRGBA{0xee, 0xf4, 0xf6, 0xff}
	amber  = color.NRGBA{0xfd, 0xf0, 0xd5, 0xff}
	accent = figure.Color(0, false)

	bodyText    = pdfdoc.Style{Size: 9, Color: ink}
	strongText  = pdfdoc.Style{Size: 9, Bold: true, Color: ink}
	quietText   = pdfdoc.Style{Size: 9, Color: muted}
	smallText   = pdfdoc.Style{Size: 7.5, Color: muted}
	headingText = pdfdoc.Style{Size: 10.5, Bold: true, Color: accent}
)

// page lays blocks down the paper, one under another, and turns to a new sheet when one does not fit.
type page struct {
	doc      *pdfdoc.Document
	y, width float64
	pending  string // a heading that waits for its first block, so that the two stay together
}

// newPage starts a document with its title at the left and a subtitle, such as a date, at the right.
func newPage(paper Paper, title, subtitle string) *page {
	p := blankPage(paper, title)
	p.masthead(title, subtitle)
	return p
}

// blankPage starts a document with an empty sheet.
func blankPage(paper Paper, title string) *page {
	width, height := 595.28, 841.89
	if strings.EqualFold(string(paper), string(Letter)) {
		width, height = 612, 792
	}
	return &page{doc: pdfdoc.New(title, width, height), width: width - 2*margin}
}

// masthead heads a sheet that is empty but for a letterhead.
func (p *page) masthead(title, subtitle string) {
	p.y = max(p.y, margin) + 14
	p.doc.Text(margin, p.y, pdfdoc.Style{Size: 18, Bold: true, Color: ink}, title)
	p.textRight(margin+p.width, p.y, pdfdoc.Style{Size: 10.5, Color: muted}, subtitle)
	p.doc.Fill(pdfdoc.Box{X: margin, Y: p.y + 8, W: p.width, H: 1.5}, accent)
	p.y += 18
}

// save signs every sheet with whom it is about, so that loose sheets can be matched, and writes the file.
func (p *page) save(path, subject string) error {
	p.doc.EachPage(func(number int) {
		y := p.doc.Height - margin
		p.doc.Fill(pdfdoc.Box{X: margin, Y: y - 6, W: p.width, H: 0.5}, rule)
		p.doc.Text(margin, y+5, smallText, p.lines(smallText, p.width-70, subject, 1)[0])
		p.textRight(margin+p.width, y+5, smallText, fmt.Sprintf("Page %d of %d", number, p.doc.Pages()))
		p.doc.Text(margin, y+15, smallText,
			"CrutchLab "+crutchlab.Version+" is a research and measurement tool, not a certified medical device.")
	})
	return atomicfile.Write(path, p.doc.Write)
}

// room is the height that is left on this sheet.
func (p *page) room() float64 { return p.doc.Height - margin - footerHeight/2 - p.y }

// turn starts a new sheet.
func (p *page) turn() {
	p.doc.AddPage()
	p.y = margin - 8
}

// take reserves a height, under any waiting heading, and returns its top.
func (p *page) take(height float64) float64 {
	needed := height
	if p.pending != "" {
		needed += headingHeight
	}
	if needed > p.room() {
		p.turn()
	}
	if p.pending != "" {
		p.doc.Text(margin, p.y+18, headingText, p.pending)
		p.pending, p.y = "", p.y+headingHeight
	}
	top := p.y
	p.y += height
	return top
}

// heading names the next block.
func (p *page) heading(text string) { p.pending = text }

// paragraph prints wrapped text.
func (p *page) paragraph(style pdfdoc.Style, text string) {
	for _, line := range p.doc.Wrap(style, p.width, text) {
		p.doc.Text(margin, p.take(style.Size*leading)+style.Size, style, line)
	}
	p.y += 2
}

// bullet prints an item of a list, in at most three lines.
func (p *page) bullet(text string) {
	lines := p.lines(bodyText, p.width-12, text, 3)
	top := p.take(float64(len(lines))*bodyText.Size*leading + 1)
	p.column(margin+2, top, strongText, []string{"•"})
	p.column(margin+12, top, bodyText, lines)
}

// notice prints text that must not be missed, in a box.
func (p *page) notice(text string) {
	lines := p.lines(strongText, p.width-16, text, 6)
	height := float64(len(lines))*strongText.Size*leading + 10
	top := p.take(height + 6)
	p.doc.Fill(pdfdoc.Box{X: margin, Y: top, W: p.width, H: height}, amber)
	p.column(margin+8, top+4, strongText, lines)
}

// figures prints figures side by side. Those without panels are left out.
func (p *page) figures(height float64, all ...figure.Figure) {
	var drawn []figure.Figure
	for _, f := range all {
		if len(f.Panels) > 0 {
			drawn = append(drawn, f)
		}
	}
	if len(drawn) == 0 {
		p.pending = ""
		return
	}
	top, step := p.take(height+4), (p.width+gutter)/float64(len(drawn))
	for i, f := range drawn {
		box := pdfdoc.Box{X: margin + float64(i)*step, Y: top, W: step - gutter, H: height}
		figure.Draw(p.doc.Canvas(box), f, vg.Points(7.5))
	}
}

// lines wraps text into one to most lines, ending in an ellipsis when it had to be cut.
func (p *page) lines(style pdfdoc.Style, width float64, text string, most int) []string {
	lines := p.doc.Wrap(style, width, text)
	if len(lines) == 0 {
		return []string{""}
	}
	if len(lines) > most {
		lines = lines[:most]
		lines[most-1] += "…"
	}
	return lines
}

func (p *page) column(x, top float64, style pdfdoc.Style, lines []string) {
	for i, line := range lines {
		p.doc.Text(x, top+style.Size*(1+float64(i)*leading), style, line)
	}
}

func (p *page) textRight(x, y float64, style pdfdoc.Style, text string) {
	if digits, negative := strings.CutPrefix(text, "-"); negative {
		text = "−" + digits
	}
	p.doc.Text(x-p.doc.TextWidth(style, text), y, style, text)
}
