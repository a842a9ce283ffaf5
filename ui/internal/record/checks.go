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
	"crutchlab/processing/calibration"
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

// check is a button that shows a finding, and opens its reasons or its remedy.
type check struct {
	*look.Button
	finding
}

// finding is hidden without a label. It has a tick only when there is something to vouch for it.
type finding struct {
	level   look.Level
	label   string
	reasons []string
}

func newChecks(r *Screen) *checks {
	s := r.session
	c := &checks{screen: r, histories: map[string]*tipHistory{}}
	c.sensors = c.newCheck(func() {
		const advice = "Under Signals (S), the plots should move when the crutch does."
		s.Inform("Sensors", strings.Join(append(c.sensors.reasons, advice), "\n\n"))
	})
	c.tip = c.newCheck(func() {
		open := func() { s.Show(session.Calibrate) }
		if len(c.tip.reasons) == 0 {
			open()
			return
		}
		s.Confirm("Calibration", strings.Join(c.tip.reasons, "\n\n"), "Open Calibrate", open)
	})
	c.weight = c.newCheck(r.plan.editVisit)
	c.content = container.NewHBox(c.sensors.Button, c.tip.Button, c.weight.Button)
	s.OnLibraryChanged(func() {
		for tip := range c.histories {
			c.load(tip)
		}
	})
	return c
}

func (c *checks) newCheck(tapped func()) *check {
	return &check{Button: look.Quiet("", nil, func() {
		if !c.screen.running() { // a dialog would take Space and M away
			tapped()
		}
	})}
}

func (c *check) set(f finding) {
	c.finding = f
	if f.label != c.Text {
		c.Text = f.label
		c.SetIcon(f.level.Icon())
	}
	look.SetVisible(c.Button, f.label != "")
}

func (c *checks) update() {
	r := c.screen
	var sensors, tip, weight finding
	if r.status.State >= acquisition.Waiting && !r.stopwatch.inUse() {
		sensors, tip = c.judgeSensors(), c.judgeCalibration()
		if r.plan.weightKg() == 0 {
			weight = finding{look.Warning, "No weight", []string{
				"Enter the weight under Today's visit, or the crutch load cannot be given in % of it.",
			}}
		}
	}
	c.sensors.set(sensors)
	c.tip.set(tip)
	c.weight.set(weight)
}

// problems lists all that is amiss, the gravest first.
func (c *checks) problems() []string {
	var all []string
	for _, check := range []*check{c.sensors, c.weight, c.tip} {
		if check.level == look.Warning {
			all = append(all, check.reasons...)
		}
	}
	return all
}

func (c *checks) judgeSensors() finding {
	r := c.screen
	var problems []string
	for _, d := range r.status.Devices {
		if d.Link != acquisition.Streaming {
			problems = append(problems, d.Name+" is not sending samples.")
		}
	}
	for _, fault := range r.feed.Faults() {
		problems = append(problems, fault.Message)
	}
	problems = append(problems, r.feed.Lacks()...)
	if len(problems) > 0 {
		return finding{look.Warning, "Check the sensors", problems}
	}
	return finding{level: look.Success, label: "Sensors alive"}
}

func (c *checks) judgeCalibration() finding {
	r := c.screen
	var problems, unrecorded []string
	for _, crutch := range r.feed.Crutches() {
		d := r.status.Devices[crutch.Device]
		history := c.historyOf(calibration.TipAt(d.Facts, calibration.SharedSite(d.Channels, crutch.Site)))
		if !history.loaded {
			return finding{}
		}
		source := crutchlab.Stream{
			Table: crutchlab.Table{Channels: d.Channels}, Profile: d.Device.Profile, Calibration: d.Calibration,
		}
		standing := calibration.Judge(history.records, source, crutch.ForceN(), time.Now())
		for _, w := range standing.Warnings {
			problems = append(problems, w.Message)
		}
		if !standing.Calibrated {
			unrecorded = append(unrecorded, d.Name+" has no calibration in this library. "+
				"Its readings are taken as it sends them.")
		}
	}
	switch {
	case len(problems) > 0:
		return finding{look.Warning, "Check the calibration", slices.Compact(problems)}
	case len(unrecorded) > 0:
		return finding{look.Info, "Tip's own scale", slices.Compact(unrecorded)}
	case len(r.feed.Faults()) > 0 || len(r.feed.Crutches()) == 0:
		return finding{}
	}
	return finding{level: look.Success, label: "Tip calibrated"}
}

func (c *checks) historyOf(tip string) *tipHistory {
	if c.histories[tip] == nil {
		c.histories[tip] = &tipHistory{}
		c.load(tip)
	}
	return c.histories[tip]
}

func (c *checks) load(tip string) {
	s := c.screen.session
	read := func(context.Context) ([]crutchlab.CalibrationRecord, error) {
		if tip == "" {
			return nil, nil
		}
		return s.Library.Calibrations(tip)
	}
	// Unreadable counts as missing, and the recorder says why.
	session.Go(s, read, func(records []crutchlab.CalibrationRecord, _ error) {
		c.histories[tip] = &tipHistory{true, records}
	})
}
