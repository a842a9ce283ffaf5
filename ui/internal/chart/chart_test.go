package chart

import (
	"image"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"

	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/session/screentest"
)

// twoTips is what Record shows of two crutches at 100 Hz: load, two angles and acceleration.
func twoTips(seconds int) figure.Figure {
	time := make([]float64, 100*seconds)
	for i := range time {
		time[i] = float64(i) / 100
	}
	trace := func(name string, color, side int, f func(phase float64) float64) figure.Trace {
		y := make([]float64, len(time))
		for i, t := range time {
			y[i] = f(4.2*t+math.Pi*float64(side)) + 0.15*math.Sin(float64(i*i))
		}
		return figure.Trace{Name: name, X: time, Y: y, Color: color, Style: figure.Style(side)}
	}
	panels := []figure.Panel{
		{Y: figure.Axis{Label: "Load (N)"}},
		{Y: figure.Axis{Label: "Angle (°)"}},
		{Y: figure.Axis{Label: "Acceleration (m/s²)"}},
	}
	for side, name := range []string{"Left", "Right"} {
		panels[0].Traces = append(
			panels[0].Traces,
			trace(name, side, side, func(p float64) float64 { return max(120*math.Sin(p), 0) }),
		)
		for k, angle := range []string{" pitch", " roll"} {
			panels[1].Traces = append(
				panels[1].Traces,
				trace(name+angle, k, side, func(p float64) float64 { return -12 * math.Cos(p) / float64(1+3*k) }),
			)
		}
		for k, axis := range []string{" x", " y", " z"} {
			panels[2].Traces = append(
				panels[2].Traces,
				trace(name+axis, k, side, func(p float64) float64 { return 4*float64(k) + 2*math.Sin(2*p+float64(k)) }),
			)
		}
	}
	for t := 0.0; t < float64(seconds); t += 2 * math.Pi / 4.2 {
		panels[0].Spans = append(panels[0].Spans, figure.Span{From: t, To: t + 0.75, Name: "Stance"})
	}
	return figure.Figure{
		X:      figure.Axis{Label: "Time (s)", Max: float64(seconds)},
		Panels: panels,
		Marks:  []figure.Mark{{At: 5, Label: "1"}},
	}
}

// show gives a chart plots that run from x = 50 to x = 1050.
func show(t testing.TB, f figure.Figure) (*screentest.Harness, *Chart) {
	h := screentest.New(t)
	c := New(h.Session)
	c.SetFigure(f)
	h.Window.SetContent(c)
	h.Window.Resize(fyne.NewSize(1064, 600))
	return h, c
}

func dragAcross(c *Chart, from, to, y float32) {
	c.Dragged(
		&fyne.DragEvent{PointEvent: fyne.PointEvent{Position: fyne.NewPos(to, y)}, Dragged: fyne.NewDelta(to-from, 0)},
	)
	c.DragEnd()
}

func wantView(t *testing.T, c *Chart, wantFrom, wantTo float64) {
	t.Helper()
	if from, to := c.View(); math.Abs(from-wantFrom) > 1e-3 || math.Abs(to-wantTo) > 1e-3 {
		t.Errorf("the view is %g to %g, want %g to %g", from, to, wantFrom, wantTo)
	}
}

func TestZoomAndPanStayInsideTheFigure(t *testing.T) {
	h, c := show(t, twoTips(10))
	c.Scrolled(
		&fyne.ScrollEvent{
			PointEvent: fyne.PointEvent{Position: fyne.NewPos(250, 100)},
			Scrolled:   fyne.NewDelta(0, 100*math.Ln2),
		},
	)
	wantView(t, c, 1, 6)
	dragAcross(c, 600, 400, 100)
	wantView(t, c, 2, 7)
	dragAcross(c, 500, 600, 570) // the scroll bar
	wantView(t, c, 3, 8)
	dragAcross(c, 1000, 100, 100)
	wantView(t, c, 5, 10)
	c.UpdateFigure(twoTips(10))
	wantView(t, c, 5, 10)
	h.Tap("Show all")
	wantView(t, c, 0, 10)
}

func TestDragSelectsOrMovesAMark(t *testing.T) {
	f := twoTips(10)
	_, c := show(t, f)
	var selected [2]float64
	var moved float64
	c.OnSelect = func(from, to float64) { selected = [2]float64{from, to} }
	c.OnMoveMark = func(_ int, x float64) { moved = x }
	dragAcross(c, 450, 250, 100)
	dragAcross(c, 800, 803, 100) // a slip of the hand
	dragAcross(c, 552, 750, 300)
	if selected != [2]float64{2, 4} || moved != 7 || f.Marks[0].At != 5 {
		t.Errorf("selected %v, moved the mark to %g and left the caller's at %g", selected, moved, f.Marks[0].At)
	}
}

func TestCursorReadsTheNearestSample(t *testing.T) {
	f := twoTips(10)
	_, c := show(t, f)
	c.MouseMoved(&desktop.MouseEvent{PointEvent: fyne.PointEvent{Position: fyne.NewPos(350, 100)}})
	readings := c.arranged().Readings(1)
	if len(readings) != 4 || readings[0].X != 3 || readings[0].Y != f.Panels[1].Traces[0].Y[300] {
		t.Errorf("%d readings, the first (%g, %g)", len(readings), readings[0].X, readings[0].Y)
	}
}

