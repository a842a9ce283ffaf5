// Package progress is the Patients screen: how a patient changes across visits and in daily life, and
// how patients compare.
package progress

import (
	"context"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab/processing/clinical"
	"crutchlab/ui/internal/chart"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

const (
	notesWidth = 330
	dayLayout  = "2 Jan 2006"
	loadKey    = "peak_load_pbw"
)

// pane is a chart with notes at its side, or a message in their place.
type pane struct {
	session *session.Session
	chart   *chart.Chart
	notes   *fyne.Container
	side    fyne.CanvasObject // scrolls the notes
	results fyne.CanvasObject
	content *fyne.Container
	wayOut  func() fyne.CanvasObject // a further button under a message, or nil
	cancel  func()                   // of the work whose result is awaited
}

func newPane(s *session.Session) *pane {
	p := &pane{session: s, chart: chart.NewPlain(s), notes: look.Column(), content: container.NewStack()}
	p.cancel, p.wayOut = func() {}, func() fyne.CanvasObject { return nil }
	side := container.NewVScroll(look.Inset(0, look.Gap, p.notes))
	side.SetMinSize(fyne.NewSize(notesWidth, 0))
	p.side, p.results = side, container.NewBorder(nil, nil, nil, side, p.chart)
	return p
}

func (p *pane) show(object fyne.CanvasObject) {
	p.content.Objects = []fyne.CanvasObject{object}
	p.content.Refresh()
}

func (p *pane) showMessage(title, advice string, actions ...fyne.CanvasObject) {
	p.cancel()
	if out := p.wayOut(); out != nil {
		actions = append(actions, out)
	}
	p.show(look.Empty(theme.HistoryIcon(), title, advice, actions...))
}

func (p *pane) showResults(notes ...fyne.CanvasObject) {
	p.notes.Objects = notes
	p.show(p.results)
}

// showDialog opens content that holds the pane, as large as the window allows.
func (p *pane) showDialog(title string, content fyne.CanvasObject) {
	size := p.session.Window.Canvas().Size().SubtractWidthHeight(100, 190).Min(fyne.NewSize(1220, 540))
	var d *session.Dialog
	closer := look.Primary("Close", nil, func() { d.Close() })
	d = p.session.ShowDialog(title, size.Width, look.AtLeast(size, content), closer)
	d.OnClosed = func() { p.cancel() }
}

// load replaces whatever the pane was waiting for. Work that takes a moment shows its progress and
// Cancel in the pane, so the rest of the window stays usable.
func load[T any](p *pane, work func(context.Context, func(float64)) (T, error), done func(T)) {
	p.cancel()
	again := look.NewButton("Try again", theme.ViewRefreshIcon(), func() { load(p, work, done) })
	bar := widget.NewProgressBar()
	giveUp := look.NewButton("Cancel", nil, func() {
		p.showMessage("Cancelled", "The trials were not compared.", again)
	})
	waiting := container.NewCenter(look.Width(320,
		look.Column(look.NewText("Analysing trials…"), bar, container.NewCenter(giveUp))))
	var fraction atomic.Uint64
	stop := p.session.Every(250*time.Millisecond, func() {
		bar.SetValue(math.Float64frombits(fraction.Load()))
		if !slices.Contains(p.content.Objects, fyne.CanvasObject(waiting)) {
			p.show(waiting)
		}
	})
	cancel := session.Go(p.session, func(ctx context.Context) (T, error) {
		return work(ctx, func(f float64) { fraction.Store(math.Float64bits(f)) })
	}, func(result T, err error) {
		stop()
		if err != nil {
			p.showMessage("The trials could not be compared", look.Sentence(err), again)
			return
		}
		done(result)
	})
	p.cancel = func() {
		stop()
		cancel()
	}
}

// note is a finding under its label, with its source beneath.
func note(f clinical.Finding) fyne.CanvasObject {
	column := tight(0, look.Caption(f.Label), wrapped(look.Paragraph(f.Text)))
	if f.Source != "" {
		column.Add(hint(f.Source))
	}
	return column
}

// tight stacks objects with less than the usual gap.
func tight(gap float32, objects ...fyne.CanvasObject) *fyne.Container {
	return container.New(layout.NewCustomPaddedVBoxLayout(gap), objects...)
}

// wrapped gives text the notes' width, without which it cannot know its height.
func wrapped(text fyne.CanvasObject) fyne.CanvasObject {
	text.Resize(fyne.NewSize(notesWidth-2*look.Gap+2*theme.InnerPadding(), 0))
	return look.Flush(text)
}

func hint(text string) fyne.CanvasObject { return wrapped(look.Hint(text)) }

func caution(text string) fyne.CanvasObject {
	notice := look.NewNotice(look.Warning, text).Small()
	notice.Resize(fyne.NewSize(notesWidth-2*look.Gap, 0))
	return notice
}

// notesOf names a source only the last time that it comes.
func notesOf(findings []clinical.Finding) []fyne.CanvasObject {
	objects := make([]fyne.CanvasObject, len(findings))
	for i, f := range findings {
		if slices.ContainsFunc(findings[i+1:], func(later clinical.Finding) bool { return later.Source == f.Source }) {
			f.Source = ""
		}
		objects[i] = note(f)
	}
	return objects
}
