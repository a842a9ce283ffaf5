// Package pdfdoc puts real text and gonum/plot figures on PDF pages. gonum's own PDF canvas
// knows only Windows-1252, which would garble Greek and Cyrillic names.
//
// Lengths are points, measured from the top left corner of the page.
package pdfdoc

import (
	"image/color"
	"io"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"

	"crutchlab"
)

const family = "sans"

// Document is a PDF in the making. Its first error is kept for Write to return.
type Document struct {
	pdf           *fpdf.Fpdf
	Width, Height float64
}

// Box is a rectangle on the page.
type Box struct{ X, Y, W, H float64 }

// New starts a document with one empty page.
func New(title string, width, height float64) *Document {
	pdf := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width, Ht: height}})
	pdf.AddUTF8FontFromBytes(family, "", liberationsansregular.TTF)
	pdf.AddUTF8FontFromBytes(family, "B", liberationsansbold.TTF)
	pdf.SetTitle(printable(title), true)
	pdf.SetCreator("CrutchLab "+crutchlab.Version, true)
	pdf.SetAutoPageBreak(false, 0)
	pdf.SetLineJoinStyle("round")
	pdf.AddPage()
	return &Document{pdf: pdf, Width: width, Height: height}
}

// AddPage starts the next page.
func (d *Document) AddPage() { d.pdf.AddPage() }

// Pages counts the pages so far.
func (d *Document) Pages() int { return d.pdf.PageCount() }

// EachPage returns to every page in turn, as for a footer that needs the number of pages.
func (d *Document) EachPage(draw func(page int)) {
	for page := 1; page <= d.Pages(); page++ {
		d.pdf.SetPage(page)
		draw(page)
	}
}

// Fill paints a box.
func (d *Document) Fill(box Box, c color.Color) {
	d.setColor(c)
	d.pdf.Rect(box.X, box.Y, box.W, box.H, "F")
}

// Write ends the document and writes it out.
func (d *Document) Write(w io.Writer) error { return d.pdf.Output(w) }

func (d *Document) setColor(c color.Color) {
	n, _ := color.NRGBAModel.Convert(c).(color.NRGBA)
	r, g, b := int(n.R), int(n.G), int(n.B)
	d.pdf.SetDrawColor(r, g, b)
	d.pdf.SetFillColor(r, g, b)
	d.pdf.SetTextColor(r, g, b)
	if alpha, _ := d.pdf.GetAlpha(); alpha != float64(n.A)/255 {
		d.pdf.SetAlpha(float64(n.A)/255, "Normal")
	}
}
