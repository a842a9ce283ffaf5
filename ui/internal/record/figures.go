package record

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/internal/wording"
	"crutchlab/processing/clinical"
	"crutchlab/processing/gait"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
)

const standingKey = "standing_in_target_percent"

// figures words the results of a trial, or the mean of several.
type figures struct {
	test       crutchlab.Test
	weightKg   float64
	outcome    gait.Indicator
	plusMinus  string // of a mean distance that the tip estimated
	timeS      crutchlab.Value
	indicators gait.Indicators
	sides      map[string]gait.Indicators
}

// trialFigures has no figures for a trial whose result must not be used.
func trialFigures(r clinical.TrialResult) figures {
	f := figures{test: r.Trial.Test, weightKg: r.Trial.Visit.WeightKg, outcome: r.Outcome(), timeS: r.TimeS()}
	if !r.Invalid() {
		f.indicators, f.sides = r.Indicators, r.Sides
	}
	return f
}

func meanFigures(v clinical.VisitResult) figures {
	_, plusMinus, _ := strings.Cut(v.Figure(v.Outcome().Key), " ")
	f := figures{v.Test, v.Visit.WeightKg, v.Outcome(), plusMinus, v.TimeS, v.Indicators, v.Sides}
	if len(v.Trials) > 0 {
		f.test = v.Trials[len(v.Trials)-1].Test // the target may have changed since the first
	}
	return f
}

// sided is an indicator of one crutch, or of the walk when the side is empty.
type sided struct {
	side string
	gait.Indicator
}

func (s sided) text() string {
	if !s.Value.Known() {
		return s.Text()
	}
	return words.WithUnit(s.Text(), strings.TrimSuffix(s.Unit, " BW"))
}

// bySide never gives a mean of two crutches, which would hide that one does all the work.
func (f figures) bySide(key string) []sided {
	if len(f.sides) < 2 {
		return []sided{{"", f.indicators.Get(key)}}
	}
	var all []sided
	for _, site := range slices.Sorted(maps.Keys(f.sides)) {
		all = append(all, sided{figure.SiteName(site), f.sides[site].Get(key)})
	}
	return all
}

func (f figures) inTarget() []sided {
	all := []sided{{"", f.indicators.Get("in_target_percent")}}
	if f.test.TargetOn == crutchlab.OnEachCrutch {
		all = f.bySide("in_target_percent")
	}
	for i := range all {
		all[i].Unit, all[i].Decimals = "%", 0
	}
	return all
}

// score is how well the target was kept, in steps or else in standing.
func (f figures) score() []sided {
	if f.training() {
		return f.main()
	}
	return f.inTarget()
}

// scoreDetail explains the score, or why there is none.
func (f figures) scoreDetail() string {
	lead := f.misses()
	if score := f.score(); !anyKnown(score) {
		lead = score[0].Why
	} else if score[0].Key == standingKey {
		lead = "of the time spent standing"
	}
	return strings.Trim(lead+" · "+f.unsupported(), " ·")
}

// training reports whether the load, and not a walking test, is what the trial was for.
func (f figures) training() bool { return clinical.Training(f.test) }

// main returns the figure that the trial was made for. Training without steps has its share of the time.
func (f figures) main() []sided {
	if f.training() && f.outcome.Key != standingKey {
		return f.inTarget()
	}
	return []sided{{"", f.outcome}}
}

func joinSides(all []sided) string {
	var texts []string
	for _, s := range all {
		texts = append(texts, strings.TrimSpace(strings.ToLower(s.side)+" "+s.text()))
	}
	return strings.Join(texts, ", ")
}

func anyKnown(all []sided) bool {
	return slices.ContainsFunc(all, func(s sided) bool { return s.Value.Known() })
}

// misses says which way the cycles outside the target went. With a score for each crutch it is empty.
func (f figures) misses() string {
	under, over := f.indicators.Get("under_target_percent"), f.indicators.Get("over_target_percent")
	if len(f.inTarget()) > 1 || !(under.Value+over.Value > 0) {
		return ""
	}
	return over.Text() + "% too much, " + under.Text() + "% too little"
}

func (f figures) unsupported() string {
	if seconds := f.indicators.Get("unsupported_s").Value; seconds >= 1 {
		return fmt.Sprintf("%s s without support from the crutch", seconds.Text(0))
	}
	return ""
}

// legLoad is given only where the target was for the leg.
func (f figures) legLoad() crutchlab.Value {
	if f.test.TargetOn != crutchlab.OnLeg {
		return crutchlab.Unknown()
	}
	return f.indicators.Get("leg_load_pbw").Value
}

// others lists what is known beside the main figure, a line each.
func (f figures) others() []string {
	var lines []string
	if text := f.misses(); text != "" && f.training() {
		lines = append(lines, text)
	}
	if peaks := f.bySide("peak_load_pbw"); anyKnown(peaks) {
		lines = append(lines, "Peak crutch load: "+joinSides(peaks)+" of body weight")
	}
	if f.legLoad().Known() {
		lines = append(lines, wording.LegLoad(f.indicators, f.weightKg))
	}
	if shares := f.inTarget(); anyKnown(shares) && !f.training() {
		lines = append(lines, "Cycles in target: "+joinSides(shares))
	}
	if share := f.indicators.Get(standingKey).Value; share.Known() && f.outcome.Key != standingKey {
		lines = append(lines, "Standing in target: "+share.Text(0)+"% of the time")
	}
	if index := f.indicators.Get("distance_walked_index_percent"); index.Value.Known() {
		lines = append(lines, index.Label+": "+look.Format(float64(index.Value), index.Decimals)+"%")
	}
	if text := f.unsupported(); text != "" {
		lines = append(lines, text)
	}
	return lines
}
