package session

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab/ui/internal/look"
)

const toastLasts = 4 * time.Second

// toast is a line that floats at the foot of the screen, and lets clicks through.
type toast struct {
	text    *look.Text
	content *fyne.Container
	stop    func()
}

func newToast() toast {
	t := toast{text: look.Heading(""), stop: func() {}}
	tint := look.NewSurface(theme.ColorNameSuccess)
	tint.Alpha = 0x40
	words := look.Inset(look.Gap, look.Gap, look.Row(widget.NewIcon(look.Success.Icon()), t.text))
	t.content = container.NewStack(look.NewSurface(look.ColorSurface), tint, words)
	t.content.Hide()
	return t
}

// Toast confirms a small deed for a few seconds. Unlike a banner, it moves nothing under the pointer.
func (s *Session) Toast(text string) {
	t := &s.toast
	t.stop()
	t.text.SetText(text)
	t.content.Show()
	s.Relayout()
	t.stop = s.Every(toastLasts, func() {
		t.stop()
		t.content.Hide()
		s.Relayout()
	})
}

// WithNotices puts the banners above a screen, and the toast over it.
func (s *Session) WithNotices(screen fyne.CanvasObject) fyne.CanvasObject {
	foot := container.NewBorder(nil, look.Row(s.toast.content), nil, nil)
	return container.NewStack(look.Split(s.Banners, screen, nil), foot)
}
