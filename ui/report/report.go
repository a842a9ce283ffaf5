package report

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"crutchlab"
	"crutchlab/internal/history"
	"crutchlab/processing"
	"crutchlab/storage"
)

// Walk is a stored trial or a file, with its analysis. A file's trial has no ID: see
// [crutchlab.Facts.Trial].
type Walk struct {
	Trial     crutchlab.Trial
	Recording crutchlab.Recording
	Analysis  *processing.Analysis // nil analyses the recording with the default method
}

// Write prints one patient's walks. Those of one visit and test are averaged on one or two pages,
// and any others follow on their own. The library gives the patient, the previous visit and the
// tips' calibrations; it may be nil when all the walks are files.
func Write(ctx context.Context, path string, paper Paper, library *storage.Library, walks ...Walk) error {
	groups, err := byVisit(walks)
	if err != nil {
		return err
	}
	var p *page
	var v visit
	for _, group := range groups {
		if v, err = gather(ctx, library, group); err != nil {
			return err
		}
		if p == nil {
			p = newPage(paper, v.title(), v.date())
		} else {
			p.turn()
			p.masthead(v.title(), v.date())
		}
		v.print(p)
		v.printLegs(p)
	}
	return p.save(path, v.subject())
}

func byVisit(walks []Walk) ([][]Walk, error) {
	if len(walks) == 0 {
		return nil, errors.New("there is no walk to report; choose a trial")
	}
	var groups [][]Walk
	for i, w := range walks {
		if first := walks[0].Trial; w.Trial.Patient != first.Patient && w.Trial.ID != 0 && first.ID != 0 {
			return nil, fmt.Errorf("these trials belong to both %s and %s; make a report for each patient", first.Patient, w.Trial.Patient)
		} else if (w.Trial.ID == 0) != (first.ID == 0) {
			return nil, errors.New("a file belongs to no patient, so it cannot share a report with stored trials; import it first")
		}
		if w.Trial.ID != 0 && slices.ContainsFunc(walks[:i], func(other Walk) bool { return other.Trial.ID == w.Trial.ID }) {
			continue // named twice, it must not weigh twice
		}
		if g := slices.IndexFunc(groups, func(g []Walk) bool { return processing.SameVisit(g[0].Trial, w.Trial) }); g >= 0 {
			groups[g] = append(groups[g], w)
		} else {
			groups = append(groups, []Walk{w})
		}
	}
	return groups, nil
}

// visit is all that one report says.
type visit struct {
	processing.VisitResult
	walks        []Walk
	history      history.History // ends in this visit, as it is reported
	calibrations map[string][]crutchlab.CalibrationRecord
}

func gather(ctx context.Context, library *storage.Library, walks []Walk) (visit, error) {
	v := visit{walks: walks, calibrations: map[string][]crutchlab.CalibrationRecord{}}
	var err error
	for i, w := range walks {
		if w.Analysis != nil {
			continue
		}
		if walks[i].Analysis, err = processing.Analyze(ctx, w.Recording, processing.Options{}); err != nil {
			return v, fmt.Errorf("%s: %w", w.name(), err)
		}
	}
	v.VisitResult = average(walks, "")
	v.history.Visits = []processing.VisitResult{v.VisitResult}
	if walks[0].Trial.ID == 0 || library == nil {
		v.history.Patient.Code = v.Patient
		return v, nil
	}
	if v.history, err = history.New(library).Of(ctx, walks[0].Trial.ID, nil); err != nil {
		return v, err
	}
	v.history = v.history.SoFar()
	v.history.Visits[v.history.Current] = v.VisitResult
	for _, stream := range v.shown().Recording.Streams {
		tip := stream.Facts[crutchlab.FactDevice]
		if v.calibrations[tip], err = library.Calibrations(tip); err != nil {
			return v, err
		}
	}
	return v, nil
}

// average averages the walks of one visit: one crutch's results, or for "" the whole walk's.
func average(walks []Walk, site string) processing.VisitResult {
	var results []processing.TrialResult
	for _, w := range walks {
		a := w.Analysis
		if side := a.Sides[site]; side != nil {
			a = side
		} else if site != "" {
			a = &processing.Analysis{Indicators: processing.Catalogue(), Timing: a.Timing}
		}
		results = append(results, processing.TrialResult{Trial: w.Trial, Indicators: a.Indicators, Timing: a.Timing})
	}
	return processing.AverageVisits(results)[0]
}

// leftOut returns why a walk is not in the averages, or "".
func (v visit) leftOut(w Walk) string {
	for _, t := range v.LeftOut {
		if t.ID == w.Trial.ID && t.Source == w.Trial.Source {
			return t.Excluded
		}
	}
	return ""
}

// shown is the walk whose curves are printed: the first that counts.
func (v visit) shown() Walk {
	return v.walks[max(0, slices.IndexFunc(v.walks, func(w Walk) bool { return v.leftOut(w) == "" }))]
}

func (w Walk) name() string {
	if w.Trial.ID == 0 {
		return w.Trial.Source
	}
	return fmt.Sprint("Trial ", w.Trial.Number)
}
