package figure

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"crutchlab/internal/base/atomicfile"
	"crutchlab/ui/internal/pdfdoc"
)

// Save writes a figure as PNG, SVG or PDF, as the path's extension says.
func Save(fig Figure, path string) error {
	const width, margin, textSize = 720, 12, 10 // points
	height := vg.Length(max(400, 60+150*len(fig.Panels)))
	paint := func(c draw.Canvas) { Draw(draw.Crop(c, margin, -margin, margin, -margin), fig, textSize) }

	var encoded io.WriterTo
	switch strings.ToLower(filepath.Ext(path)) {
	case ".png":
		canvas := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(192))
		paint(draw.New(canvas))
		encoded = vgimg.PngCanvas{Canvas: canvas}
	case ".svg":
		canvas := vgsvg.New(width, height)
		paint(draw.New(canvas))
		encoded = canvas
	case ".pdf":
		doc := pdfdoc.New(fig.Title, width, height.Points())
		paint(doc.Canvas(pdfdoc.Box{W: doc.Width, H: doc.Height}))
		return atomicfile.Write(path, doc.Write)
	default:
		return fmt.Errorf("cannot tell the format of %s; end its name in .png, .svg or .pdf", filepath.Base(path))
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := encoded.WriteTo(w)
		return err
	})
}
