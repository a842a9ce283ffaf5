package review

import (
	"cmp"
	"testing"
	"time"

	"fyne.io/fyne/v2"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/ui/internal/chart"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/internal/session/screentest"
)

// bench is the screen in a test window.
type bench struct {
	*screentest.Harness
	screen *Screen
	t      testing.TB
}

func newBench(t testing.TB) *bench { return &bench{Harness: screentest.New(t), t: t} }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var visitDay = time.Date(2026, 12, 21, 10, 32, 0, 0, time.Local)

var tenMetres = crutchlab.Test{
	Protocol: "10mwt", Pace: crutchlab.Comfortable, TimedDistanceM: 8, TargetLowPBW: 10, TargetHighPBW: 20,
}

// add stores a simulated 10-metre walk.
func (b *bench) add(patient string, options sim.Options) crutchlab.Trial {
	options.RateHz, options.TimedM, options.Seconds = 50, 8, cmp.Or(options.Seconds, 17)
	rec, _ := sim.Generate(options)
	return must(b.Library.AddTrial(crutchlab.Trial{
		Patient: patient, Started: visitDay, Visit: crutchlab.Visit{WeightKg: 77.8},
		Test: tenMetres,
	}, rec))
}

func (b *bench) mount() {
	b.screen = New(b.Session)
	b.Mount(b.screen)
}

// change does something and waits for the walk on show to be replaced.
func (b *bench) change(act func()) *walk {
	b.t.Helper()
	var before *walk
	if b.screen != nil {
		before = b.screen.walk
	}
	act()
	b.Wait("another analysis", func() bool {
		return b.screen.walk != nil && b.screen.walk != before && b.screen.stopLoad == nil &&
			b.screen.browser.then == nil
	})
	if need := b.Window.Content().MinSize(); need.Width > 1280-look.NavigationWidth || need.Height > 690 {
		b.t.Errorf("the screen needs %v, which would make the window grow", need)
	}
	return b.screen.walk
}

func (b *bench) openFile(path string) *walk {
	return b.change(func() { b.screen.Open(session.Destination{Paths: []string{path}}) })
}

func (b *bench) more(label string) {
	b.Tap("More")
	b.Tap(label)
}

func (b *bench) chart() *chart.Chart { return screentest.All[*chart.Chart](b.Harness)[0] }

func (b *bench) wantText(words ...string) {
	b.t.Helper()
	for _, w := range words {
		if !b.Shows(w) {
			b.t.Errorf("%q is missing from:\n%s", w, b.Text())
		}
	}
}

// dragTime drags across the chart from one time to another.
func (b *bench) dragTime(fromS, toS float64) {
	c := b.chart()
	start, end := c.View()
	x := func(timeS float64) float32 { return 50 + (c.Size().Width-64)*float32((timeS-start)/(end-start)) }
	to := fyne.PointEvent{Position: fyne.NewPos(x(toS), 80)}
	c.Dragged(&fyne.DragEvent{PointEvent: to, Dragged: fyne.NewDelta(x(toS)-x(fromS), 0)})
	c.DragEnd()
}

func traceNames(p figure.Panel) (names []string) {
	for _, trace := range p.Traces {
		names = append(names, trace.Name)
	}
	return names
}
