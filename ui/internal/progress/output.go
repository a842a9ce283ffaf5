package progress

import (
	"context"
	"fmt"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/base/filename"
	"crutchlab/internal/base/words"
	"crutchlab/processing/gait"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/report"
)

// CopySummary puts the visit of a stored trial on the clipboard, as plain text for a health record.
func CopySummary(s *session.Session, trialID int64) {
	lab := s.Lab
	session.Run(s, "Writing the summary", func(ctx context.Context, progress session.Progress) (string, error) {
		return lab.Summary(ctx, trialID, progress)
	}, func(text string) { copyText(s, text) })
}

func copyText(s *session.Session, text string) {
	s.App.Clipboard().SetContent(text)
	s.Announce(look.Success, "The summary is on the clipboard, ready to paste.")
}

func exportDays(s *session.Session, code string) {
	lab := s.Lab
	s.PickSave("Export the days", filename.Safe(code)+"_days.csv", []string{".csv", ".xlsx"}, func(path string) {
		session.Run(s, "Writing the table", func(ctx context.Context, progress session.Progress) (string, error) {
			trials, err := lab.Library.Trials(storage.Filter{Patient: code})
			if err != nil {
				return "", err
			}
			request := app.TableRequest{Kind: app.TableOfDays, Trials: trials, Progress: progress}
			return path, lab.WriteTable(ctx, path, request)
		}, func(path string) { s.Announce(look.Success, "Saved "+path+".") })
	})
}

// paperOf returns the paper that the user has chosen, and its name.
func paperOf(s *session.Session) (report.Paper, string) {
	if s.Preferences().LetterPaper {
		return report.Letter, "US Letter"
	}
	return report.A4, "A4"
}

// ReportWeek saves the report of the week of daily life that ends on a day, such as "2026-12-21".
func ReportWeek(s *session.Session, code, lastDay string) {
	paper, paperName := paperOf(s)
	library, name := s.Library, filename.Safe(code)+"_"+lastDay+"_week.pdf"
	s.PickSave("Save the week's report ("+paperName+")", name, nil, func(path string) {
		session.Run(s, "Writing the report", func(ctx context.Context, progress session.Progress) (string, error) {
			return path, report.WriteWeek(ctx, path, paper, library, code, lastDay, progress)
		}, func(path string) { offerToOpen(s, path) })
	})
}

func visitStem(t crutchlab.Trial) string {
	stem := filename.Safe(t.Patient) + "_" + t.Day()
	if t.Simulated {
		stem += "_simulated"
	}
	return stem
}

func exportFHIR(s *session.Session, trial crutchlab.Trial) {
	lab := s.Lab
	s.PickSave("Export the visit as FHIR", visitStem(trial)+"_fhir.json", nil, func(path string) {
		session.Run(s, "Writing the file", func(ctx context.Context, _ session.Progress) (string, error) {
			return path, lab.ExportVisitFHIR(ctx, path, trial.ID)
		}, func(path string) { s.Announce(look.Success, "Saved "+path+".") })
	})
}

// ReportVisit saves the one report of a stored trial's whole visit, and offers to open it for printing.
func ReportVisit(s *session.Session, trialID int64) { reportVisit(s, trialID, false) }

func reportVisit(s *session.Session, trialID int64, signals bool) {
	lab := s.Lab
	session.Read(s, func(context.Context) ([]crutchlab.Trial, error) { return lab.VisitTrials(trialID) },
		func(trials []crutchlab.Trial) { reportWalks(s, trials, app.Walk{}, gait.Options{}, signals) })
}

// ReportWalks saves the report of some stored trials, all analysed by the options' methods. The open
// walk, if it is among them, is reported as it is on show. Without trials the open walk is a file,
// which is reported alone and with its signals.
func ReportWalks(s *session.Session, trials []crutchlab.Trial, open app.Walk, options gait.Options) {
	isFile := !slices.ContainsFunc(trials, func(t crutchlab.Trial) bool { return t.ID != 0 })
	if isFile {
		trials = nil
	}
	reportWalks(s, trials, open, options, isFile)
}

func reportWalks(s *session.Session, trials []crutchlab.Trial, open app.Walk, options gait.Options, signals bool) {
	if err := app.OfOnePatient(trials); err != nil {
		s.ShowError(err)
		return
	}
	paper, paperName := paperOf(s)
	layout := report.Options{Paper: paper, Signals: signals}
	stem := strings.TrimSuffix(open.Name(), filepath.Ext(open.Path))
	if len(trials) > 0 {
		stem = visitStem(trials[len(trials)-1])
	}
	lab := s.Lab
	title := fmt.Sprintf("Save the report of %s (%s)", words.Count(max(len(trials), 1), "trial"), paperName)
	s.PickSave(title, stem+"_report.pdf", nil, func(path string) {
		session.Run(s, "Writing the report", func(ctx context.Context, progress session.Progress) (string, error) {
			walks := []app.Walk{open}
			if len(trials) > 0 {
				options.Progress = progress
				var err error
				if walks, err = lab.AnalyzeAlike(ctx, trials, open, options); err != nil {
					return "", err
				}
			}
			printed := make([]report.Walk, len(walks))
			for i, w := range walks {
				printed[i] = report.Walk{Trial: w.Trial, Recording: w.Recording, Analysis: w.Analysis}
			}
			return path, report.WriteWith(ctx, path, layout, lab.Library, printed...)
		}, func(path string) { offerToOpen(s, path) })
	})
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
	where := look.Column(look.Flush(look.Paragraph(filepath.Base(path))),
		look.Flush(look.Hint("In "+filepath.Dir(path))))
	closer := look.NewButton("Close", nil, func() { dialog.Close() })
	dialog = s.ShowDialog("The report is saved", 480, where, closer, open)
	dialog.OnEnter = open.OnTapped
}
