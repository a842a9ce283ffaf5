package record

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/processing/gait"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/record/internal/feed"
	"crutchlab/ui/internal/sound"
)

// feedback follows each load that a target can be for, and sounds the verdicts on it.
type feedback struct {
	screen   *Screen
	basis    feedbackBasis
	loads    []*judgedLoad
	obstacle string // why the target is not being judged
	revision int    // rises whenever the loads are replaced
}

// feedbackBasis is all that the loads were set up from.
type feedbackBasis struct {
	feed     int
	test     crutchlab.Test
	weightKg float64
	crutches int
	inKg     bool
}

// judgedLoad is one crutch's load, or both crutches', or the leg's.
type judgedLoad struct {
	name     string
	crutches []*feed.Crutch
	test     crutchlab.Test // has no target unless the load is judged
	coach    *gait.Coach
	weightKg float64 // 0 while the load is followed in the tip's own unit
	scale    float64 // how many of the unit make one of the coach's
	unit     string
}

var cues = map[gait.Verdict]sound.Cue{gait.OverTarget: sound.Over, gait.UnderTarget: sound.Under}

// reset forgets the verdicts and the tally.
func (f *feedback) reset() { f.basis.feed = -1 }

func (f *feedback) update() {
	r := f.screen
	basis := feedbackBasis{
		r.feed.Revision(), r.plan.fullTest(), r.plan.weightKg(), r.plan.visit.Crutches, r.plan.targetInKg(),
	}
	if basis != f.basis {
		f.basis = basis
		f.build()
	}
	for _, l := range f.loads {
		for _, sample := range feed.Loads(l.crutches...) {
			load := sample.Force
			if l.weightKg > 0 {
				load = gait.PercentOfWeight(load, l.weightKg)
			}
			cue, told := cues[l.coach.Update(sample.TimeS, load, sample.Down, sample.Stances)]
			if told && f.audible(l) && !l.doubted() {
				r.play(cue)
			}
		}
	}
}

// audible is false outside a trial, and while the patient only waits at the start of a walking test.
func (f *feedback) audible(l *judgedLoad) bool {
	r := f.screen
	return r.gauge != nil || r.capturing() && (f.basis.test.Protocol == "" || !l.coach.State().Standing)
}

func (f *feedback) build() {
	crutches, test := f.screen.feed.Crutches(), f.basis.test
	f.loads, f.obstacle = nil, f.whyNotJudged(crutches)
	f.revision++
	if f.obstacle != "" || !test.HasTarget() {
		test = crutchlab.Test{}
	}
	switch test.TargetOn {
	case crutchlab.OnLeg:
		f.add(f.screen.plan.legName()+", estimated", test, crutches...)
	case crutchlab.OnBothCrutches:
		f.add("Crutches together", test, crutches...)
	default:
		for _, c := range crutches {
			f.add(figure.SiteName(strings.TrimSpace(c.Site+" crutch")), test, c)
		}
	}
}

func (f *feedback) add(name string, test crutchlab.Test, crutches ...*feed.Crutch) {
	l := &judgedLoad{
		name: name, crutches: crutches, test: test, coach: gait.NewCoach(test, len(crutches)),
		scale: 1, unit: crutches[0].LoadUnit(),
	}
	if l.unit == "N" && f.basis.weightKg > 0 {
		l.weightKg, l.unit = f.basis.weightKg, "%"
		if f.basis.inKg {
			l.scale, l.unit = l.weightKg/100, "kg"
		}
	}
	f.loads = append(f.loads, l)
}

func (f *feedback) whyNotJudged(crutches []*feed.Crutch) string {
	b := f.basis
	switch {
	case len(crutches) == 0:
		return "No crutch is sending samples."
	case slices.ContainsFunc(crutches, func(c *feed.Crutch) bool { return c.LoadUnit() != "N" }):
		return "The load needs a force in newtons. Calibrate the tip, or choose its profile under Connect."
	case b.weightKg == 0:
		return "The load needs the patient's weight. Enter it under Today's visit."
	case !b.test.HasTarget() || b.test.TargetOn == crutchlab.OnEachCrutch:
		return ""
	case len(crutches) < b.crutches:
		return "One of the two crutches has no tip, so the target cannot be judged. Connect both."
	case len(crutches) == 1 && b.crutches == 0:
		return "This target needs every crutch measured. Say under Today's visit how many the patient uses."
	}
	return ""
}

