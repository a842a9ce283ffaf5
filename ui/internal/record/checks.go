package record

import (
	"context"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/processing"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// checks say before a trial whether its results will be whole. They advise and never forbid: a
// walk that has begun is better recorded than not.
type checks struct {
	screen               *Screen
	content              *fyne.Container
	sensors, tip, weight *check
	histories            map[string]*tipHistory // by tip
}

// tipHistory is a tip's calibrations, once they have been read.
type tipHistory struct {
	loaded  bool
	records []crutchlab.CalibrationRecord
}

// check is a button that shows a tick, or a warning whose remedy it opens.
type check struct {
	*look.Button
	good, bad string
	problems  []string
}

func newChecks(r *Screen) *checks {
	s := r.session
	c := &checks{screen: r, histories: map[string]*tipHistory{}}
	c.sensors = c.newCheck("Sensors alive", "Check the sensors", func() {
		s.Inform("Sensors", strings.Join(append(c.sensors.problems, "The plots should move when the crutch does."), "\n\n"))
	})
	c.tip = c.newCheck("Tip calibrated", "Check the calibration", func() {
		if len(c.tip.problems) == 0 {
			s.Show(session.Calibrate)
			return
		}
		s.Confirm("Calibration", strings.Join(c.tip.problems, "\n\n"), "Open Calibrate", func() { s.Show(session.Calibrate) })
	})
	c.weight = c.newCheck("Weight known", "No weight", r.plan.editVisit)
	c.content = container.NewHBox(c.sensors.Button, c.tip.Button, c.weight.Button)
	s.OnLibraryChanged(func() {
		for tip := range c.histories {
			c.load(tip)
		}
	})
	return c
}

func (c *checks) newCheck(good, bad string, tapped func()) *check {
	return &check{good: good, bad: bad, Button: look.Quiet("", nil, func() {
		if !c.screen.capturing() { // a dialog would take Space and M away
			tapped()
		}
	})}
}

func (c *check) set(problems []string) {
	c.problems = problems
	label, level := c.good, look.Success
	if len(problems) > 0 {
		label, level = c.bad, look.Warning
	}
	if label != c.Text {
		c.Text = label
		c.SetIcon(level.Icon())
	}
}

func (c *checks) update() {
	r := c.screen
	sensors, weight := r.feed.Faults(), []string(nil)
	for _, d := range r.status.Devices {
		if d.Link != acquisition.Streaming {
			sensors = append(sensors, d.Name+" is not sending samples.")
		}
	}
	if r.plan.weightKg() == 0 {
		weight = []string{"Enter the weight under Today's visit, or the crutch load cannot be given in % of it."}
	}
	c.sensors.set(sensors)
	c.tip.set(c.calibrationProblems())
	c.weight.set(weight)
	look.SetVisible(c.content, r.status.State >= acquisition.Waiting)
}

// problems lists all that is amiss, the gravest first.
func (c *checks) problems() []string {
	return slices.Concat(c.sensors.problems, c.weight.problems, c.tip.problems)
}

func (c *checks) calibrationProblems() []string {
	var problems []string
	for _, d := range c.screen.status.Devices {
		tip := d.Facts[crutchlab.FactDevice]
		if c.histories[tip] == nil {
			c.histories[tip] = &tipHistory{}
			c.load(tip)
		}
		if h := c.histories[tip]; h.loaded {
			for _, warning := range processing.CalibrationWarnings(h.records, d.Channels, d.Device.Profile, time.Now()) {
				problems = append(problems, warning.Message)
			}
		}
	}
	return slices.Compact(problems)
}

func (c *checks) load(tip string) {
	s := c.screen.session
	session.Go(s, func(context.Context) ([]crutchlab.CalibrationRecord, error) { return s.Library.Calibrations(tip) },
		func(records []crutchlab.CalibrationRecord, _ error) { // unreadable counts as missing, and the recorder says why
			c.histories[tip] = &tipHistory{true, records}
		})
}
