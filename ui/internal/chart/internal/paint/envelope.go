package paint

import (
	"image/color"
	"math"
	"slices"
)

// Slices is how many vertical slices an [Envelope] cuts each pixel column into.
const Slices = 3

// Envelope is the least and greatest y that a curve reaches in each slice of a run of pixel
// columns. Drawing it costs the same however many samples the curve has.
type Envelope struct {
	left   int
	ranges []yRange
}

type yRange struct{ top, bottom float32 }

var nothing = yRange{math.MaxFloat32, -math.MaxFloat32}

// Reset empties the envelope and sets it over the pixel columns from left up to right.
func (e *Envelope) Reset(left, right int) {
	n := max(right-left, 0) * Slices
	e.left, e.ranges = left, slices.Grow(e.ranges[:0], n)[:n]
	for i := range e.ranges {
		e.ranges[i] = nothing
	}
}

// Line adds a straight line, with x0 ≤ x1.
func (e *Envelope) Line(x0, y0, x1, y1 float64) {
	x0, x1 = (x0-float64(e.left))*Slices, (x1-float64(e.left))*Slices
	end := float64(len(e.ranges))
	if !(x1 >= 0 && x0 < end && x0 <= x1) || end == 0 {
		return
	}
	first, last := int(max(x0, 0)), int(min(x1, end-1))
	if x1-x0 < 1e-9 {
		e.ranges[first].include(y0, y1)
		return
	}
	slope := (y1 - y0) / (x1 - x0)
	y := y0 + slope*(max(x0, 0)-x0)
	for i := first; i < last; i++ {
		next := y0 + slope*(float64(i+1)-x0)
		e.ranges[i].include(y, next)
		y = next
	}
	if x1 > end {
		y1 = y0 + slope*(end-x0)
	}
	e.ranges[last].include(y, y1)
}

func (r *yRange) include(a, b float64) {
	if a > b {
		a, b = b, a
	}
	if float32(a) < r.top {
		r.top = float32(a)
	}
	if float32(b) > r.bottom {
		r.bottom = float32(b)
	}
}

// Pen is how a line is drawn. With a Period, only the first On pixels of each period are inked.
type Pen struct {
	Color      color.NRGBA
	Width      float64
	On, Period int
	Phase      int // added to x, so that dashes move with the data
}

// Curve strokes an envelope with a round pen.
func (s *Surface) Curve(e *Envelope, pen Pen) {
	radius := pen.Width / 2
	reach := int(radius*Slices - 0.25)
	s.disc = s.disc[:0]
	for k := -reach; k <= reach; k++ {
		dx := max(math.Abs(float64(k))-0.25, 0) / Slices
		s.disc = append(s.disc, float32(math.Sqrt(max(radius*radius-dx*dx, 0))))
	}
	s.outer.Reset(e.left, e.left+len(e.ranges)/Slices)
	for i, r := range e.ranges {
		if r.top > r.bottom {
			continue
		}
		from := max(i-reach, 0)
		near := s.outer.ranges[from:min(i+reach+1, len(e.ranges))]
		for k, half := range s.disc[from-i+reach:][:len(near)] {
			if top := r.top - half; top < near[k].top {
				near[k].top = top
			}
			if bottom := r.bottom + half; bottom > near[k].bottom {
				near[k].bottom = bottom
			}
		}
	}
	s.Area(&s.outer, pen)
}

// Area fills an envelope. The pen's width only tells steep stretches from level ones.
func (s *Surface) Area(e *Envelope, pen Pen) {
	ink, pix, stride := newInk(pen.Color), s.Image.Pix, s.Image.Stride
	for x := max(e.left, s.clip.Min.X); x < min(e.left+len(e.ranges)/Slices, s.clip.Max.X); x++ {
		column, top, bottom := s.fixed(e.ranges[(x-e.left)*Slices:][:Slices])
		// A steep stretch is dashed by height, or one gap could hide a whole edge.
		steep := float64(bottom-top) > 256*(2*pen.Width+1)
		if pen.Period > 0 && !steep && (x+pen.Phase)%pen.Period >= pen.On {
			continue
		}
		for y := top >> 8; y<<8 < bottom; y++ {
			if steep && pen.Period > 0 && y%pen.Period >= pen.On {
				continue
			}
			cover := 0
			for i := range column {
				cover += max(min(column[i][1], y<<8+256)-max(column[i][0], y<<8), 0)
			}
			ink.blend(pix[y*stride+4*x:], uint32(cover)/Slices)
		}
	}
}

// fixed clips one pixel column's slices and gives them, and their whole extent, in 256ths of a pixel.
func (s *Surface) fixed(ranges []yRange) (column [Slices][2]int, top, bottom int) {
	top = s.clip.Max.Y << 8
	for i, r := range ranges {
		if limit := float32(s.clip.Min.Y); r.top < limit {
			r.top = limit
		}
		if limit := float32(s.clip.Max.Y); r.bottom > limit {
			r.bottom = limit
		}
		if r.top < r.bottom {
			column[i] = [2]int{int(r.top * 256), int(r.bottom * 256)}
			top, bottom = min(top, column[i][0]), max(bottom, column[i][1])
		}
	}
	return column, top, bottom
}
