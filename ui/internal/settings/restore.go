package settings

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/passphrase"
	"crutchlab/ui/internal/session"
)

// restorable words the reasons of the backups that are worth offering.
var restorable = map[string]string{
	"automatic": "automatic", "before-upgrade": "before an upgrade", "before-restore": "before a restore",
}

func (c *libraryCard) offerRestore() {
	session.Prepare(c.session, func(context.Context) ([]storage.Backup, error) {
		return c.session.Library.Backups()
	}, c.listBackups)
}

func (c *libraryCard) listBackups(backups []storage.Backup) {
	s := c.session
	backups = slices.DeleteFunc(backups, func(b storage.Backup) bool { return restorable[b.Reason] == "" })
	var d *session.Dialog
	rows := look.Column()
	for _, b := range backups {
		label := look.NewText(fmt.Sprintf("%s · %s · %.1f MB",
			b.Time.Format(momentLayout), restorable[b.Reason], float64(b.Bytes)/1e6))
		rows.Add(container.NewBorder(nil, nil, label, look.NewButton("Restore this", nil, func() {
			d.Close()
			c.confirmRestore(b.Path, "the backup of "+b.Time.Format(momentLayout))
		})))
	}
	if len(backups) == 0 {
		rows.Add(look.Flush(look.Paragraph("The library has no automatic backup yet. " +
			"Choose a file that Back up wrote.")))
	}
	list := container.NewVScroll(look.Width(520, rows))
	list.SetMinSize(fyne.NewSize(520, min(list.Content.MinSize().Height, 320)))
	d = s.ShowDialog("Restore a backup", 520, list,
		look.NewButton("Cancel", nil, func() { d.Close() }),
		look.Primary("From a file…", theme.FolderOpenIcon(), func() {
			d.Close()
			s.PickFile("Restore a backup", nil, func(path string) { c.confirmRestore(path, filepath.Base(path)) })
		}))
}

func (c *libraryCard) confirmRestore(path, name string) {
	s := c.session
	message := "The library goes back to " + name + ", without whatever was recorded or changed since. " +
		"What it holds now is kept as a backup, so this can be undone."
	s.Confirm("Replace the library?", message, "Replace the library", func() {
		passphrase.Unlock(s, "Restoring", path, "", func(ctx context.Context, secret string) (string, error) {
			defer s.Recorder.ReloadCalibration()
			return name, s.Lab.Restore(ctx, path, secret)
		}, func(name string) {
			s.DismissSuccess() // its Undo belongs to the library that was replaced
			c.report(look.Success, "Restored "+name+".")
		})
	})
}