// state withholds the figures while a device sends nothing, when its last ones would mislead, and while
// a force is not believed.
func (l *judgedLoad) state(status acquisition.Status) gait.CoachState {
	state := l.coach.State()
	if !l.live(status) || l.doubted() {
		unknown := crutchlab.Unknown()
		state = gait.CoachState{Load: unknown, Judged: unknown, Under: state.Under, In: state.In, Over: state.Over}
	}
	return state
}

func (l *judgedLoad) live(status acquisition.Status) bool {
	return !slices.ContainsFunc(l.crutches, func(c *feed.Crutch) bool { return !c.Live(status) })
}

func (l *judgedLoad) doubted() bool {
	return slices.ContainsFunc(l.crutches, func(c *feed.Crutch) bool { return c.Doubted })
}

func (l *judgedLoad) target() gait.LoadTarget {
	return gait.LoadTarget{LowPBW: l.test.TargetLowPBW, HighPBW: l.test.TargetHighPBW}
}

// figure writes the judged load without its unit.
func (l *judgedLoad) figure(state gait.CoachState) string {
	decimals := 0
	if strings.EqualFold(l.unit, "V") {
		decimals = 2
	}
	return (crutchlab.Value(l.scale) * state.Judged).Text(decimals)
}

// advice tells the patient what to do, in words and a shape as well as a colour.
type advice struct {
	what, where string
	icon        fyne.Resource
	color       fyne.ThemeColorName
}

func (l *judgedLoad) advice(status acquisition.Status) advice {
	state, onLeg := l.state(status), l.test.TargetOn == crutchlab.OnLeg
	crutch := "the crutch"
	if len(l.crutches) > 1 {
		crutch = "the crutches"
	}
	switch verdict := state.Verdict; {
	case !l.live(status):
		return advice{what: "No data", color: look.ColorMuted}
	case l.doubted():
		return advice{what: "Not in newtons", where: "check the calibration", color: look.ColorMuted}
	case !l.test.HasTarget():
		return advice{color: theme.ColorNameForeground}
	case state.UnsupportedS > 0:
		where := fmt.Sprintf("no load for %.0f s", state.UnsupportedS)
		return advice{"Use " + crutch, where, theme.WarningIcon(), theme.ColorNameWarning}
	case verdict == gait.NoVerdict && state.Apart:
		return advice{"Crutches together", "put both down at once", theme.WarningIcon(), theme.ColorNameWarning}
	case verdict == gait.NoVerdict && state.Standing:
		return advice{what: "Standing", where: "both legs share the load", color: look.ColorMuted}
	case verdict == gait.InTarget:
		return advice{"Good", "", theme.ConfirmIcon(), theme.ColorNameSuccess}
	case verdict == gait.OverTarget && onLeg:
		return advice{"Less on the leg", "press more on " + crutch, theme.MoveDownIcon(), theme.ColorNameError}
	case verdict == gait.UnderTarget && onLeg:
		return advice{"More on the leg", "press less on " + crutch, theme.MoveUpIcon(), theme.ColorNameWarning}
	case verdict == gait.OverTarget:
		return advice{"Press less", "on " + crutch, theme.MoveDownIcon(), theme.ColorNameError}
	case verdict == gait.UnderTarget:
		return advice{"Press more", "on " + crutch, theme.MoveUpIcon(), theme.ColorNameWarning}
	}
	return advice{color: theme.ColorNameForeground}
}

// tally counts the steps so far, or is empty.
func (l *judgedLoad) tally() string {
	state := l.coach.State()
	if steps := state.Under + state.In + state.Over; steps > 0 {
		return fmt.Sprintf("%d of %d good · %d too much · %d too little", state.In, steps, state.Over, state.Under)
	}
	return ""
}
