package review

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/processing"
	"crutchlab/storage"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
)

// walk is a stored trial or an opened file, with its analysis. One that is on show is never
// changed, since background work may be reading it: a change makes a copy.
type walk struct {
	trial       crutchlab.Trial // of a file, only the visit is set
	patient     crutchlab.Patient
	reprocessed bool
	changes     int    // [Screen.changes] when the trial was read
	path        string // of a file
	profile     string // the name or path of a file's profile

	recording crutchlab.Recording
	channels  []figure.Panel
	options   processing.Options
	analysis  *processing.Analysis
	refused   bool   // the analysis failed, and holds only the reason
	site      string // the one of two crutches that is on show, or "" for all
}

func (w *walk) stored() bool { return w.trial.ID != 0 }

// same reports whether two walks are of one trial or file.
func (w *walk) same(other *walk) bool {
	return other != nil && w.trial.ID == other.trial.ID && w.path == other.path
}

func (w *walk) readTrial(library *storage.Library, id int64) (err error) {
	if w.trial, err = library.Trial(id); err != nil {
		return err
	}
	if w.patient, err = library.Patient(w.trial.Patient); err != nil {
		return err
	}
	if w.reprocessed, err = library.Reprocessed(id); err != nil {
		return err
	}
	w.channels = nil
	w.recording, err = library.Recording(id)
	return err
}

func (w *walk) analyse(ctx context.Context, progress func(float64)) (err error) {
	options := w.options
	options.Progress = progress
	w.analysis, err = processing.Analyze(ctx, w.recording, options)
	if w.refused = err != nil; w.refused && !w.stored() {
		return fmt.Errorf("%s: %w", w.name(), err)
	} else if w.refused { // a stored trial must still open, to be plotted, exported or deleted
		w.analysis = noAnalysis(w.recording, options.Method, err)
	}
	if w.channels == nil {
		w.channels = figure.ChannelPanels(w.recording)
	}
	return ctx.Err()
}

// noAnalysis knows nothing of a recording but why it could not be analysed.
func noAnalysis(rec crutchlab.Recording, method processing.Method, cause error) *processing.Analysis {
	unknown := processing.Unknown()
	return &processing.Analysis{
		Method: cmp.Or(method, processing.Smoother), DurationS: rec.DurationS(), Indicators: processing.Catalogue(),
		RateHz: unknown, WeightKg: unknown, DistanceM: unknown, ClimbM: unknown,
		Timing:   processing.Timing{StartS: unknown, EndS: unknown, DistanceM: unknown, EstimatedM: unknown},
		Warnings: append([]crutchlab.Warning{{Message: look.Sentence(cause)}}, rec.Warnings...),
	}
}

// shown is the analysis of the chosen crutch, or of both.
func (w *walk) shown() *processing.Analysis {
	if side := w.analysis.Sides[w.site]; side != nil {
		return side
	}
	return w.analysis
}

// name is the walk's title, and the start of the names of files made from it.
func (w *walk) name() string {
	if w.stored() {
		return fmt.Sprintf("%s trial %d", w.trial.Patient, w.trial.Number)
	}
	return filepath.Base(w.path)
}

// plotName titles a saved plot, which must not pass for a patient's if it is simulated.
func (w *walk) plotName(plot string) string {
	if w.recording.Facts.Simulated() {
		plot += " (simulated)"
	}
	return w.name() + ", " + plot
}

// notEnoughSteps stands in for every figure of a walk with no cycle to count.
const notEnoughSteps = "Not enough steps"

func (w *walk) hasSteps() bool {
	return slices.ContainsFunc(figure.Crutches(w.shown()), func(side *processing.Analysis) bool {
		return slices.ContainsFunc(side.Cycles, func(c processing.Cycle) bool { return c.Counted })
	})
}

// whyUnknown says in a few words why an indicator has no value.
func (w *walk) whyUnknown(key string) string {
	a, aboutLoad := w.shown(), strings.Contains(key, "load") || key == "in_target_percent"
	switch {
	case w.legsAlone() && key != "":
		return "No crutch"
	case w.refused:
		return "Not analysed"
	case !w.hasSteps():
		return notEnoughSteps
	case a.Load == nil && (aboutLoad || strings.Contains(key, "peak")):
		return "No force sensor"
	case aboutLoad && a.LoadUnit != "N":
		return "Force not calibrated"
	case aboutLoad && !a.WeightKg.Known():
		return "Needs the weight"
	case strings.Contains(key, "_cv_") && a.Indicators.Get("cycles").Value < 3:
		return "Too few cycles"
	case a.Method == processing.Inclinometer && !aboutLoad && !strings.Contains(key, "pitch"):
		return "Not by this method"
	case !aboutLoad && !w.measures(crutchlab.Gyr):
		return "No motion sensor"
	default:
		return "Not known"
	}
}

func (w *walk) measures(sensor string) bool {
	return slices.ContainsFunc(w.recording.Streams, func(s crutchlab.Stream) bool {
		return slices.ContainsFunc(s.Channels, func(c crutchlab.Channel) bool {
			return crutchlab.IsCrutch(c.Site()) && c.Quantity() == crutchlab.Axes(sensor)[0]
		})
	})
}

// states lists what sets a trial apart from a patient's complete walk.
func states(t crutchlab.Trial) []string {
	var words []string
	if t.Simulated {
		words = append(words, "Simulated")
	}
	switch t.Status {
	case crutchlab.Interrupted:
		words = append(words, "Interrupted")
	case crutchlab.Capturing:
		words = append(words, "Still recording")
	}
	if t.Excluded != "" {
		words = append(words, "Left out")
	}
	return words
}

func testName(t crutchlab.Trial) string { return processing.TestName(t.Test) }

// dotted joins the parts that are not empty.
func dotted(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), " · ")
}

const dateAndTime = "2 Jan 2006, 15:04"
