// Package paint draws anti-aliased shapes and text into one reused image. Once its buffers have
// grown to the image's size it allocates nothing.
package paint

import (
	"encoding/binary"
	"image"
	"image/color"
	"math"
)

// Surface is an image with a clip rectangle. All coordinates are device pixels.
type Surface struct {
	Image *image.RGBA
	clip  image.Rectangle

	cover []uint8         // the shape being built, so that its overlapping parts are blended once
	dirty image.Rectangle // the part of cover in use
	outer Envelope        // a curve after thickening
	disc  []float32       // the half-heights of the pen
}

// Reset makes the surface transparent and of a size.
func (s *Surface) Reset(width, height int) {
	bounds := image.Rect(0, 0, max(width, 0), max(height, 0))
	if s.Image == nil || s.Image.Rect != bounds {
		s.Image, s.cover = image.NewRGBA(bounds), nil
	}
	clear(s.Image.Pix)
	s.clip = bounds
}

// Clip confines drawing to a rectangle.
func (s *Surface) Clip(r image.Rectangle) { s.clip = r.Intersect(s.Image.Rect) }

// Unclip allows drawing anywhere.
func (s *Surface) Unclip() { s.clip = s.Image.Rect }

// Fill blends a colour over a rectangle.
func (s *Surface) Fill(r image.Rectangle, c color.NRGBA) {
	r = r.Intersect(s.clip)
	if r.Empty() {
		return
	}
	ink := newInk(c)
	if c.A == 0xff {
		first := s.row(r.Min.Y, r.Min.X, r.Max.X)
		for i := 0; i < len(first); i += 4 {
			binary.LittleEndian.PutUint32(first[i:], ink.rgb)
		}
		s.RepeatRow(r)
		return
	}
	for y := r.Min.Y; y < r.Max.Y; y++ {
		row := s.row(y, r.Min.X, r.Max.X)
		for i := 0; i < len(row); i += 4 {
			ink.blend(row[i:], 256)
		}
	}
}

// RepeatRow copies a rectangle's top row down it, which is far quicker than blending each row.
func (s *Surface) RepeatRow(r image.Rectangle) {
	r = r.Intersect(s.clip)
	if r.Empty() {
		return
	}
	first := s.row(r.Min.Y, r.Min.X, r.Max.X)
	for y := r.Min.Y + 1; y < r.Max.Y; y++ {
		copy(s.row(y, r.Min.X, r.Max.X), first)
	}
}

// Pill blends a colour over a rectangle with rounded corners.
func (s *Surface) Pill(r image.Rectangle, radius float64, c color.NRGBA) {
	ink, inside := newInk(c), r.Intersect(s.clip)
	for y := inside.Min.Y; y < inside.Max.Y; y++ {
		dy := max(float64(r.Min.Y-y)+radius-0.5, float64(y-r.Max.Y)+radius+0.5, 0)
		for x := inside.Min.X; x < inside.Max.X; x++ {
			dx := max(float64(r.Min.X-x)+radius-0.5, float64(x-r.Max.X)+radius+0.5, 0)
			cover := min(max(radius+0.5-math.Sqrt(dx*dx+dy*dy), 0), 1)
			ink.blend(s.row(y, x, x+1), uint32(cover*256))
		}
	}
}

func (s *Surface) row(y, from, to int) []uint8 {
	return s.Image.Pix[y*s.Image.Stride+4*from : y*s.Image.Stride+4*to]
}

// ink is a colour packed for blending two channels at a time.
type ink struct {
	rgb   uint32 // opaque
	alpha uint32 // of 256
}

func newInk(c color.NRGBA) ink {
	return ink{uint32(c.R) | uint32(c.G)<<8 | uint32(c.B)<<16 | 0xff<<24, uint32(c.A) + uint32(c.A)>>7}
}

// blend lays the ink over a premultiplied pixel, covering a share of it given in 256ths.
func (k ink) blend(pixel []uint8, cover uint32) {
	const even = 0x00ff00ff
	a, under := cover*k.alpha>>8, binary.LittleEndian.Uint32(pixel)
	binary.LittleEndian.PutUint32(pixel,
		(k.rgb&even*a+under&even*(256-a))>>8&even|(k.rgb>>8&even*a+under>>8&even*(256-a))&^even)
}
