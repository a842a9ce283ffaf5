package session

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
)

// keyboard tells a key's first event from the repeats that follow while it is held.
type keyboard struct {
	handler  KeyHandler
	held     fyne.KeyName
	handled  bool
	letterAt func(scanCode int) fyne.KeyName // nil without a real keyboard
}

// SetKeyHandler names who gets the keys that no control or dialog uses. It may be nil.
func (s *Session) SetKeyHandler(handler KeyHandler) { s.keys.handler = handler }

// SetKeyboard gives the letter at each physical key, for layouts such as Russian and Greek whose own
// letters Fyne cannot name.
func (s *Session) SetKeyboard(letterAt func(scanCode int) fyne.KeyName) { s.keys.letterAt = letterAt }

func (k *keyboard) name(event *fyne.KeyEvent) fyne.KeyName {
	if event.Name == fyne.KeyUnknown && k.letterAt != nil {
		return k.letterAt(event.Physical.ScanCode)
	}
	return event.Name
}

// AfterKey runs a letter key's action once the letter has been typed, which would otherwise land
// in whatever entry the action gives the cursor to.
func (s *Session) AfterKey(action func()) { s.Do(action) }

func (s *Session) listenToKeys() {
	s.Window.Canvas().SetOnTypedKey(s.typedKey)
	if canvas, ok := s.Window.Canvas().(desktop.Canvas); ok {
		canvas.SetOnKeyDown(func(event *fyne.KeyEvent) { s.keys.held, s.keys.handled = s.keys.name(event), false })
		canvas.SetOnKeyUp(func(*fyne.KeyEvent) { s.keys.held = "" })
	}
}

func (s *Session) typedKey(event *fyne.KeyEvent) {
	key := s.keys.name(event)
	if key == s.keys.held {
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
	if key == fyne.KeyF1 && canvas.Overlays().Top() == nil {
		s.Show(Help)
		return
	}
	if handler != nil && handler.HandleKey(key) {
		return
	}
	if control, ok := canvas.Focused().(fyne.Tappable); ok && key == fyne.KeySpace {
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
