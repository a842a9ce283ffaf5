// Package passphrase holds the dialogs that ask for the passphrase of a pack or a backup.
package passphrase

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"unicode/utf8"

	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

const (
	width    = 500
	shortest = 8 // characters
)

func newEntry(placeholder string) *look.Entry {
	entry := look.NewEntry(placeholder)
	entry.Password = true
	return entry
}

// Choose says what a file will hold and offers to encrypt it. Chosen gets "" for no encryption.
func Choose(s *session.Session, title, about string, chosen func(passphrase string)) {
	first, again := newEntry("Empty for no encryption"), newEntry("")
	form := look.Column(look.Flush(look.Paragraph(about)),
		look.Fields(look.Field("Passphrase", first), look.Field("The same again", again)),
		look.Flush(look.Hint("Use one if the file leaves this computer, and pass it on by another way than the file. "+
			"Nobody can open the file if the passphrase is lost.")))
	var d *session.Dialog
	d = s.ShowForm(title, width, form, "Save as…", func() error {
		switch {
		case first.Text != again.Text:
			return errors.New("the two passphrases differ; type them again")
		case first.Text != "" && utf8.RuneCountInString(first.Text) < shortest:
			return fmt.Errorf("a passphrase needs at least %d characters; several words make a good one", shortest)
		}
		d.Close()
		chosen(first.Text)
		return nil
	})
	d.SubmitOnEnter(first, again)
}

// attempt is the outcome of work on a file that may have wanted another passphrase.
type attempt[T any] struct {
	result T
	locked bool
}

// Unlock does work on a file that may be encrypted, as a change to the library. It tries the given
// passphrase first, and asks for another for as long as the work fails for want of the right one.
func Unlock[T any](
	s *session.Session, title, path, passphrase string,
	work func(ctx context.Context, passphrase string) (T, error), done func(T),
) {
	session.Change(s, title, func(ctx context.Context) (attempt[T], error) {
		result, err := work(ctx, passphrase)
		if errors.Is(err, storage.ErrPassphrase) {
			return attempt[T]{locked: true}, nil
		}
		return attempt[T]{result: result}, err
	}, func(a attempt[T]) {
		if !a.locked {
			done(a.result)
			return
		}
		ask(s, filepath.Base(path), passphrase != "", func(typed string) { Unlock(s, title, path, typed, work, done) })
	})
}

func ask(s *session.Session, name string, wasWrong bool, answer func(string)) {
	notice := look.NewNotice(look.Info, name+" is encrypted.")
	if wasWrong {
		notice.Set(look.Warning, "That is not the passphrase of "+name+". Nothing was changed.")
	}
	entry := newEntry("")
	var d *session.Dialog
	d = s.ShowForm("Type the passphrase", width, look.Column(notice, look.Field("Passphrase", entry)), "Open",
		func() error {
			if entry.Text == "" {
				return errors.New("type the passphrase that the file was saved with")
			}
			d.Close()
			answer(entry.Text)
			return nil
		})
	d.SubmitOnEnter(entry)
}
