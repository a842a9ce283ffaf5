package settings

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/patients"
	"crutchlab/ui/internal/session"
)

const momentLayout = "2 Jan 2006, 15:04"

// libraryCard says where the library is and what it holds, and checks and backs it up.
type libraryCard struct {
	session *session.Session
	content fyne.CanvasObject
	summary *look.Text
	outcome *look.Notice
	cancel  func()
}

func newLibraryCard(s *session.Session) *libraryCard {
	c := &libraryCard{session: s, summary: look.NewText(" "), outcome: look.NewNotice(look.Info, ""), cancel: func() {}}
	folder := look.NewText(s.Library.Dir())
	folder.Shrink, c.summary.Shrink = true, true
	copyPath := look.Quiet("Copy", theme.ContentCopyIcon(), func() { s.App.Clipboard().SetContent(s.Library.Dir()) })
	c.content = look.Card("Library", look.Column(
		look.Field("Folder", container.NewBorder(nil, nil, nil, copyPath, folder)),
		look.Field("Holds", c.summary),
		look.Row(
			look.Primary("Back up…", theme.DocumentSaveIcon(), c.backUp),
			look.NewButton("Restore…", theme.HistoryIcon(), c.offerRestore),
			look.NewButton("Check", theme.ConfirmIcon(), c.check),
			look.NewButton("Erase a patient…", theme.DeleteIcon(), func() {
				patients.Choose(s, "Erase which patient?", func(code string) { Erase(s, code) })
			})),
		c.outcome,
		look.Flush(look.Hint("Automatic backups lie on the same disk as the library, so back up to another disk now and then. "+
			"To use another library, start CrutchLab with --library FOLDER."))))
	return c
}

func (c *libraryCard) refresh() {
	c.cancel()
	c.cancel = session.Go(c.session, func(context.Context) (string, error) { return summarise(c.session.Library) }, func(summary string, err error) {
		if c.summary.SetText(summary); err != nil {
			c.summary.SetText(look.Unknown)
			c.report(look.Error, look.Sentence(err))
		}
	})
}

func summarise(library *storage.Library) (string, error) {
	patients, err := library.Patients()
	if err != nil {
		return "", err
	}
	trials, err := library.Trials(storage.Filter{})
	if err != nil {
		return "", err
	}
	backups, err := library.Backups()
	summary := look.Count(len(patients), "patient") + " · " + look.Count(len(trials), "trial")
	if i := slices.IndexFunc(backups, func(b storage.Backup) bool { return b.Reason == "automatic" }); i >= 0 {
		summary += " · last automatic backup " + backups[i].Time.Format(momentLayout)
	}
	return summary, err
}

func (c *libraryCard) report(level look.Level, text string) {
	c.outcome.Resize(fyne.NewSize(c.content.Size().Width-2*look.Gap, 0))
	c.outcome.Set(level, text)
	c.session.Relayout()
}

func (c *libraryCard) check() {
	session.Run(c.session, "Checking the library", func(ctx context.Context, _ session.Progress) (storage.Health, error) {
		return c.session.Library.Check(ctx)
	}, func(health storage.Health) {
		const mostShown = 4
		problems := health.Problems
		if len(problems) == 0 {
			c.report(look.Success, fmt.Sprintf("No damage found in %s and %s.", look.Count(health.Trials, "trial"), look.Count(health.Samples, "sample")))
			return
		}
		text := strings.Join(problems[:min(len(problems), mostShown)], "; ")
		if len(problems) > mostShown {
			text += fmt.Sprintf("; and %d more, which crutch check lists", len(problems)-mostShown)
		}
		c.report(look.Error, "Damage found: "+text+". Export the trials made since the last backup, then restore that backup.")
	})
}

func (c *libraryCard) backUp() {
	c.session.PickSave("Back up the library", "CrutchLab backup "+time.Now().Format(time.DateOnly)+".db", nil, func(path string) {
		session.Run(c.session, "Backing up", func(ctx context.Context, _ session.Progress) (string, error) {
			return path, c.session.Library.Backup(ctx, path)
		}, func(path string) {
			c.report(look.Success, "Backed up to "+path+". It holds patients' data, so keep it safe.")
		})
	})
}
