// Package chart shows a [figure.Figure] in the window, with zoom, pan, a cursor and Save.
package chart

import (
	"image"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab/ui/internal/chart/internal/paint"
	"crutchlab/ui/internal/chart/internal/scene"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// Chart draws a figure's panels over their shared x axis.
type Chart struct {
	widget.BaseWidget

	Empty string // shown while the figure has no panels
	Name  string // titles a saved figure that has no title, and names its file

	// OnSelect makes a drag choose a stretch of x. The x axis, and Shift, still pan.
	OnSelect func(from, to float64)
	// OnMoveMark lets the figure's marks be dragged.
	OnMoveMark func(index int, x float64)
	// OnTap hears of a click on a panel, and OnMenu of a right click. The mark is an index, or -1.
	OnTap  func(x float64, mark int)
	OnMenu func(x float64, mark int, at fyne.Position)
	// OnCursor hears where on the x axis the pointer is, while it is on a panel.
	OnCursor func(x float64)

	session *session.Session
	scene   scene.Scene
	raster  *canvas.Raster
	font    fyne.Resource
	drag    drag
	plain   bool

	buttons                       *fyne.Container
	zoomIn, zoomOut, whole, saver *look.Button
}

// New returns a chart that can be zoomed, panned and read with a cursor.
func New(s *session.Session) *Chart {
	c := &Chart{session: s}
	c.scene.Style.Scale = 1
	c.raster = canvas.NewRaster(c.draw)
	c.raster.ScaleMode = canvas.ImageScalePixels
	c.zoomIn = look.Quiet("", theme.ZoomInIcon(), func() { c.zoomAtMiddle(2) })
	c.zoomOut = look.Quiet("", theme.ZoomOutIcon(), func() { c.zoomAtMiddle(0.5) })
	c.whole = look.Quiet("Show all", nil, c.ResetView)
	c.saver = look.Quiet("Save picture", theme.DocumentSaveIcon(), c.save)
	c.buttons = container.NewHBox(c.whole, c.zoomOut, c.zoomIn, c.saver)
	c.ExtendBaseWidget(c)
	c.changed()
	return c
}

// NewLive returns a chart whose figure is replaced many times a second. It has no buttons, zoom or
// cursor, its y ranges hold steady, and a frame allocates nothing.
func NewLive(s *session.Session) *Chart {
	c := New(s)
	c.scene.Live = true
	c.buttons.Objects = nil
	return c
}

// NewPlain returns a chart of a few points, which has a cursor but no zoom.
func NewPlain(s *session.Session) *Chart {
	c := New(s)
	c.plain = true
	c.buttons.Objects = c.buttons.Objects[len(c.buttons.Objects)-1:]
	return c
}

// SetFigure shows the whole of a figure. Its slices are kept, not copied: change them only on
// the UI thread, and then set the figure again.
func (c *Chart) SetFigure(f figure.Figure) {
	c.scene.SetFigure(f)
	if c.scene.Zoomed() {
		c.scene.SetView(scene.Range{})
	}
	c.changed()
}

// UpdateFigure is [Chart.SetFigure] for another picture of the same thing: the zoom is kept.
func (c *Chart) UpdateFigure(f figure.Figure) {
	c.scene.SetFigure(f)
	c.changed()
}

// Figure returns the figure, with its axes cut to the part in view.
func (c *Chart) Figure() figure.Figure { return c.arranged().Figure() }

// View returns the range of x on show.
func (c *Chart) View() (from, to float64) {
	view := c.arranged().View()
	return view.From, view.To
}

// SetView zooms to a range of x.
func (c *Chart) SetView(from, to float64) {
	c.arranged().SetView(scene.Range{From: from, To: to})
	c.changed()
}

// ResetView shows the whole figure.
func (c *Chart) ResetView() { c.SetView(0, 0) }

// SetSection dims what lies outside a stretch of x. Equal ends dim nothing.
func (c *Chart) SetSection(from, to float64) {
	c.scene.Section = scene.Range{From: from, To: to}
	c.raster.Refresh()
}

func (c *Chart) zoomAtMiddle(factor float64) {
	plots := c.arranged().Plots()
	c.scene.Zoom(factor, plots.Min.Add(plots.Max).Div(2))
	c.changed()
}

func (c *Chart) changed() {
	look.SetVisible(c.buttons, !c.scene.Blank())
	look.SetEnabled(c.whole, c.scene.Zoomed())
	look.SetEnabled(c.zoomOut, c.scene.Zoomed())
	c.raster.Refresh()
}

// arranged returns the scene laid out for the chart's size, whether or not it has been painted.
func (c *Chart) arranged() *scene.Scene {
	c.scene.Arrange(c.pixel(fyne.NewPos(c.Size().Components())))
	return &c.scene
}

func (c *Chart) pixel(at fyne.Position) image.Point {
	scale := float32(c.scene.Style.Scale)
	return image.Pt(int(at.X*scale+0.5), int(at.Y*scale+0.5))
}

func (c *Chart) draw(width, height int) image.Image {
	if err := c.setScale(width); err != nil {
		fyne.LogError("Cannot draw a chart", err)
		return image.Transparent
	}
	c.scene.Empty, c.scene.Hint = c.Empty, c.hint()
	return c.scene.Draw(image.Pt(width, height))
}

// setScale follows the screen's pixel density, ignoring what rounding the width adds to it.
func (c *Chart) setScale(widthPx int) (err error) {
	const textSize = 12
	style, scale := &c.scene.Style, float64(max(widthPx, 1))/float64(max(int(c.Size().Width), 1))
	regular := theme.Font(fyne.TextStyle{})
	if change := scale / style.Scale; regular == c.font && change > 0.98 && change < 1.02 {
		return nil
	}
	style.Scale, c.font = max(scale, 0.5), nil
	if style.Regular, err = paint.NewFont(regular.Content(), textSize*style.Scale); err != nil {
		return err
	}
	bold := theme.Font(fyne.TextStyle{Bold: true})
	if style.Bold, err = paint.NewFont(bold.Content(), textSize*style.Scale); err != nil {
		return err
	}
	c.font = regular
	return nil
}

// CreateRenderer implements [fyne.Widget].
func (c *Chart) CreateRenderer() fyne.WidgetRenderer {
	r := &renderer{c, []fyne.CanvasObject{c.raster, c.buttons}}
	r.Refresh()
	return r
}

type renderer struct {
	chart   *Chart
	objects []fyne.CanvasObject
}

func (r *renderer) Layout(size fyne.Size) {
	const narrow = 520 // where words on every button would run into the x title
	c := r.chart
	whole, save := "Show all", "Save picture"
	if size.Width < narrow {
		whole, save = "Reset", ""
	}
	if whole != c.whole.Text {
		c.whole.SetText(whole)
		c.saver.SetText(save)
	}
	look.SetVisible(c.whole, size.Width >= 0.65*narrow) // zooming out gets there too
	width := c.buttons.MinSize().Width
	c.scene.Buttons = int(width)
	// With a fraction of a pixel over, Fyne would stretch the picture, and repeat a row in the middle of it.
	c.raster.Resize(fyne.NewSize(float32(int(size.Width)), float32(int(size.Height))))
	c.buttons.Resize(fyne.NewSize(width, scene.FooterHeight-4))
	c.buttons.Move(fyne.NewPos(size.Width-width-6, size.Height-c.buttons.Size().Height))
}

func (r *renderer) Refresh() {
	style := &r.chart.scene.Style
	style.Dark = look.Dark()
	style.Paper = look.Tint(theme.Color(look.ColorSurface), 0xff)
	style.Text = look.Tint(theme.Color(theme.ColorNameForeground), 0xff)
	style.Muted = look.Tint(theme.Color(look.ColorMuted), 0xff)
	style.Grid = look.Tint(theme.Color(theme.ColorNameSeparator), 0xff)
	style.Alert = look.Tint(theme.Color(theme.ColorNameError), 0xff)
	r.chart.buttons.Refresh()
	r.chart.raster.Refresh()
}

func (r *renderer) MinSize() fyne.Size           { return fyne.NewSize(260, 150) }
func (r *renderer) Objects() []fyne.CanvasObject { return r.objects }
func (r *renderer) Destroy()                     {}
