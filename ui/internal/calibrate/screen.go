// Package calibrate is the operator's screen: guided calibrations, each tip's history, and
// validation against a reference.
package calibrate

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"crutchlab/ui/internal/session"
)

const pollInterval = 300 * time.Millisecond

// Screen shows one view at a time: the overview, a guide, or a result.
type Screen struct {
	session  *session.Session
	frame    *fyne.Container
	overview *overview
	shown    bool
	stopPoll func()
	// dismissSaved takes down the last "saved" banner, which would mislead above a fit that is not.
	dismissSaved func()
	asking       *guideView // the guide in view, which takes the keys
}

// New returns the screen, showing the overview.
func New(s *session.Session) *Screen {
	c := &Screen{session: s, frame: container.NewStack(), stopPoll: func() {}, dismissSaved: func() {}}
	c.overview = newOverview(c)
	s.OnLibraryChanged(func() {
		if c.shown {
			c.overview.reload()
		}
	})
	c.show(c.overview.content)
	return c
}

// Content implements [session.Screen].
func (c *Screen) Content() fyne.CanvasObject { return c.frame }

// SetShown implements [session.Watcher]. A guide runs on while the screen is out of sight.
func (c *Screen) SetShown(shown bool) {
	c.stopPoll()
	c.shown = shown
	if shown {
		c.overview.reload()
		c.stopPoll = c.session.Every(pollInterval, c.overview.watchDevices)
	}
}

// HandleKey implements [session.KeyHandler]. An operator who holds a load has one finger to spare.
func (c *Screen) HandleKey(key fyne.KeyName) bool {
	confirms := key == fyne.KeySpace || key == fyne.KeyPageDown
	if confirms && c.asking != nil {
		c.asking.confirm()
	}
	return confirms && c.asking != nil
}

func (c *Screen) show(view fyne.CanvasObject) {
	c.asking = nil
	if view != c.overview.content {
		c.dismissSaved()
	}
	c.session.Window.Canvas().Unfocus() // a button of the last view must not keep the keys
	c.frame.Objects = []fyne.CanvasObject{view}
	c.frame.Refresh()
	c.session.Relayout()
}

func (c *Screen) home() {
	c.overview.reload()
	c.show(c.overview.content)
}

func day(t time.Time) string { return t.Local().Format("2 Jan 2006") }

func dayAndTime(t time.Time) string { return t.Local().Format("2 Jan 2006, 15:04") }
