package review

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"crutchlab/internal/app"
	"crutchlab/ui/internal/look"
)

// toast tells what was last done. It floats over the foot of the page, so nothing moves under the pointer.
type toast struct {
	content *fyne.Container
	notice  *look.Notice
}

const toastWidth = 680

func newToast() *toast {
	t := &toast{notice: look.NewNotice(look.Success, "")}
	card := look.Width(toastWidth, container.NewStack(look.NewSurface(look.ColorSurface), t.notice))
	t.content = container.NewVBox(layout.NewSpacer(), look.Inset(look.Gap, 0, container.NewCenter(card)))
	t.content.Hide()
	return t
}

func (t *toast) dismiss() { t.content.Hide() }

// announce tells what was done, in place of the last such message.
func (r *Screen) announce(text string, choices ...choice) {
	var buttons []fyne.CanvasObject
	for _, c := range choices {
		buttons = append(buttons, look.NewButton(c.label, nil, func() {
			r.toast.dismiss()
			c.run()
		}))
	}
	r.toast.notice.SetActions(append(buttons, look.Quiet("Dismiss", theme.CancelIcon(), r.toast.dismiss))...)
	r.toast.notice.Set(look.Success, text)
	r.toast.content.Show()
	r.content.Refresh()
}

// offerUndo returns what announces a change, once it is made, with its Undo.
func (r *Screen) offerUndo(done string) func(app.Undo) {
	return func(undo app.Undo) { r.announce(done, r.undoChoice(undo)) }
}

func (r *Screen) undoChoice(undo app.Undo) choice {
	return choice{"Undo", func() { r.session.Undo(undo, nil) }}
}
