package paint

import (
	"image"
	"image/color"
	"math"
)

// Segment adds a stroke in any direction to the shape that [Surface.Ink] will colour. Dashes
// count from along, the length of the line so far.
func (s *Surface) Segment(x0, y0, x1, y1, along float64, pen Pen) {
	dx, dy := x1-x0, y1-y0
	length, reach := math.Sqrt(dx*dx+dy*dy), pen.Width/2+0.5
	if !(length > 0 && length < math.MaxFloat32) {
		return
	}
	box := s.touch(min(x0, x1)-reach, min(y0, y1)-reach, max(x0, x1)+reach, max(y0, y1)+reach)
	ux, uy := dx/length, dy/length
	for y := box.Min.Y; y < box.Max.Y; y++ {
		py, from, to := float64(y)+0.5-y0, float64(box.Min.X), float64(box.Max.X)
		if math.Abs(uy) > 1e-6 { // only the pixels near where the line crosses this row
			centre, half := x0+py*ux/uy, reach/math.Abs(uy)+1
			from, to = max(from, min(centre-half, to)), min(to, max(centre+half, from))
		}
		for x := int(from); x < int(to); x++ {
			px := float64(x) + 0.5 - x0
			t := min(max(px*ux+py*uy, 0), length)
			if pen.Period > 0 && math.Mod(along+t, float64(pen.Period)) >= float64(pen.On) {
				continue
			}
			ex, ey := px-t*ux, py-t*uy
			s.raise(x, y, reach-math.Sqrt(ex*ex+ey*ey))
		}
	}
}

// Symbol is the outline of a point.
type Symbol int

// The symbols, and how many there are.
const (
	Circle Symbol = iota
	Diamond
	Square
	Symbols
)

// Point adds a symbol to the shape that [Surface.Ink] will colour.
func (s *Surface) Point(x, y, radius float64, symbol Symbol) {
	reach := 1.3*radius + 1
	box := s.touch(x-reach, y-reach, x+reach, y+reach)
	for row := box.Min.Y; row < box.Max.Y; row++ {
		for column := box.Min.X; column < box.Max.X; column++ {
			dx, dy := math.Abs(float64(column)+0.5-x), math.Abs(float64(row)+0.5-y)
			distance := math.Sqrt(dx*dx + dy*dy)
			switch symbol {
			case Diamond:
				distance = 0.8 * (dx + dy)
			case Square:
				distance = 1.13 * max(dx, dy)
			}
			s.raise(column, row, radius+0.5-distance)
		}
	}
}

// Ink colours the shape built from segments and points, and starts a new one.
func (s *Surface) Ink(c color.NRGBA) {
	ink, width := newInk(c), s.Image.Rect.Dx()
	for y := s.dirty.Min.Y; y < s.dirty.Max.Y; y++ {
		covers, row := s.cover[y*width:][s.dirty.Min.X:s.dirty.Max.X], s.row(y, s.dirty.Min.X, s.dirty.Max.X)
		for i, cover := range covers {
			if cover > 0 {
				ink.blend(row[4*i:], uint32(cover)+uint32(cover)>>7)
			}
		}
		clear(covers)
	}
	s.dirty = image.Rectangle{}
}

// touch returns the visible pixels of a box and notes that the shape uses them.
func (s *Surface) touch(left, top, right, bottom float64) image.Rectangle {
	left, right = max(left, float64(s.clip.Min.X)), min(right, float64(s.clip.Max.X))
	top, bottom = max(top, float64(s.clip.Min.Y)), min(bottom, float64(s.clip.Max.Y))
	if !(left < right && top < bottom) {
		return image.Rectangle{}
	}
	if s.cover == nil {
		s.cover = make([]uint8, len(s.Image.Pix)/4)
	}
	box := image.Rect(int(left), int(top), int(math.Ceil(right)), int(math.Ceil(bottom)))
	s.dirty = s.dirty.Union(box)
	return box
}

func (s *Surface) raise(x, y int, cover float64) {
	if cover > 0 {
		at := &s.cover[y*s.Image.Rect.Dx()+x]
		*at = max(*at, uint8(255*min(cover, 1)))
	}
}
