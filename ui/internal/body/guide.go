package body

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"crutchlab/acquisition"
	"crutchlab/processing"
	"crutchlab/ui/internal/look"
)

// Guide talks the clinician through the standing that joint angles need. It is hidden unless
// units that meet at a joint are streaming, and it never holds a trial back.
type Guide struct {
	notice    *look.Notice
	stood     func()
	standing  processing.Standing
	capturing bool
	taken     bool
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
		g.standing, g.taken = processing.Standing{}, false
		if began {
			batches = nil // standing before the trial is not in its samples
		}
	}
	g.capturing = capturing
	for _, b := range batches {
		g.standing.Add(b.TimeS, b.Calibrated)
	}
	if capturing && !g.taken && g.standing.Needed() && g.standing.StillS() >= processing.StandingS {
		g.taken = true
		g.stood()
	}
	if !capturing || len(g.standing.Worn()) > 0 { // or the banner would blink as a trial begins
		g.notice.Set(g.words())
	}
}

func (g *Guide) words() (look.Level, string) {
	s := &g.standing
	switch restless := s.Restless(); {
	case !s.Needed():
		return look.Info, ""
	case !g.capturing:
		return g.advice()
	case g.taken:
		return look.Success, "The standing is recorded. The patient may walk."
	case len(restless) > 0 && 2*len(restless) < len(s.Worn()):
		return look.Warning, "Stand upright and still. Moving or silent: " + strings.Join(restless, ", ") + "."
	default:
		leftS := math.Ceil(processing.StandingS - s.StillS())
		return look.Info, fmt.Sprintf("Stand upright and still, knees straight: %.0f s to go.", leftS)
	}
}

// advice is for the time before a trial, when a unit can still be put right.
func (g *Guide) advice() (look.Level, string) {
	level := look.Info
	text := fmt.Sprintf("%s. Begin each trial with the patient standing upright and still for %.0f s.",
		look.Count(len(g.standing.Worn()), "body unit"), processing.StandingS)
	if missing := g.standing.Missing(); missing != nil {
		level, text = look.Warning, text+" No unit on: "+strings.Join(missing, ", ")+"."
	}
	if turned := g.standing.UpsideDown(); turned != nil {
		level, text = look.Warning, text+" Upside down, which the smoother allows for: "+strings.Join(turned, ", ")+"."
	}
	return level, text
}
