package record

import (
	"context"
	"fmt"
	"time"

	"fyne.io/fyne/v2"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/internal/app"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/record/internal/guide"
	"crutchlab/ui/internal/session"
)

// stopwatch times a test without a tip, by the same keys.
type stopwatch struct {
	screen  *Screen
	chosen  bool      // although a device is connected
	started time.Time // zero unless it runs
	trial   crutchlab.Trial
	marks   []crutchlab.Marker
}

func (w *stopwatch) inUse() bool {
	return w.chosen || w.running() || w.screen.status.State == acquisition.Disconnected
}

func (w *stopwatch) running() bool { return !w.started.IsZero() }

func (w *stopwatch) elapsedS() float64 { return w.screen.now().Sub(w.started).Seconds() }

// toggle changes between the stopwatch and the tip, which stays connected meanwhile.
func (w *stopwatch) toggle() {
	w.chosen = !w.chosen
	w.screen.begin()
	w.screen.refresh()
}

func (w *stopwatch) start() {
	r := w.screen
	if protocol := r.plan.protocol(); !protocol.Marked() && protocol.DurationS == 0 {
		r.session.AfterKey(func() { r.form.test.Tapped(&fyne.PointEvent{}) })
		return
	}
	r.begin()
	w.started, w.trial, w.marks = r.now(), r.plan.trial(), nil
	w.trial.Entered = crutchlab.Stopwatch
}

// mark also starts a timed walk, as on any stopwatch.
func (w *stopwatch) mark(mark crutchlab.Marker) {
	if plan := w.screen.plan; !w.running() && !plan.choosing && plan.protocol().Marked() {
		w.start()
	}
	if w.running() {
		w.marks = append(w.marks, mark)
	}
}

func (w *stopwatch) endWhenTimeIsUp(now guide.Situation) {
	if lengthS := now.Protocol().DurationS; w.running() && lengthS > 0 && now.ElapsedS >= lengthS {
		w.stop()
	}
}

func (w *stopwatch) stop() {
	r, trial, marks, endS := w.screen, w.trial, w.marks, w.elapsedS()
	w.started = time.Time{}
	_, protocol := trial.Test.Completed()
	switch {
	case protocol.DurationS > 0 && protocol.Lasted(endS):
		w.askDistance(trial, len(marks))
	case protocol.DurationS > 0:
		r.stage.flash("Stopped early", "Nothing was saved, since the distance of a shorter walk cannot be compared.")
	case len(marks) != 2:
		w.askTime(trial, stretches(marks, endS), "Two marks time a test, and this trial has "+
			fmt.Sprint(len(marks))+". Choose the time that counts, or cancel and walk it again.")
	default:
		result := app.Result{Seconds: marks[1].TimeS - marks[0].TimeS}
		session.Go(r.session, w.saving(trial, result), func(saved crutchlab.Trial, err error) {
			if err != nil {
				w.askTime(trial, stretches(marks, endS), look.Sentence(err))
				return
			}
			r.results.add(saved)
			r.session.LibraryChanged()
		})
	}
}

func (w *stopwatch) saving(trial crutchlab.Trial, result app.Result) session.Work[crutchlab.Trial] {
	lab := w.screen.session.Lab
	return func(context.Context) (crutchlab.Trial, error) { return lab.Enter(trial, result) }
}

// stretch is a time between two key presses.
type stretch struct {
	name    string
	seconds float64
}

// stretches lists the times that the clinician may have meant, the latest marks first.
func stretches(marks []crutchlab.Marker, endS float64) []stretch {
	const mostMarks = 4
	switch len(marks) {
	case 0:
		return []stretch{{"from Space to Space", endS}}
	case 1:
		return []stretch{{"from the mark to Space", endS - marks[0].TimeS}, {"from Space to the mark", marks[0].TimeS}}
	}
	var all []stretch
	first := max(0, len(marks)-mostMarks)
	for to := len(marks) - 1; to > first; to-- {
		for from := to - 1; from >= first; from-- {
			name := fmt.Sprintf("from mark %d to mark %d", from+1, to+1)
			all = append(all, stretch{name, marks[to].TimeS - marks[from].TimeS})
		}
	}
	return all
}

// askTime never guesses: without a tip, nothing tells which key presses were at the lines.
func (w *stopwatch) askTime(trial crutchlab.Trial, choices []stretch, why string) {
	seconds := look.NewEntry("Choose one above, or type it")
	times := map[string]float64{}
	list := look.NewRadio(nil, func(label string) { seconds.SetNumber(times[label]) })
	for _, choice := range choices {
		label := fmt.Sprintf("%.2f s, %s", choice.seconds, choice.name)
		list.Options, times[label] = append(list.Options, label), crutchlab.Value(choice.seconds).Rounded(2)
	}
	content := look.Column(look.Flush(look.Paragraph(why)), list, look.Field("Time (s)", seconds))
	session.ShowSaveForm(w.screen.session, "Which time counts?", 460, content, "Save",
		func() (session.Work[crutchlab.Trial], error) {
			value, err := seconds.Number()
			return w.saving(trial, app.Result{Seconds: value}), err
		}, w.screen.results.add).SubmitOnEnter(seconds)
}

func (w *stopwatch) askDistance(trial crutchlab.Trial, laps int) {
	r := w.screen
	r.askDistance(laps, 0, func(metres float64) session.Work[crutchlab.Trial] {
		return w.saving(trial, app.Result{Metres: metres})
	}, r.results.add)
}
