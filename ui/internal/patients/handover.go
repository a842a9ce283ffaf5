package patients

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/storage"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/passphrase"
	"crutchlab/ui/internal/session"
)

// PackExtension ends the name that is proposed for a pack.
const PackExtension = ".crutchpack"

// Pack writes a patient to one file, for a colleague's library.
func Pack(s *session.Session, code string) {
	about := "The file will hold this patient's name and details, their prescription, and every trial with its " +
		"samples and corrections. A colleague adds it to their library with Take in a patient."
	passphrase.Choose(s, "Hand over "+code, about, func(secret string) {
		s.PickSave("Hand over "+code, code+PackExtension, nil, func(path string) {
			session.Run(s, "Packing "+code, func(ctx context.Context, _ session.Progress) (struct{}, error) {
				return struct{}{}, s.Lab.Pack(ctx, code, path, secret)
			}, func(struct{}) {
				state := "It is not encrypted, so keep it safe."
				if secret != "" {
					state = "It is encrypted."
				}
				s.Announce(look.Success, fmt.Sprintf("%s is packed in %s. %s", code, path, state))
			})
		})
	})
}

// Unpack merges a pack into the library, and asks for one if the path is empty. Done, which may be nil,
// gets the code that the patient has here.
func Unpack(s *session.Session, path string, done func(code string)) {
	if path == "" {
		s.PickFile("Take in a patient", []string{PackExtension, ".age"}, func(path string) { Unpack(s, path, done) })
		return
	}
	unpack(s, path, storage.UnpackOptions{}, done)
}

// unpacked is how an attempt ended: with a result, or with a question about the code.
type unpacked struct {
	storage.Unpacked
	taken      *storage.CodeTakenError
	passphrase string // the one that opened the pack
}

func unpack(s *session.Session, path string, options storage.UnpackOptions, done func(string)) {
	work := func(ctx context.Context, secret string) (u unpacked, err error) {
		with := options
		with.Passphrase, u.passphrase = secret, secret
		u.Unpacked, err = s.Lab.Unpack(ctx, path, with)
		if errors.As(err, &u.taken) {
			return u, nil
		}
		return u, err
	}
	passphrase.Unlock(s, "Taking in the patient", path, options.Passphrase, work, func(u unpacked) {
		if u.taken != nil {
			askWhose(s, u.taken, func(code string, same bool) {
				unpack(s, path, storage.UnpackOptions{Passphrase: u.passphrase, Code: code, SamePerson: same}, done)
			})
			return
		}
		summary := fmt.Sprintf("%s: %s added, %d corrected, %d already here.", u.Code, words.Count(u.Added, "trial"),
			u.Updated, len(u.Trials)-u.Added-u.Updated)
		if len(u.Kept) > 0 {
			s.Inform("The patient is taken in", summary+"\n\n"+firstOf(u.Kept))
		} else {
			s.Announce(look.Success, summary)
		}
		if done != nil {
			done(u.Code)
		}
	})
}

// firstOf joins as many sentences as fit a dialog.
func firstOf(sentences []string) string {
	const most = 5
	if more := len(sentences) - most; more > 0 {
		return strings.Join(sentences[:most], "\n") + fmt.Sprintf("\nAnd %d more of the kind.", more)
	}
	return strings.Join(sentences, "\n")
}

// askWhose puts both patients before the user. Enter files the pack apart, which can harm nobody.
func askWhose(s *session.Session, taken *storage.CodeTakenError, answer func(code string, samePerson bool)) {
	doubt := "Nothing shows whether they are the same person."
	if taken.Differ {
		doubt = "Their details differ, so they are probably two people."
	}
	code := look.NewEntry("A code that is not in use")
	var d *session.Dialog
	merge := look.NewButton("They are the same person: merge", nil, func() {
		d.Close()
		answer(taken.Here.Code, true)
	})
	form := look.Column(
		look.NewNotice(look.Warning, "This library already has a patient "+taken.Here.Code+". "+doubt),
		look.Field("Here", look.Flush(look.Paragraph(identify(taken.Here)))),
		look.Field("In the pack", look.Flush(look.Paragraph(identify(taken.Packed)))),
		look.Row(merge), look.Field("Or give the pack's patient another code", code))
	d = s.ShowForm("Is this the same person?", mediumForm, form, "Use this code", func() error {
		other, err := storage.ParsePatientCode(code.Text)
		if err == nil {
			d.Close()
			answer(other, false)
		}
		return err
	})
	d.SubmitOnEnter(code)
}

func identify(p crutchlab.Patient) string {
	return words.Dotted(Describe(p), p.Sex, p.Identifier, string(p.Condition))
}
