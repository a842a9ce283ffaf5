package chart

import (
	"math"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/session/screentest"
)

// The room that the plots have in a window of 1366×768.
const benchWidth, benchHeight = 1000, 540

// BenchmarkLiveFrame draws ten seconds of two tips at 100 Hz: twelve traces in three panels.
func BenchmarkLiveFrame(b *testing.B) {
	f := twoTips(10)
	b.Run("chart", func(b *testing.B) {
		c := NewLive(screentest.New(b).Session)
		c.Resize(fyne.NewSize(benchWidth, benchHeight))
		test.WidgetRenderer(c)
		c.SetFigure(f)
		c.draw(benchWidth, benchHeight)
		b.ReportAllocs()
		for b.Loop() {
			c.SetFigure(f)
			c.draw(benchWidth, benchHeight)
		}
	})
	b.Run("gonum-plot", func(b *testing.B) {
		b.ReportAllocs()
		for b.Loop() {
			figure.Draw(draw.New(vgimg.NewWith(vgimg.UseWH(benchWidth*0.75, benchHeight*0.75), vgimg.UseDPI(96))), f, 9)
		}
	})
}

// BenchmarkZoomHour zooms in and out of an hour of the same traces, between all of it and a second.
func BenchmarkZoomHour(b *testing.B) {
	_, c := show(b, twoTips(3600))
	c.Resize(fyne.NewSize(benchWidth, benchHeight))
	frame := 0
	for b.Loop() {
		half := 1800 / math.Pow(3600, float64(frame%20)/19)
		c.SetView(1800-half, 1800+half)
		c.draw(benchWidth, benchHeight)
		frame++
	}
	b.ReportMetric(float64(frame)/b.Elapsed().Seconds(), "frames/s")
}
