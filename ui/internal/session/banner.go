package session

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab/internal/app"
	"crutchlab/ui/internal/look"
)

const (
	// A plain success stays for the time to notice it, and the time to read it.
	timeToNotice  = 4 * time.Second
	timePerLetter = 60 * time.Millisecond

	bannerWidth = 640
	// bannerLift keeps the banners off a screen's last line, where Stop and Next are.
	bannerLift = 68

	successTopic = ""
)

// Announce floats a banner over whichever screen is in front, so that nothing moves under the pointer.
// It stays until the user dismisses it or presses one of its actions; a success that has none goes by
// itself, unless it ends a long job. So that banners never pile up, one replaces another with its text,
// and a success the last success.
func (s *Session) Announce(level look.Level, text string, actions ...*look.Button) (dismiss func()) {
	notice, stopClock := look.NewNotice(level, text).Floating(), func() {}
	dismiss = func() {
		stopClock()
		s.Banners.Remove(notice)
		s.floating.Refresh()
	}
	pressed := func() {
		s.Window.Canvas().Unfocus()
		dismiss()
	}
	var buttons []fyne.CanvasObject
	for _, action := range actions {
		act := action.OnTapped
		action.OnTapped = func() {
			pressed()
			act()
		}
		buttons = append(buttons, action)
	}
	notice.SetActions(append(buttons, look.Quiet("Dismiss", theme.CancelIcon(), pressed))...)
	topic := text
	if level == look.Success {
		topic = successTopic
	}
	if level == look.Success && len(actions) == 0 && !s.mayBeAway {
		stopClock = s.Every(timeToNotice+time.Duration(len(text))*timePerLetter, dismiss)
	}
	s.dismissTopic(topic)
	s.announced[topic] = dismiss
	s.Banners.Add(notice)
	s.floating.Refresh()
	return dismiss
}

// OfferUndo returns what announces a change, once it is made, with its Undo.
func (s *Session) OfferUndo(done string) func(app.Undo) {
	return func(undo app.Undo) {
		s.Announce(look.Success, done, look.NewButton("Undo", nil, func() { s.Undo(undo, nil) }))
	}
}

// DismissSuccess removes the banner of a success when the user turns to something else, where its
// Undo would act out of sight.
func (s *Session) DismissSuccess() { s.dismissTopic(successTopic) }

func (s *Session) dismissTopic(topic string) {
	if dismiss, ok := s.announced[topic]; ok {
		delete(s.announced, topic)
		dismiss()
	}
}

// WithBanners floats the banners over a screen.
func (s *Session) WithBanners(screen fyne.CanvasObject) fyne.CanvasObject {
	return container.NewStack(screen, s.floating)
}

// floatLayout puts the banners low in the middle of a screen, and asks for no room.
type floatLayout struct{ session *Session }

func (l floatLayout) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	banners, width := objects[0], min(bannerWidth, size.Width)
	for range 2 { // wrapped text knows its height only once it has a width
		banners.Resize(fyne.NewSize(width, banners.MinSize().Height))
	}
	lift := bannerLift + l.session.AlarmHeight()
	banners.Move(fyne.NewPos((size.Width-width)/2, size.Height-lift-banners.Size().Height))
}

func (floatLayout) MinSize([]fyne.CanvasObject) fyne.Size { return fyne.Size{} }

// Relayout arranges the window again after something in it was shown, hidden or removed.
func (s *Session) Relayout() {
	if content := s.Window.Content(); content != nil {
		content.Refresh()
	}
}
