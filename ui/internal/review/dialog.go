package review

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// choice is a button's label and what it does.
type choice struct {
	label string
	run   func()
}

// ask opens a dialog with a button for each choice, after Cancel.
func (r *Screen) ask(title, message string, choices ...choice) {
	var dialog *session.Dialog
	var buttons []fyne.CanvasObject
	for _, c := range append([]choice{{"Cancel", func() {}}}, choices...) {
		buttons = append(buttons, look.NewButton(c.label, nil, func() {
			dialog.Close()
			c.run()
		}))
	}
	dialog = r.session.ShowDialog(title, 440, look.Flush(look.Paragraph(message)), buttons...)
}

// showList opens a dialog that only has something to read, and scrolls if that is long.
func (r *Screen) showList(title string, width float32, content fyne.CanvasObject) *session.Dialog {
	content.Resize(fyne.NewSize(width, 0)) // wrapped text knows its height only once it has a width
	size, done := fyne.NewSize(width, min(content.MinSize().Height, 440)), look.Primary("Close", nil, nil)
	dialog := r.session.ShowDialog(title, width, look.AtLeast(size, container.NewVScroll(content)), done)
	done.OnTapped, dialog.OnEnter = dialog.Close, dialog.Close
	return dialog
}
