package paint

import (
	"fmt"
	"image"
	"image/color"
	"image/draw"

	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// Font is a typeface at one size. It keeps a picture of each letter, where the window's own text
// keeps a texture of each distinct string, which changing numbers would pile up.
type Font struct {
	face   font.Face
	glyphs map[rune]glyph
	Height int // of a line
	caps   int // the height of a capital
}

type glyph struct {
	mask    *image.Alpha // placed relative to the pen
	advance fixed.Int26_6
}

// NewFont prepares a TrueType or OpenType font at a size in pixels.
func NewFont(file []byte, sizePx float64) (*Font, error) {
	parsed, err := opentype.Parse(file)
	if err != nil {
		return nil, fmt.Errorf("reading the chart's font: %w", err)
	}
	face, err := opentype.NewFace(parsed, &opentype.FaceOptions{Size: sizePx, DPI: 72})
	if err != nil {
		return nil, fmt.Errorf("sizing the chart's font: %w", err)
	}
	f := &Font{face: face, glyphs: map[rune]glyph{}, Height: int(1.35*sizePx + 0.5)}
	f.caps = -f.glyph('H').mask.Rect.Min.Y
	return f, nil
}

func (f *Font) glyph(r rune) glyph {
	g, known := f.glyphs[r]
	if !known {
		drawn := r
		if _, found := f.face.GlyphAdvance(r); !found && r == '−' {
			drawn = '–' // Fyne's font has no minus sign
		}
		bounds, mask, origin, advance, _ := f.face.Glyph(fixed.Point26_6{}, drawn)
		g = glyph{image.NewAlpha(bounds), advance}
		if mask != nil {
			draw.Draw(g.mask, bounds, mask, origin, draw.Src)
		}
		f.glyphs[r] = g
	}
	return g
}

// Width is the length of a text in pixels.
func (f *Font) Width(text string) int {
	width := 0
	for _, r := range text {
		width += f.glyph(r).advance.Round()
	}
	return width
}

// Text writes from x, with the capitals centred on y, and returns the x at which it ended.
func (s *Surface) Text(f *Font, text string, x, y int, c color.NRGBA) int {
	ink, baseline := newInk(c), y+(f.caps+1)/2
	for _, r := range text {
		g := f.glyph(r)
		box := g.mask.Rect.Add(image.Pt(x, baseline)).Intersect(s.clip)
		for row := box.Min.Y; row < box.Max.Y; row++ {
			pixels := s.row(row, box.Min.X, box.Max.X)
			for i, cover := range g.mask.Pix[g.mask.PixOffset(box.Min.X-x, row-baseline):][:box.Dx()] {
				ink.blend(pixels[4*i:], uint32(cover)+uint32(cover)>>7)
			}
		}
		x += g.advance.Round()
	}
	return x
}
