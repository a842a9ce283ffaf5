package pdfdoc

import (
	"image/color"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/text/unicode/norm"
)

// Style is how a piece of text looks.
type Style struct {
	Size  float64
	Bold  bool
	Color color.Color
}

// Text writes one line whose baseline starts at x, y.
func (d *Document) Text(x, y float64, style Style, text string) {
	d.setFont(style)
	d.setColor(style.Color)
	d.pdf.Text(x, y, printable(text))
}

// TextWidth measures one line.
func (d *Document) TextWidth(style Style, text string) float64 {
	d.setFont(style)
	return d.pdf.GetStringWidth(printable(text))
}

// Wrap breaks text into lines no wider than width, between words where it can.
func (d *Document) Wrap(style Style, width float64, text string) []string {
	d.setFont(style)
	return d.pdf.SplitText(printable(text), width+2*d.pdf.GetCellMargin())
}

func (d *Document) setFont(style Style) {
	weight := ""
	if style.Bold {
		weight = "B"
	}
	d.pdf.SetFont(family, weight, style.Size)
}

var typeface = sync.OnceValues(func() (*sfnt.Font, error) { return sfnt.Parse(liberationsansregular.TTF) })

// printable composes accents, and shows a box for a letter that the font lacks instead of dropping it.
func printable(text string) string {
	face, err := typeface()
	var buffer sfnt.Buffer
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.IsSpace(r) && r != '\u00a0' {
			return ' '
		}
		if err == nil && r > unicode.MaxASCII {
			if glyph, _ := face.GlyphIndex(&buffer, r); glyph == 0 || r > 0xffff {
				return '□'
			}
		}
		return r
	}, norm.NFC.String(text))
}
