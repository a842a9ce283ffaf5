package pdfdoc

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"image"
	"image/draw"
	"image/png"

	"codeberg.org/go-pdf/fpdf"
)

// Picture fits a PNG image into the left of a box, and returns the width that it took. One that cannot
// be read takes none: a logo is no reason to lose a report.
func (d *Document) Picture(box Box, data []byte) (width float64) {
	const mostPixels = 4096 * 4096
	size, err := png.DecodeConfig(bytes.NewReader(data))
	if err != nil || size.Width*size.Height > mostPixels {
		return 0
	}
	picture, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		return 0
	}
	// fpdf reads only some kinds of PNG, so it gets the plainest: opaque, 8 bits and not interlaced.
	onWhite := image.NewRGBA(picture.Bounds())
	draw.Draw(onWhite, onWhite.Bounds(), image.White, image.Point{}, draw.Src)
	draw.Draw(onWhite, onWhite.Bounds(), picture, picture.Bounds().Min, draw.Over)
	var plain bytes.Buffer
	if png.Encode(&plain, onWhite) != nil {
		return 0
	}
	name, options := fmt.Sprint(crc32.ChecksumIEEE(data)), fpdf.ImageOptions{ImageType: "PNG"}
	d.pdf.RegisterImageOptionsReader(name, options, &plain)
	scale := min(box.W/float64(size.Width), box.H/float64(size.Height))
	width, height := scale*float64(size.Width), scale*float64(size.Height)
	d.pdf.ImageOptions(name, box.X, box.Y+(box.H-height)/2, width, height, false, options, 0, "")
	return width
}
