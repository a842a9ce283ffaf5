package record

import (
	"math"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab/acquisition"
	"crutchlab/internal/app"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/record/internal/connect"
	"crutchlab/ui/internal/record/internal/guide"
	"crutchlab/ui/internal/record/internal/meter"
)

const (
	flashFor = 6 * time.Second

	titlePoints   = 30
	clockPoints   = 88
	clockWidth    = 230
	wordsHeight   = 128
	compactHeight = 100
)

// stage is what the clinician looks at from beside the patient: what to do next, the stopwatch,
// and the walkway or the minutes.
type stage struct {
	screen  *Screen
	content fyne.CanvasObject
	compact bool

	position, title    *look.Text
	detail             *widget.Label
	clockName, unit    *look.Text
	digits             *look.Digits
	clock, top, remedy *fyne.Container
	setUp, retry       *look.Button
	walkway            *meter.Walkway
	minutes            *meter.Minutes

	flashed   guide.Step
	flashedAt time.Time
}

func newStage(r *Screen) *stage {
	s := &stage{
		screen: r, position: look.Heading(""), title: look.Title(""), detail: look.Paragraph(""),
		clockName: look.Caption(""), unit: look.NewText(""), digits: look.NewDigits(clockPoints),
		walkway: meter.NewWalkway(), minutes: meter.NewMinutes(),
	}
	s.position.Color, s.position.Shrink = theme.ColorNamePrimary, true
	s.title.Points, s.title.Shrink = titlePoints, true
	s.detail.Truncation = fyne.TextTruncateEllipsis
	s.clockName.Align = fyne.TextAlignTrailing
	s.unit.Points, s.unit.Color = titlePoints, look.ColorMuted
	reading := container.NewHBox(layout.NewSpacer(), look.OnBaseline(s.digits, s.unit))
	s.clock = look.Width(clockWidth, container.New(layout.NewCustomPaddedVBoxLayout(-20), s.clockName, reading))
	heading := container.New(layout.NewCustomPaddedVBoxLayout(-3), s.position, s.title)
	words := container.NewBorder(heading, nil, nil, nil, look.Inset(-10, -theme.InnerPadding(), s.detail))
	s.top = container.New(layout.NewStackLayout(), look.Across(nil, words, s.clock))

	s.setUp = look.Primary("Set up this device…", nil, s.setUpDevice)
	s.retry = look.NewButton("Try again", theme.ViewRefreshIcon(), r.resetDevices)
	s.remedy = look.Row(s.setUp, s.retry, look.NewButton("Choose another device…", nil, r.connect),
		look.NewButton("Use the stopwatch", nil, r.stopwatch.toggle))
	column := container.New(layout.NewCustomPaddedVBoxLayout(6),
		s.top, s.walkway.Container, s.minutes.Container, s.remedy)
	s.content = look.Card("", look.Inset(0, 6, column))
	s.setCompact(false)
	return s
}

// setCompact leaves more room to the signals.
func (s *stage) setCompact(compact bool) {
	s.compact, s.top.Layout = compact, look.FixedHeight(wordsHeight)
	if compact {
		s.top.Layout = look.FixedHeight(compactHeight)
	}
}

func (s *stage) setUpDevice() {
	if device, found := s.screen.alarm.unplacedDevice(); found {
		connect.SetUp(s.screen.session, device)
	}
}

// flash replaces the next step for a few seconds, to answer a key without a dialog.
func (s *stage) flash(title, detail string) {
	s.flashed, s.flashedAt = guide.Step{Title: title, Detail: detail}, time.Now()
	s.screen.worded = time.Time{}
}

func (s *stage) update(words bool) {
	r := s.screen
	now := r.trial.advance.withoutEarlyMarks(r.situation())
	reading, color := now.Clock(), theme.ColorNameDisabled
	if reading.Counts {
		color = theme.ColorNameForeground
	}
	s.digits.Set(reading.Digits, color)
	if protocol := now.Protocol(); protocol.Marked() {
		atM := math.NaN()
		if now.Running {
			atM = r.trial.advance.atM()
		}
		s.walkway.Set(meter.CourseOf(protocol), atM)
	}
	if !words {
		return
	}
	s.clockName.SetText(reading.Caption)
	s.unit.SetText(reading.Unit)
	s.showStep(now)
	s.showCourse(now)
}

func (s *stage) showStep(now guide.Situation) {
	r := s.screen
	position := now.Position()
	if saved := r.results.lastSaved(); s.compact && !now.Running && saved != "" {
		position += " · " + saved
	}
	s.position.SetText(position)
	next := s.next(now)
	s.title.SetText(next.Title)
	if next.Detail != s.detail.Text {
		s.detail.SetText(next.Detail)
	}
}

func (s *stage) showCourse(now guide.Situation) {
	r, protocol := s.screen, now.Protocol()
	_, faulty := r.alarm.deviceTrouble()
	_, unplaced := r.alarm.unplacedDevice()
	roomy := !faulty && !s.compact
	look.SetVisible(s.clock, !faulty && !now.Complete()) // the mean is then the largest figure
	look.SetVisible(s.remedy, faulty)
	look.SetVisible(s.setUp, unplaced)
	look.SetVisible(s.retry, !unplaced)
	look.SetVisible(s.walkway.Container, roomy && protocol.Marked())
	look.SetVisible(s.minutes.Container, roomy && protocol.DurationS > 0)
	if protocol.DurationS > 0 {
		minutes := r.results.minutes()
		if now.Running {
			minutes = r.trial.advance.minutes(now)
		}
		s.minutes.Set(minutes, int(math.Ceil(protocol.DurationS/60)))
	}
}

func (s *stage) next(now guide.Situation) guide.Step {
	r := s.screen
	trouble, faulty := r.alarm.deviceTrouble()
	problems := r.checks.problems()
	switch {
	case now.Running:
		return now.Next()
	case s.flashed.Title != "" && time.Since(s.flashedAt) < flashFor:
		return s.flashed
	case faulty:
		return trouble
	case !now.Stopwatch && r.status.State == acquisition.Initializing:
		return guide.Step{Title: "Waiting for the tip", Detail: "Some boards take a few seconds to start."}
	case r.plan.patient() == app.Unfiled:
		return guide.Step{
			Title:  "Choose the patient (P)",
			Detail: "N adds a new one. Space begins at once; the trial can be filed afterwards.",
		}
	case r.results.pending():
		return guide.Step{Title: "Saved", Detail: "Working out the result…"}
	case len(problems) > 0 && now.Test.Protocol != "" && now.Done == 0:
		return guide.Step{Title: "Check this, or press Space", Detail: strings.Join(problems, " ")}
	}
	return now.Next()
}
