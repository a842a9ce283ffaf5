package session

import (
	"context"

	"fyne.io/fyne/v2"

	"crutchlab/ui/internal/look"
)

// Work is something to be done off the UI thread.
type Work[T any] = func(context.Context) (T, error)

// ShowSaveForm is [Session.ShowForm] for a form that changes the library. On the UI thread, read
// takes what was typed and returns the work of saving it, which runs in the background. An error
// from either is shown under the content, and the dialog stays open with all that was typed.
// Success closes it, tells every screen and calls done, which may be nil.
func ShowSaveForm[T any](
	s *Session, title string, width float32, content fyne.CanvasObject, verb string,
	read func() (Work[T], error), done func(T),
) *Dialog {
	var d *Dialog
	problem := look.NewNotice(look.Warning, "")
	problem.Resize(fyne.NewSize(width, 0))
	refuse := func(err error) {
		problem.Set(look.Warning, look.Sentence(err))
		d.Fit()
	}
	saving := false
	dismiss := func() {
		if !saving { // the outcome must have somewhere to be shown
			d.Close()
		}
	}
	saved := func(result T, err error) {
		saving = false
		s.formsBusy--
		d.Accept.Enable()
		if err != nil {
			refuse(err)
			return
		}
		d.Close()
		s.LibraryChanged()
		if done != nil {
			done(result)
		}
	}
	accept := look.Primary(verb, nil, func() {
		if saving {
			return
		}
		work, err := read()
		if err != nil {
			refuse(err)
			return
		}
		saving = true
		s.formsBusy++
		d.Accept.Disable()
		Go(s, work, saved)
	})
	d = s.ShowDialog(title, width, look.Column(content, problem), look.NewButton("Cancel", nil, dismiss), accept)
	d.Accept, d.OnEnter, d.OnEscape = accept, accept.OnTapped, dismiss
	return d
}

// Prepare is [Read] for what a dialog needs before it can be shown. While one is being prepared, a
// second is not, so that a double click opens one dialog.
func Prepare[T any](s *Session, work Work[T], show func(T)) {
	if s.preparing {
		return
	}
	s.preparing = true
	Go(s, work, func(result T, err error) {
		s.preparing = false
		if err != nil {
			s.ShowError(err)
			return
		}
		show(result)
	})
}

// FormBusy reports whether a dialog is being prepared or saved.
func (s *Session) FormBusy() bool { return s.preparing || s.formsBusy > 0 }
