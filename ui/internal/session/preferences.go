package session

import (
	"encoding/json"
	"time"

	"fyne.io/fyne/v2"

	"crutchlab/ui/internal/look"
)

// Preferences are remembered from one start to the next. They hold nothing about patients.
type Preferences struct {
	Theme       look.Mode `json:"theme,omitempty"`
	LetterPaper bool      `json:"letter_paper,omitempty"` // reports are A4 otherwise
	LVMFolder   string    `json:"lvm_folder,omitempty"`   // each capture is also written here, unless empty
	Operator    string    `json:"operator,omitempty"`     // who last calibrated
	Examiner    string    `json:"examiner,omitempty"`     // who last led a visit
	Folder      string    `json:"folder,omitempty"`       // where a file was last opened or saved
	WindowSize  fyne.Size `json:"window_size,omitzero"`

	Devices  []Device `json:"devices,omitempty"`  // those last chosen in the Connect panel
	RateHz   float64  `json:"rate_hz,omitempty"`  // 0 leaves the rate to the devices
	Protocol string   `json:"protocol,omitempty"` // the test last chosen
	Signals  bool     `json:"signals,omitempty"`  // Record shows the signals
	LapM     float64  `json:"lap_m,omitempty"`    // the length of the corridor of a timed walk

	// InterruptedTold holds, by library folder, the start of the last interrupted trial that was pointed out.
	InterruptedTold map[string]time.Time `json:"interrupted_told,omitempty"`
}

// Device is one row of the Connect panel.
type Device struct {
	Address string `json:"address"`
	Site    string `json:"site,omitempty"`
	Baud    int    `json:"baud,omitempty"`
	Profile string `json:"profile,omitempty"` // a name or a path
}

const preferencesKey = "preferences"

// Preferences returns the preferences in force.
func (s *Session) Preferences() Preferences { return s.preferences }

// SetPreferences changes the preferences and remembers them. A new theme shows at once.
func (s *Session) SetPreferences(change func(*Preferences)) {
	before := s.preferences.Theme
	change(&s.preferences)
	if s.preferences.Theme != before {
		s.themes++
		s.App.Settings().SetTheme(look.Theme(s.preferences.Theme))
	}
	if text, err := json.Marshal(s.preferences); err == nil {
		s.App.Preferences().SetString(preferencesKey, string(text))
	}
}

// CatchUpTheme repaints content that has just been put back in the window, if the theme has changed
// since it was last there: Fyne restyles only what the window holds. Seen is the caller's to keep.
func (s *Session) CatchUpTheme(seen *int) {
	if *seen != s.themes {
		*seen = s.themes
		s.App.Settings().SetTheme(look.Theme(s.preferences.Theme))
	}
}

// ReadPreferences returns what was remembered, or the defaults if that cannot be read.
func ReadPreferences(desktop fyne.App) Preferences {
	var p Preferences
	if json.Unmarshal([]byte(desktop.Preferences().String(preferencesKey)), &p) != nil {
		p = Preferences{}
	}
	if p.InterruptedTold == nil {
		p.InterruptedTold = map[string]time.Time{}
	}
	return p
}
