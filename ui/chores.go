package ui

import (
	"context"
	"time"

	"crutchlab/acquisition"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// keepBackups lets the library take its daily backup while the window stays open, though not
// during a trial, which needs the disk more. A failure is told once, and so is a risky folder.
func keepBackups(s *session.Session) {
	if caution := s.Lab.Caution(); caution != "" {
		s.Announce(look.Warning, caution)
	}
	var stop func()
	stop = s.Every(10*time.Minute, func() {
		if s.Recorder.Status().State == acquisition.Capturing {
			return
		}
		session.Go(s, func(ctx context.Context) (struct{}, error) { return struct{}{}, s.Lab.AutoBackup(ctx) },
			func(_ struct{}, err error) {
				if err != nil {
					stop()
					s.Announce(look.Warning, "The automatic backup was not made. "+look.Sentence(err))
				}
			})
	})
}

func rememberSize(s *session.Session) {
	if size := s.Window.Canvas().Size(); !s.Window.FullScreen() && size != s.Preferences().WindowSize {
		s.SetPreferences(func(p *session.Preferences) { p.WindowSize = size })
	}
}
