package review

import (
	"context"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab/internal/base/words"
	"crutchlab/processing/gait"
	"crutchlab/ui/internal/chart"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// signals is the tab of linked plots against time.
type signals struct {
	screen  *Screen
	content fyne.CanvasObject
	chart   *chart.Chart
	view    *look.Select
	section *look.Text
	whole   *look.Button

	walk     *walk
	wanted   string           // the view that the user chose, kept for walks that have it
	compared []*gait.Analysis // the walk by every method, once asked for
}

const signalsTab = "Signals"

// The views that come before the recording's own channels.
const (
	loadAndLean    = "Load and lean"
	compareMethods = "Compare the methods"
)

func newSignals(r *Screen) *signals {
	v := &signals{screen: r, chart: chart.New(r.session), section: look.Caption("")}
	v.section.Shrink, v.section.Align = true, fyne.TextAlignTrailing
	v.chart.Empty = "There is nothing to plot."
	v.chart.OnSelect, v.chart.OnMoveMark, v.chart.OnMenu = r.setSection, r.moveMark, r.showMarkMenu
	v.view = look.NewSelect(nil, func(choice string) {
		v.wanted = choice
		v.draw(v.chart.UpdateFigure)
	})
	v.whole = look.Quiet("Use the whole walk", theme.ContentUndoIcon(), func() { r.setSection(0, 0) })
	buttons := look.Row(v.whole, look.Quiet("Marks…", theme.DocumentCreateIcon(), r.editMarks))
	tools := container.NewBorder(nil, nil, look.Width(250, v.view), buttons, v.section)
	v.content = container.NewBorder(look.Inset(2, 0, tools), nil, nil, nil, v.chart)
	return v
}

func (r *Screen) setSection(fromS, toS float64) {
	r.adjust(func(w *walk) { w.options.FromS, w.options.ToS = fromS, toS })
}

func (v *signals) show(w *walk) {
	set := v.chart.SetFigure
	if w.same(v.walk) {
		set = v.chart.UpdateFigure
	}
	if v.walk == nil || w.Analysis != v.walk.Analysis {
		v.compared = nil
	}
	v.walk, v.view.Options = w, nil
	if len(figure.Signals(w.Recording, w.shown()).Panels) > 0 {
		v.view.Options = append(v.view.Options, loadAndLean)
	}
	if len(figure.AnglePanel(w.shown()).Traces) > 0 {
		v.view.Options = append(v.view.Options, compareMethods)
	}
	for _, panel := range w.channels {
		v.view.Options = append(v.view.Options, panel.Y.Label)
	}
	v.draw(set)
	v.chart.Name = w.plotName("signals")
	v.chart.SetSection(w.options.FromS, w.options.ToS)
	v.section.SetText(sectionText(w))
	look.SetVisible(v.whole, w.options.ToS != 0)
}

func sectionText(w *walk) string {
	var chosen, timed string
	if w.options.ToS != 0 {
		chosen = fmt.Sprintf("Analysing %.1f to %.1f s", w.options.FromS, w.options.ToS)
	}
	if t := w.shown().Timing; t.StartS.Known() && t.EndS.Known() && t.DistanceM.Known() {
		timed = fmt.Sprintf("Timed %.4g m in %.2f s, from %.2f s", t.DistanceM, t.EndS-t.StartS, t.StartS)
	}
	return words.Dotted(chosen, timed)
}

func (v *signals) draw(set func(figure.Figure)) {
	w, a, view := v.walk, v.walk.shown(), v.wanted
	if !slices.Contains(v.view.Options, view) && len(v.view.Options) > 0 {
		view = v.view.Options[0]
	}
	v.view.Display(view)
	panels := []figure.Panel{figure.LoadPanel(w.Recording, a), figure.AnglePanel(a)}
	if i := slices.IndexFunc(w.channels, func(p figure.Panel) bool { return p.Y.Label == view }); i >= 0 {
		panels = append(panels, w.channels[i])
	}
	if view == compareMethods && v.compared == nil {
		v.compare()
	} else if view == compareMethods {
		panels = nil
		for _, side := range figure.Crutches(a) {
			panels = append(panels, figure.MethodPanels(w.Recording, side.Site, v.compared)...)
		}
	}
	set(figure.OverTime(w.Recording, a, panels...))
}

// compare runs the other methods. Until they have finished, the usual view is on show.
func (v *signals) compare() {
	w := v.walk
	v.wanted = loadAndLean
	v.view.Display(loadAndLean)
	session.Run(v.screen.session, "Running every method", w.byEveryMethod, func(all []*gait.Analysis) {
		if v.walk.Analysis == w.Analysis {
			v.compared, v.wanted = all, compareMethods
			v.draw(v.chart.UpdateFigure)
		}
	})
}

func (w *walk) byEveryMethod(ctx context.Context, progress session.Progress) ([]*gait.Analysis, error) {
	all, done := []*gait.Analysis{w.Analysis}, 0.0
	for _, method := range gait.Methods() {
		if method == w.Analysis.Method {
			continue
		}
		tell := func(fraction float64) { progress((done + fraction) / float64(len(gait.Methods())-1)) }
		a, err := gait.Analyze(ctx, w.Recording, gait.Options{Method: method, Progress: tell})
		if err != nil {
			return nil, err
		}
		all, done = append(all, a), done+1
	}
	slices.SortFunc(all, func(a, b *gait.Analysis) int {
		return slices.Index(gait.Methods(), a.Method) - slices.Index(gait.Methods(), b.Method)
	})
	return all, nil
}
