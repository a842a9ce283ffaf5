package session

import "fyne.io/fyne/v2"

// Screen is one entry of the side navigation. The shell builds it when it is first shown.
// It may also be a [Watcher], an [Opener] and a [KeyHandler].
type Screen interface {
	Content() fyne.CanvasObject
}

// Watcher is a screen that wants to know when it comes to the front and when it leaves.
type Watcher interface {
	SetShown(shown bool)
}

// Opener is a screen that can be sent to a patient, a trial or files. Open follows SetShown.
type Opener interface {
	Open(Destination)
}

// KeyHandler is a screen that takes keys while it is in front and no dialog is open. A key that
// is held down comes once. HandleKey reports whether the key was used.
type KeyHandler interface {
	HandleKey(key fyne.KeyName) bool
}

// ScreenName is a screen's label in the side navigation.
type ScreenName string

// The screens.
const (
	Record    ScreenName = "Record"
	Patients  ScreenName = "Patients"
	Review    ScreenName = "Review"
	Calibrate ScreenName = "Calibrate"
	Settings  ScreenName = "Settings"
	Help      ScreenName = "Help"
)

// Destination is a screen and, optionally, what it should open.
type Destination struct {
	Screen  ScreenName
	Patient string // a patient's code
	TrialID int64
	Paths   []string // files or folders, dropped on the window or named on the command line
}

// Show brings a screen to the front.
func (s *Session) Show(screen ScreenName) { s.Navigate(Destination{Screen: screen}) }

// RecordPatient makes a patient the one who walks next, and brings Record to the front.
func (s *Session) RecordPatient(code string) { s.Navigate(Destination{Screen: Record, Patient: code}) }

// ShowPatient opens a patient's visits in Patients.
func (s *Session) ShowPatient(code string) { s.Navigate(Destination{Screen: Patients, Patient: code}) }

// ReviewTrial opens a stored trial in Review.
func (s *Session) ReviewTrial(id int64) { s.Navigate(Destination{Screen: Review, TrialID: id}) }

// ReviewFiles opens files in Review.
func (s *Session) ReviewFiles(paths ...string) { s.Navigate(Destination{Screen: Review, Paths: paths}) }
