package review

import (
	"cmp"
	"context"
	"path/filepath"
	"strings"

	"crutchlab"
	"crutchlab/storage/files"
	"crutchlab/ui/internal/progress"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/internal/transfer"
)

func (w *walk) fileStem() string {
	if w.Stored() {
		return files.FileName(w.Trial)
	}
	return strings.TrimSuffix(w.Name(), filepath.Ext(w.Path))
}

func (r *Screen) export() {
	w := r.walk
	source := transfer.Source{
		Name: w.fileStem(), Path: w.Path, Trial: w.Trial, Started: w.Trial.Started,
		Recording: w.Recording, Options: w.options,
	}
	if !w.refused {
		source.Analysis = w.Analysis
	}
	transfer.Export(r.session, source)
}

// report prints the open trial's whole visit, the week that ends on the open day, or the open file.
func (r *Screen) report() {
	switch s, t := r.session, r.walk.Trial; {
	case !r.walk.Stored():
		r.reportTrials(nil)
	case t.Test.Protocol == crutchlab.DayProtocol:
		progress.ReportWeek(s, t.Patient, t.Day())
	default:
		read := func(context.Context) ([]crutchlab.Trial, error) { return s.Lab.VisitTrials(t.ID) }
		session.Read(s, read, r.reportTrials)
	}
}

// reportTrials reports trials by the open walk's methods, and that walk itself as it is on show.
func (r *Screen) reportTrials(trials []crutchlab.Trial) {
	open := cmp.Or(r.walk, &walk{})
	progress.ReportWalks(r.session, trials, open.Walk, open.options)
}
