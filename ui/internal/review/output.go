package review

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/processing"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/internal/transfer"
	"crutchlab/ui/report"
)

func (w *walk) fileStem() string {
	if w.stored() {
		return storage.FileName(w.trial)
	}
	return strings.TrimSuffix(w.name(), filepath.Ext(w.path))
}

func (r *Screen) export() {
	w := r.walk
	source := transfer.Source{Name: w.fileStem(), Trial: w.trial, Started: w.trial.Started, Recording: w.recording}
	if !w.refused {
		source.Analysis = w.analysis
	}
	transfer.Export(r.session, source)
}

// PrintReport saves the report of a trial's visit, which averages that day's trials of the same
// test, and offers to open it for printing.
func PrintReport(s *session.Session, trialID int64) {
	trial, err := s.Library.Trial(trialID)
	if s.ShowError(err); err == nil {
		reportVisit(s, &walk{trial: trial})
	}
}

func (r *Screen) report() {
	w := r.walk
	if w.stored() {
		reportVisit(r.session, w)
		return
	}
	file := w.recording.Facts.Trial(w.name())
	file.Visit = cmp.Or(w.trial.Visit, file.Visit)
	saveReport(r.session, w.fileStem(), []crutchlab.Trial{file}, w)
}

func reportVisit(s *session.Session, open *walk) {
	trials, err := s.Library.Trials(storage.Filter{Patient: open.trial.Patient})
	if s.ShowError(err); err == nil {
		reportTrials(s, slices.DeleteFunc(trials, func(t crutchlab.Trial) bool { return !processing.SameVisit(t, open.trial) }), open)
	}
}

func reportTrials(s *session.Session, trials []crutchlab.Trial, open *walk) {
	if len(trials) == 0 {
		return
	}
	last := trials[len(trials)-1]
	if trials[0].Patient != last.Patient {
		s.ShowError(fmt.Errorf("these trials belong to both %s and %s; make a report for each patient", trials[0].Patient, last.Patient))
		return
	}
	saveReport(s, storage.FileName(last)+"_"+last.Started.Format(time.DateOnly), trials, open)
}

// saveReport reports trials by the open walk's method, and that walk itself as it is on show.
func saveReport(s *session.Session, stem string, trials []crutchlab.Trial, open *walk) {
	paper, paperName := report.A4, "A4"
	if s.Preferences().LetterPaper {
		paper, paperName = report.Letter, "US Letter"
	}
	title := fmt.Sprintf("Save the report of %s (%s)", look.Count(len(trials), "trial"), paperName)
	s.PickSave(title, stem+"_report.pdf", nil, func(path string) {
		session.Run(s, "Writing the report", func(ctx context.Context, progress session.Progress) (string, error) {
			walks := make([]report.Walk, len(trials))
			for i, t := range trials {
				var err error
				if walks[i], err = open.reported(ctx, s.Library, t); err != nil {
					return "", err
				}
				progress(float64(i+1) / float64(len(trials)+1))
			}
			return path, report.Write(ctx, path, paper, s.Library, walks...)
		}, func(path string) { offerToOpen(s, path) })
	})
}

func (w *walk) reported(ctx context.Context, library *storage.Library, t crutchlab.Trial) (report.Walk, error) {
	if w.analysis != nil && t.ID == w.trial.ID {
		return report.Walk{Trial: t, Recording: w.recording, Analysis: w.analysis}, nil
	}
	rec, err := library.Recording(t.ID)
	if err != nil {
		return report.Walk{}, err
	}
	a, err := processing.Analyze(ctx, rec, processing.Options{Method: w.options.Method, Parameters: w.options.Parameters})
	if err != nil {
		a = noAnalysis(rec, w.options.Method, err) // one empty trial must not hold up the visit's report
	}
	return report.Walk{Trial: t, Recording: rec, Analysis: a}, ctx.Err()
}

func offerToOpen(s *session.Session, path string) {
	var dialog *session.Dialog
	open := look.Primary("Open to print", theme.DocumentPrintIcon(), func() {
		dialog.Close()
		whole, _ := filepath.Abs(path) // it was just written, so its folder is known
		address := &url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(whole), "/")}
		if err := s.App.OpenURL(address); err != nil {
			s.ShowError(fmt.Errorf("no program could be started to show %s (%w); open it from its folder", path, err))
		}
	})
	where := look.Column(look.Flush(look.Paragraph(filepath.Base(path))), look.Flush(look.Hint("In "+filepath.Dir(path))))
	dialog = s.ShowDialog("The report is saved", 480, where, look.NewButton("Close", nil, func() { dialog.Close() }), open)
	dialog.OnEnter = open.OnTapped
}
