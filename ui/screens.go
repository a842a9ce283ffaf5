package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"crutchlab/ui/internal/calibrate"
	"crutchlab/ui/internal/help"
	"crutchlab/ui/internal/progress"
	"crutchlab/ui/internal/record"
	"crutchlab/ui/internal/review"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/internal/settings"
)

// entry is one place in the side navigation.
type entry struct {
	name  session.ScreenName
	icon  fyne.Resource
	build func(*session.Session) session.Screen
}

// entries lists the screens. Record is built beforehand, since it is always at work.
func entries(recording *record.Screen) []entry {
	return []entry{
		{session.Record, theme.RadioButtonCheckedIcon(), func(*session.Session) session.Screen { return recording }},
		{session.Patients, theme.AccountIcon(), func(s *session.Session) session.Screen { return progress.NewScreen(s) }},
		{session.Review, theme.SearchIcon(), func(s *session.Session) session.Screen { return review.New(s) }},
		{session.Calibrate, theme.ZoomFitIcon(), func(s *session.Session) session.Screen { return calibrate.New(s) }},
		{session.Settings, theme.SettingsIcon(), func(s *session.Session) session.Screen { return settings.New(s) }},
		{session.Help, theme.HelpIcon(), func(s *session.Session) session.Screen { return help.New(s) }},
	}
}
