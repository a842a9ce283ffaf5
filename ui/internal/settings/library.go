package settings

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab/internal/base/words"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/passphrase"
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
			look.NewButton("Change library…", theme.FolderOpenIcon(), c.offerChange)),
		c.outcome,
		hint("Automatic backups lie on the same disk as the library, so back up to another disk now and then.")))
	return c
}

func (c *libraryCard) refresh() {
	c.cancel()
	c.cancel = session.Go(c.session, func(context.Context) (string, error) {
		return summarise(c.session.Library)
	}, func(summary string, err error) {
		c.summary.SetText(cmp.Or(summary, look.Unknown))
		if err != nil {
			c.report(look.Error, look.Sentence(err))
		}
	})
}

func summarise(library *storage.Library) (string, error) {
	roster, err := library.Roster()
	if err != nil {
		return "", err
	}
	trials := 0
	for _, entry := range roster {
		trials += entry.Trials
	}
	backups, err := library.Backups()
	summary := words.Count(len(roster), "patient") + " · " + words.Count(trials, "trial")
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
	s := c.session
	session.Run(s, "Checking the library", func(ctx context.Context, _ session.Progress) (storage.Health, error) {
		return s.Library.Check(ctx)
	}, func(health storage.Health) {
		const mostShown = 4
		problems := health.Problems
		if len(problems) == 0 {
			c.report(look.Success, fmt.Sprintf("No damage found in %s and %s.",
				words.Count(health.Trials, "trial"), words.Count(health.Samples, "sample")))
			return
		}
		text := strings.Join(problems[:min(len(problems), mostShown)], "; ")
		if len(problems) > mostShown {
			text += fmt.Sprintf("; and %d more, which crutch check lists", len(problems)-mostShown)
		}
		c.report(look.Error, "Damage found: "+text+". Export the trials made since the last backup, then restore it.")
	})
}

func (c *libraryCard) backUp() {
	const title = "Back up the library"
	s := c.session
	const about = "The file will hold every patient, trial, calibration and profile."
	passphrase.Choose(s, title, about, func(secret string) {
		name, state := "CrutchLab backup "+time.Now().Format(time.DateOnly)+".db",
			"It is not encrypted, so keep it safe."
		if secret != "" {
			name, state = name+".age", "It is encrypted."
		}
		s.PickSave(title, name, nil, func(path string) {
			session.Run(s, "Backing up", func(ctx context.Context, _ session.Progress) (string, error) {
				return path, s.Lab.Backup(ctx, path, secret)
			}, func(path string) { c.report(look.Success, "Backed up to "+path+". "+state) })
		})
	})
}

func (c *libraryCard) offerChange() {
	s := c.session
	var d *session.Dialog
	d = s.ShowDialog("Change library", 520,
		look.Flush(look.Paragraph("Choose a folder that holds a library, or an empty one for a new library, such as "+
			"one to each study. This library stays where it is. Keep libraries on this computer's own disk.")),
		look.NewButton("Cancel", nil, func() { d.Close() }),
		look.NewButton("The usual library", nil, func() {
			d.Close()
			s.ChangeLibrary("")
		}),
		look.Primary("Choose a folder…", theme.FolderOpenIcon(), func() {
			d.Close()
			s.PickFolder("The library's folder", s.ChangeLibrary)
		}))
}