func TestOneSampleInAnHourShowsAtAnyScale(t *testing.T) {
	x, y := make([]float64, 360000), make([]float64, 360000)
	for i := range x {
		x[i] = float64(i) / 100
	}
	y[180000] = 1
	_, c := show(t, figure.Figure{Panels: []figure.Panel{{Traces: []figure.Trace{{X: x, Y: y}}}}})
	for _, scale := range []int{1, 2} {
		picture := c.draw(1064*scale, 600*scale)
		inked := func(at image.Point) bool {
			pixel, _ := color.NRGBAModel.Convert(picture.At(at.X, at.Y)).(color.NRGBA)
			return int(pixel.B)-int(pixel.R) > 30
		}
		if !inked(image.Pt(550, 80).Mul(scale)) || inked(image.Pt(556, 80).Mul(scale)) {
			t.Errorf("at scale %d the spike is not a thin line in the middle", scale)
		}
	}
}

func TestAwkwardFiguresAreDrawnAtAnySize(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	_, c := show(t, figure.Figure{})
	c.scene.Cursor = image.Pt(200, 60)
	values := [][]float64{
		nil,
		{3},
		{3, 3, 3},
		{nan, nan},
		{1, nan, 2},
		{-inf, 0, inf},
		{-1e299, 1e299},
		{1e-300, 2e-300},
		{3, 1, 2},
		{1e15, 1e15 + 1},
	}
	for i, x := range values {
		for j, y := range values {
			c.SetFigure(figure.Figure{Marks: []figure.Mark{{At: nan}}, Panels: []figure.Panel{{
				Traces: []figure.Trace{{X: x, Y: y, Style: figure.Style((i + j) % 5)}}, Square: j%3 == 0,
				Bands: []figure.Band{{X: x, Low: y, High: x}}, Spans: []figure.Span{{From: -inf, To: nan}},
			}}})
			for _, size := range []image.Point{{400, 200}, {64, 76}, {1, 1}} {
				c.Resize(fyne.NewSize(float32(size.X), float32(size.Y)))
				c.zoomAtMiddle(3)
				if got := c.draw(size.X, size.Y).Bounds().Size(); got != size {
					t.Fatalf("x %v, y %v: drew %v, want %v", x, y, got, size)
				}
			}
		}
	}
}

func TestSaveWritesThePicture(t *testing.T) {
	h, _ := show(t, twoTips(2))
	path := filepath.Join(t.TempDir(), "a.svg")
	h.Answer(path)
	h.Tap("Save picture")
	h.Wait("the picture", func() bool {
		info, err := os.Stat(path)
		return err == nil && info.Size() > 1000
	})
}

func TestLiveFrameAllocatesNothingAndHoldsItsRange(t *testing.T) {
	h := screentest.New(t)
	c, f := NewLive(h.Session), twoTips(10)
	c.Resize(fyne.NewSize(500, 400))
	test.WidgetRenderer(c)
	frame := func() {
		c.scene.SetFigure(f)
		c.draw(500, 400)
	}
	frame()
	if allocations := testing.AllocsPerRun(3, frame); allocations > 0 {
		t.Errorf("a frame allocates %g times", allocations)
	}
	line := func(peak float64) []byte {
		c.SetFigure(
			figure.Figure{
				Panels: []figure.Panel{{Traces: []figure.Trace{{X: []float64{0, 1}, Y: []float64{0, peak}}}}},
			},
		)
		picture, _ := c.draw(500, 400).(*image.RGBA)
		var labels []byte
		for y := range 340 {
			labels = append(labels, picture.Pix[y*picture.Stride:][:4*45]...)
		}
		return labels
	}
	if first := string(line(100)); first != string(line(85)) || first == string(line(300)) {
		t.Error("the y axis should hold for a smaller peak and grow for a larger one")
	}
}

func TestMapKeepsItsProportionsWhenZoomed(t *testing.T) {
	var x, y []float64
	for a := 0.0; a < 6; a += 0.02 {
		x, y = append(x, 3*math.Cos(a)), append(y, 3*math.Sin(a))
	}
	circle := figure.Figure{X: figure.Axis{Label: "Forward (m)"}, Panels: []figure.Panel{
		{
			Square: true,
			Y:      figure.Axis{Label: "Left (m)"},
			Traces: []figure.Trace{
				{Name: "Path", X: x, Y: y},
				{Name: "Contact", X: x[:1], Y: y[:1], Style: figure.Points, Color: 1},
			},
		},
	}}
	h, c := show(t, circle)
	c.zoomAtMiddle(2)
	f := c.Figure()
	if got := (f.X.Max - f.X.Min) / (f.Panels[0].Y.Max - f.Panels[0].Y.Min); math.Abs(got-1000.0/521) > 1e-6 {
		t.Errorf("the view is %g times as wide as it is high", got)
	}

	c.ResetView()
	signals := New(h.Session)
	signals.SetFigure(twoTips(10))
	signals.scene.Cursor = image.Pt(300, 100)
	h.Window.SetContent(container.NewBorder(nil, nil, nil, container.NewGridWrap(fyne.NewSize(380, 400), c), signals))
	h.Window.Resize(fyne.NewSize(1366, 600))
	h.Screenshot("chart")
}

func TestPictureCoversWholePixels(t *testing.T) {
	_, c := show(t, twoTips(1))
	c.Resize(fyne.NewSize(500.4, 300.6))
	if size := c.raster.Size(); size != fyne.NewSize(500, 300) {
		t.Errorf("the picture is stretched over %v", size)
	}
}
