package review

import (
	"cmp"
	"context"
	"fmt"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/gait"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
)

// walk is a stored trial or an opened file, and how it is being looked at. One that is on show is
// never changed, since background work may be reading it: a change makes a copy.
type walk struct {
	app.Walk
	changes   int    // [Screen.changes] when the trial was read
	profile   string // the name or path of a file's profile
	corrected bool   // a file's visit was typed in

	channels []figure.Panel
	options  gait.Options
	refused  bool   // the analysis failed, and holds only the reason
	site     string // the one of two crutches that is on show, or "" for all
}

// same reports whether two walks are of one trial or file.
func (w *walk) same(other *walk) bool {
	return other != nil && w.Trial.ID == other.Trial.ID && w.Path == other.Path
}

func (w *walk) readTrial(lab *app.App, id int64) (err error) {
	w.channels = nil
	w.Walk, err = lab.OpenTrial(id)
	return err
}

func (w *walk) analyse(ctx context.Context, progress app.Progress) (err error) {
	options := w.options
	options.Progress = progress
	w.Walk, err = w.Analyzed(ctx, options)
	w.refused = err != nil
	if w.refused && !w.Stored() {
		return fmt.Errorf("%s: %w", w.Name(), err)
	}
	if w.refused { // a stored trial must still open, to be plotted, exported or deleted
		w.Analysis = noAnalysis(w.Recording, options.Method, err)
	}
	if w.channels == nil && !w.daily() { // a day's would double its memory
		w.channels = figure.ChannelPanels(w.Recording)
	}
	return ctx.Err()
}

const notAnalysed = "Not analysed"

// noAnalysis knows nothing of a recording but why it could not be analysed.
func noAnalysis(rec crutchlab.Recording, method gait.Method, cause error) *gait.Analysis {
	unknown, indicators := crutchlab.Unknown(), gait.Catalogue()
	for i := range indicators {
		indicators[i].Why = notAnalysed
	}
	return &gait.Analysis{
		Method:      cmp.Or(method, gait.Smoother),
		DurationS:   rec.DurationS(),
		Indicators:  indicators,
		RateHz:      unknown,
		WeightKg:    unknown,
		DistanceM:   unknown,
		DistanceWhy: notAnalysed,
		ClimbM:      unknown,
		Uncertainty: gait.Uncertainty{DistanceM: unknown, TimedDistanceM: unknown},
		Timing:      gait.Timing{StartS: unknown, EndS: unknown, DistanceM: unknown, EstimatedM: unknown},
		Warnings: warning.Ranked(
			append([]crutchlab.Warning{warning.NotAnalysed.New(look.Sentence(cause))}, rec.Warnings...),
		),
	}
}

// shown is the analysis of the chosen crutch, or of both.
func (w *walk) shown() *gait.Analysis {
	if side := w.Analysis.Sides[w.site]; side != nil {
		return side
	}
	return w.Analysis
}

// plotName titles a saved plot, which must not pass for a patient's if it is simulated.
func (w *walk) plotName(plot string) string {
	if w.Recording.Facts.Simulated() {
		plot += " (simulated)"
	}
	return w.Name() + ", " + plot
}

// hasSamples is false for a stopwatch's result, and for one that was typed in.
func (w *walk) hasSamples() bool { return w.Trial.Entered == "" }

// daily reports whether the walk is a recording of daily life.
func (w *walk) daily() bool { return w.Analysis.Daily }

// hasCrutch reports whether a tip's signals were analysed.
func (w *walk) hasCrutch() bool { return w.hasSamples() && !w.refused && !w.legsAlone() }

// states lists what sets a trial apart from a patient's complete walk with a tip.
func states(t crutchlab.Trial) []string {
	var list []string
	if t.Simulated {
		list = append(list, "Simulated")
	}
	switch t.Entered {
	case crutchlab.Stopwatch:
		list = append(list, "Stopwatch")
	case crutchlab.Typed:
		list = append(list, "Typed in")
	}
	switch t.Status {
	case crutchlab.Interrupted:
		list = append(list, "Interrupted")
	case crutchlab.Capturing:
		list = append(list, "Still recording")
	}
	if t.Excluded != "" {
		list = append(list, "Left out")
	}
	return list
}

const (
	dateOnly    = "2 Jan 2006"
	timeOnly    = "15:04"
	dateAndTime = dateOnly + ", " + timeOnly
)
