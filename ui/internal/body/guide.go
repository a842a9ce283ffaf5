package body

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"crutchlab/acquisition"
	"crutchlab/internal/base/words"
	"crutchlab/processing/gait"
	"crutchlab/ui/internal/look"
)

// Guide talks the clinician through the standing that joint angles need. Before a trial
// it checks the units. It is hidden unless body units are streaming, and it never holds a trial back.
type Guide struct {
	notice    *look.Notice
	stood     func()
	standing  gait.Standing
	capturing bool
	taken     bool
	checked   bool     // the units have been still together since they were connected
	problems  []string // what the last check found
}

// NewGuide returns a hidden guide. It calls back at the moment the patient may walk.
func NewGuide(stood func()) *Guide {
	return &Guide{notice: look.NewNotice(look.Info, ""), stood: stood}
}

// Content is the guide's banner.
func (g *Guide) Content() fyne.CanvasObject { return g.notice }

// Update takes every batch of live samples, and the status that was read after them.
func (g *Guide) Update(batches []acquisition.Batch, status acquisition.Status) {
	capturing := status.State == acquisition.Capturing
	changed := status.State < acquisition.Waiting ||
		slices.ContainsFunc(batches, func(b acquisition.Batch) bool { return b.Fresh })
	if began := capturing && !g.capturing; began || changed && !capturing {
		g.standing, g.taken = gait.Standing{}, false
		if began {
			batches = nil // standing before the trial is not in its samples
		}
	}
	g.capturing = capturing
	for _, b := range batches {
		g.standing.Add(b.TimeS, b.Calibrated)
	}
	if changed && !capturing {
		g.checked, g.problems = false, nil
	}
	if problems, done := g.standing.Check(); done {
		g.checked, g.problems = true, problems
	}
	if capturing && !g.taken && g.standing.Needed() && g.standing.StillS() >= gait.StandingS {
		g.taken = true
		g.stood()
	}
	if !capturing || len(g.standing.Worn()) > 0 { // or the banner would blink as a trial begins
		g.notice.Set(g.text())
	}
}

func (g *Guide) text() (look.Level, string) {
	s := &g.standing
	switch restless := s.Restless(); {
	case len(s.Worn()) == 0:
		return look.Info, ""
	case !g.capturing:
		return g.advice()
	case !s.Needed():
		return look.Info, ""
	case g.taken:
		return look.Success, "The standing is recorded. The patient may walk."
	case len(restless) > 0 && 2*len(restless) < len(s.Worn()):
		return look.Warning, "Stand upright and still. Moving or silent: " + strings.Join(restless, ", ") + "."
	default:
		leftS := math.Ceil(gait.StandingS - s.StillS())
		return look.Info, fmt.Sprintf("Stand upright and still, knees straight: %.0f s to go.", leftS)
	}
}

// advice is for the time before a trial, when a unit can still be put right.
func (g *Guide) advice() (look.Level, string) {
	level := look.Info
	text := words.Count(len(g.standing.Worn()), "body unit")
	switch {
	case len(g.problems) > 0:
		level, text = look.Warning, text+". "+strings.Join(g.problems, " ")
	case g.checked:
		text += ", checked."
	default:
		text += ", to be checked when the patient stands still."
	}
	if g.standing.Needed() {
		text += fmt.Sprintf(" Begin each trial with the patient standing upright and still for %.0f s.", gait.StandingS)
	}
	if missing := g.standing.Missing(); missing != nil {
		level, text = look.Warning, text+" No unit on: "+strings.Join(missing, ", ")+"."
	}
	if turned := g.standing.UpsideDown(); turned != nil {
		level, text = look.Warning, text+" Upside down, which the smoother allows for: "+strings.Join(turned, ", ")+"."
	}
	return level, text
}
