package session

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"crutchlab/ui/internal/look"
)

// Dialog is a panel in front of the window.
type Dialog struct {
	OnEscape func() // closes the dialog unless replaced
	OnEnter  func() // for Enter while no control has the focus
	OnClosed func()
	Accept   *look.Button // of a form

	session *Session
	popUp   *widget.PopUp
}

const messageWidth = 440

// ShowDialog opens a dialog of a width, with its buttons at the bottom right. The buttons close
// it themselves, if they should. Use [look.AtLeast] to give a list or a plot its height.
func (s *Session) ShowDialog(
	title string, width float32, content fyne.CanvasObject, buttons ...fyne.CanvasObject,
) *Dialog {
	heading := look.Title(title)
	heading.Shrink = true
	footer := look.Row(layout.NewSpacer())
	for _, button := range buttons {
		footer.Add(button)
	}
	body := look.Split(heading, look.Inset(4, 0, look.Width(width, content)), footer)
	d := &Dialog{session: s, popUp: widget.NewModalPopUp(look.Inset(look.Gap, 18, body), s.Window.Canvas())}
	d.OnEscape = d.Close
	s.dialogs = append(s.dialogs, d)
	d.popUp.Show()
	d.Fit()
	return d
}

// Fit sizes the dialog again after its content has changed.
func (d *Dialog) Fit() {
	d.popUp.Resize(d.popUp.MinSize())
	d.popUp.Refresh()
}

// Close takes the dialog away. Further calls do nothing.
func (d *Dialog) Close() {
	s := d.session
	i := slices.Index(s.dialogs, d)
	if i < 0 {
		return
	}
	s.dialogs = slices.Delete(s.dialogs, i, i+1)
	// Fyne removes every overlay above the one that is hidden, so those are put back.
	overlays := s.Window.Canvas().Overlays()
	stack := slices.Clone(overlays.List())
	d.popUp.Hide()
	if at := slices.Index(stack, fyne.CanvasObject(d.popUp)); at >= 0 {
		for _, above := range stack[at+1:] {
			overlays.Add(above)
		}
	}
	if d.OnClosed != nil {
		d.OnClosed()
	}
}

// HandleKey implements [KeyHandler].
func (d *Dialog) HandleKey(key fyne.KeyName) bool {
	action := map[fyne.KeyName]func(){
		fyne.KeyEscape: d.OnEscape, fyne.KeyReturn: d.OnEnter, fyne.KeyEnter: d.OnEnter,
	}[key]
	if action != nil {
		action()
	}
	return action != nil
}

// ShowForm opens a dialog with Cancel and a button named by verb, which calls submit. An error
// from submit is shown under the content, and the dialog stays open with all that was typed.
func (s *Session) ShowForm(
	title string, width float32, content fyne.CanvasObject, verb string, submit func() error,
) *Dialog {
	var d *Dialog
	problem := look.NewNotice(look.Warning, "")
	problem.Resize(fyne.NewSize(width, 0))
	accept := look.Primary(verb, nil, func() {
		if err := submit(); err != nil {
			problem.Set(look.Warning, look.Sentence(err))
			d.Fit()
			return
		}
		d.Close()
	})
	cancel := look.NewButton("Cancel", nil, func() { d.Close() })
	d = s.ShowDialog(title, width, look.Column(content, problem), cancel, accept)
	d.Accept, d.OnEnter = accept, accept.OnTapped
	return d
}

// SubmitOnEnter makes Enter in any of the entries do what it does elsewhere in the dialog, and
// puts the cursor in the first.
func (d *Dialog) SubmitOnEnter(entries ...*look.Entry) {
	for _, entry := range entries {
		entry.OnSubmitted = func(string) { d.OnEnter() }
	}
	d.session.Window.Canvas().Focus(entries[0])
}

// Confirm asks a question, and calls yes if the user presses the button named by verb.
func (s *Session) Confirm(title, message, verb string, yes func()) {
	var d *Dialog
	d = s.ShowDialog(title, messageWidth, look.Flush(look.Paragraph(message)),
		look.NewButton("Cancel", nil, func() { d.Close() }),
		look.Primary(verb, nil, func() {
			d.Close()
			yes()
		}))
}

// Inform shows a message until it is dismissed.
func (s *Session) Inform(title, message string) {
	s.showMessage(title, look.Flush(look.Paragraph(message)))
}

// ShowError shows what went wrong. It does nothing for nil.
func (s *Session) ShowError(err error) {
	if err != nil {
		s.showMessage("That did not work", look.NewNotice(look.Error, look.Sentence(err)))
	}
}

func (s *Session) showMessage(title string, content fyne.CanvasObject) {
	var d *Dialog
	d = s.ShowDialog(title, messageWidth, content, look.Primary("Close", nil, func() { d.Close() }))
	d.OnEnter = d.Close
}
