package session

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"crutchlab/ui/internal/look"
)

// Announce shows a banner above whichever screen is in front, until the user dismisses it or
// presses one of its actions. Unlike a dialog, it is in nobody's way. So that banners never pile up
// over the screen, one replaces another with its text, and a success replaces the last success.
func (s *Session) Announce(level look.Level, text string, actions ...*look.Button) (dismiss func()) {
	notice := look.NewNotice(level, text)
	dismiss = func() {
		s.Window.Canvas().Unfocus()
		s.Banners.Remove(notice)
		s.Relayout()
	}
	var buttons []fyne.CanvasObject
	for _, action := range actions {
		act := action.OnTapped
		action.OnTapped = func() {
			dismiss()
			act()
		}
		buttons = append(buttons, action)
	}
	notice.SetActions(append(buttons, look.Quiet("Dismiss", theme.CancelIcon(), dismiss))...)
	topic := text
	if level == look.Success {
		topic = ""
	}
	if last, ok := s.announced[topic]; ok {
		s.Banners.Remove(last)
	}
	s.announced[topic] = notice
	if level == look.Success {
		s.offersUndo = len(actions) > 0
	}
	s.Banners.Add(notice)
	s.Relayout()
	return dismiss
}

// DismissSuccess removes the banner of a success, unless it offers something such as Undo.
func (s *Session) DismissSuccess() {
	if last, ok := s.announced[""]; ok && !s.offersUndo {
		delete(s.announced, "")
		s.Banners.Remove(last)
		s.Relayout()
	}
}

// Relayout arranges the window again after something in it was shown, hidden or removed.
func (s *Session) Relayout() {
	if content := s.Window.Content(); content != nil {
		content.Refresh()
	}
}
