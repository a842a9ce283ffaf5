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

func builder[S session.Screen](build func(*session.Session) S) func(*session.Session) session.Screen {
	return func(s *session.Session) session.Screen { return build(s) }
}

// entries lists the screens. Record is built beforehand, since it is always at work.
func entries(recording *record.Screen) []entry {
	return []entry{
		{session.Record, theme.RadioButtonCheckedIcon(), func(*session.Session) session.Screen { return recording }},
		{session.Patients, theme.AccountIcon(), builder(progress.NewScreen)},
		{session.Review, theme.SearchIcon(), builder(review.New)},
		{session.Calibrate, theme.ZoomFitIcon(), builder(calibrate.New)},
		{session.Settings, theme.SettingsIcon(), builder(settings.New)},
		{session.Help, theme.HelpIcon(), builder(help.New)},
	}
}
