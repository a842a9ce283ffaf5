package report

import (
	"context"
	"fmt"
	"slices"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/base/words"
	"crutchlab/processing/clinical"
	"crutchlab/processing/gait"
	"crutchlab/storage"
)

// Walk is a stored trial or a file, with its analysis. A file's trial has no ID: see
// [crutchlab.Facts.Trial].
type Walk struct {
	Trial     crutchlab.Trial
	Recording crutchlab.Recording
	Analysis  *gait.Analysis // nil analyses the recording as the other walks were, or else by the default method
}

// Options say how a report is printed.
type Options struct {
	Paper   Paper
	Signals bool // adds an appendix with each trial's load and lean over time
}

// Write is [WriteWith] without the appendix of signals.
func Write(ctx context.Context, path string, paper Paper, library *storage.Library, walks ...Walk) error {
	return WriteWith(ctx, path, Options{Paper: paper}, library, walks...)
}

// WriteWith prints one patient's walks, as one report for each visit. Its first page stands alone, and
// the crutch's measurements follow. The library gives the clinic, the patient, the earlier visits and the
// tips' calibrations; it may be nil when all the walks are files.
func WriteWith(ctx context.Context, path string, options Options, library *storage.Library, walks ...Walk) error {
	var lab *app.App
	if library != nil {
		lab = app.New(library)
	}
	chosen := make([]app.Walk, len(walks))
	for i, w := range walks {
		chosen[i] = app.Walk{Trial: w.Trial, Recording: w.Recording, Analysis: w.Analysis}
	}
	reports, err := app.Reports(ctx, lab, chosen)
	if err != nil {
		return err
	}
	var p *page
	for _, r := range reports {
		d := document{r}
		if p == nil {
			p = blankPage(options.Paper, d.title())
		} else {
			p.turn()
		}
		d.printFront(p)
		d.printDetails(p)
		for _, test := range d.tests() {
			test.printLegs(p)
		}
		if options.Signals {
			d.printSignals(p)
		}
	}
	return p.save(path, subject(reports))
}

// subject names whom the reports are about.
func subject(reports []app.Report) string {
	first := reports[0]
	patient := first.History.Patient
	subject := words.Dotted(patient.Code, patient.Name, words.Labelled("born ", patient.Born()))
	if subject == "" {
		subject = first.Walks[0].Trial.Source
	}
	if len(reports) == 1 && !first.Visit.Date.IsZero() {
		subject += " · visit of " + first.Visit.Date.Format(shortDayLayout)
	}
	if slices.ContainsFunc(reports, func(r app.Report) bool { return r.Visit.Simulated }) {
		return "SIMULATED · " + subject
	}
	return subject
}

// document is the report of one visit.
type document struct{ app.Report }

// visit is one test of a document, with one aid.
type visit struct {
	clinical.VisitResult
	document document
}

// tests lists the visit's tests, the main one first.
func (d document) tests() []visit {
	main := d.Visit.Main()
	tests := []visit{{main, d}}
	for _, test := range d.Visit.Tests {
		if &test.Results[0] != &main.Results[0] {
			tests = append(tests, visit{test, d})
		}
	}
	return tests
}

// walkOf returns the walk behind a result. One that could not be analysed gets an empty analysis.
func (d document) walkOf(r clinical.TrialResult) Walk {
	w := d.WalkOf(r)
	if w.Analysis == nil {
		w.Analysis = &gait.Analysis{}
	}
	return Walk{w.Trial, w.Recording, w.Analysis}
}

// recorded lists the walks that count and that a sensor recorded.
func (v visit) recorded() (walks []Walk) {
	for _, r := range v.Results {
		if r.Trial.Excluded == "" && r.Trial.Entered == "" {
			walks = append(walks, v.document.walkOf(r))
		}
	}
	return walks
}

// shown is the walk whose curves are printed: the first that counts. Without one its analysis is empty.
func (v visit) shown() Walk {
	return append(v.recorded(), Walk{Analysis: &gait.Analysis{}})[0]
}

func (w Walk) name() string { return clinical.TrialResult{Trial: w.Trial}.Name() }

// given formats a number that is 0 when it was not given.
func given(format string, value float64) string {
	if value == 0 {
		return ""
	}
	return fmt.Sprintf(format, value)
}
