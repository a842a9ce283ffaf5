package session

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
)

// keyboard tells a key's first event from the repeats that follow while it is held.
type keyboard struct {
	handler KeyHandler
	held    fyne.KeyName
	handled bool
}

// SetKeyHandler names who gets the keys that no control or dialog uses. It may be nil.
func (s *Session) SetKeyHandler(handler KeyHandler) { s.keys.handler = handler }

// AfterKey runs a letter key's action once the letter has been typed, which would otherwise land
// in whatever entry the action gives the cursor to.
func (s *Session) AfterKey(action func()) { s.Do(action) }

func (s *Session) listenToKeys() {
	s.Window.Canvas().SetOnTypedKey(s.typedKey)
	if canvas, ok := s.Window.Canvas().(desktop.Canvas); ok {
		canvas.SetOnKeyDown(func(event *fyne.KeyEvent) { s.keys.held, s.keys.handled = event.Name, false })
		canvas.SetOnKeyUp(func(*fyne.KeyEvent) { s.keys.held = "" })
	}
}

func (s *Session) typedKey(event *fyne.KeyEvent) {
	if event.Name == s.keys.held {
		if s.keys.handled {
			return
		}
		s.keys.handled = true
	}
	canvas := s.Window.Canvas()
	handler := s.keys.handler
	if top := canvas.Overlays().Top(); top != nil {
		handler = s.handlerOf(top)
	}
	if handler != nil && handler.HandleKey(event.Name) {
		return
	}
	if control, ok := canvas.Focused().(fyne.Tappable); ok && event.Name == fyne.KeySpace {
		control.Tapped(&fyne.PointEvent{})
	}
}

func (s *Session) handlerOf(overlay fyne.CanvasObject) KeyHandler {
	for _, d := range s.dialogs {
		if d.popUp == overlay {
			return d
		}
	}
	handler, _ := overlay.(KeyHandler)
	return handler
}
