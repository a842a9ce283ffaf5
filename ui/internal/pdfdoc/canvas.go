package pdfdoc

import (
	"errors"
	"image"
	"image/color"
	"math"
	"math/cmplx"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Canvas returns a box of the current page for gonum/plot to draw on.
func (d *Document) Canvas(box Box) draw.Canvas {
	origin := complex(box.X, d.Height-box.Y-box.H)
	c := &canvas{doc: d, pen: pen{origin: origin, turn: 1, color: color.Black, width: 1}}
	return draw.NewCanvas(c, vg.Length(box.W), vg.Length(box.H))
}

// pen is the drawing state. A point z of the plot lies at origin + turn·z on the page, with y up.
type pen struct {
	origin, turn complex128
	color        color.Color
	width        float64
	dashes       []float64
}

// canvas is the part of vg.Canvas that line drawings and text need.
type canvas struct {
	doc *Document
	pen
	saved []pen
}

func (c *canvas) Push() { c.saved = append(c.saved, c.pen) }

func (c *canvas) Pop() { c.pen, c.saved = c.saved[len(c.saved)-1], c.saved[:len(c.saved)-1] }

func (c *canvas) SetLineWidth(w vg.Length) { c.width = w.Points() }

func (c *canvas) SetLineDash(pattern []vg.Length, _ vg.Length) {
	c.dashes = make([]float64, len(pattern))
	for i, length := range pattern {
		c.dashes[i] = length.Points()
	}
}

func (c *canvas) SetColor(paint color.Color) {
	if paint == nil {
		paint = color.Black
	}
	c.color = paint
}

func (c *canvas) Rotate(rad float64) { c.turn *= cmplx.Rect(1, rad) }

func (c *canvas) Translate(p vg.Point) { c.origin += c.turn * complex(p.X.Points(), p.Y.Points()) }

func (c *canvas) Scale(_, _ float64) {
	c.doc.pdf.SetError(errors.New("a figure cannot be rescaled in a PDF"))
}

func (c *canvas) DrawImage(vg.Rectangle, image.Image) {
	c.doc.pdf.SetError(errors.New("a figure in a PDF cannot hold a bitmap"))
}

func (c *canvas) Stroke(path vg.Path) {
	if c.width <= 0 {
		return
	}
	c.doc.pdf.SetLineWidth(c.width)
	c.doc.pdf.SetDashPattern(c.dashes, 0)
	c.paint(path, "D")
}

func (c *canvas) Fill(path vg.Path) { c.paint(path, "F") }

func (c *canvas) FillString(face font.Face, at vg.Point, text string) {
	x, y := c.onPage(at)
	style := Style{Size: face.Font.Size.Points(), Bold: face.Font.Weight >= xfont.WeightBold, Color: c.color}
	if c.turn == 1 {
		c.doc.Text(x, y, style, text)
		return
	}
	// Set before the transform: PDF restores the state after it, unknown to fpdf.
	c.doc.setFont(style)
	c.doc.setColor(style.Color)
	c.doc.pdf.TransformBegin()
	c.doc.pdf.TransformRotate(cmplx.Phase(c.turn)*180/math.Pi, x, y)
	c.doc.Text(x, y, style, text)
	c.doc.pdf.TransformEnd()
}

func (c *canvas) paint(path vg.Path, operation string) {
	if len(path) == 0 {
		return
	}
	pdf := c.doc.pdf
	c.doc.setColor(c.color)
	for _, part := range path {
		switch part.Type {
		case vg.MoveComp:
			pdf.MoveTo(c.onPage(part.Pos))
		case vg.ArcComp:
			const chords = 16 // arcs are only the round glyphs of points
			for i := 1; i <= chords; i++ {
				sin, cos := math.Sincos(part.Start + part.Angle*float64(i)/chords)
				pdf.LineTo(c.onPage(part.Pos.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(part.Radius))))
			}
		case vg.CloseComp:
			pdf.ClosePath()
		default:
			pdf.LineTo(c.onPage(part.Pos))
		}
	}
	pdf.DrawPath(operation)
}

func (c *canvas) onPage(p vg.Point) (x, y float64) {
	z := c.origin + c.turn*complex(p.X.Points(), p.Y.Points())
	return real(z), c.doc.Height - imag(z)
}
