package record

import (
	"time"

	"crutchlab/acquisition"
	"crutchlab/processing"
	"crutchlab/ui/internal/record/internal/feed"
	"crutchlab/ui/internal/sound"
)

// overFor is how long a load must stay over the target before the stance has ended, so that a
// false spike sounds no tone.
const overFor = 80 * time.Millisecond

// feedback judges each stance against the load target. Too much is told at once, while the
// patient can still ease off; too little is known only when the tip lifts.
type feedback struct {
	screen *Screen
	judged map[*feed.Crutch]*judgement
}

// judgement is where one crutch stands.
type judgement struct {
	stances   int
	overSince time.Time
	over      bool             // the present stance has been told to be over
	peakPBW   processing.Value // of that stance, or else of the last one
}

// percent gives a crutch's force in % of body weight, if it is calibrated and the weight is known.
func (r *Screen) percent(c *feed.Crutch, force processing.Value) processing.Value {
	if c.LoadUnit() != "N" || !r.live(c) {
		return processing.Unknown()
	}
	return processing.PercentOfWeight(force, r.plan.weightKg())
}

// live is false while a crutch's device sends nothing, when its last figures would mislead.
func (r *Screen) live(c *feed.Crutch) bool {
	return r.status.Devices[c.Device].Link == acquisition.Streaming
}

func (f *feedback) update(now time.Time) {
	r := f.screen
	judged := make(map[*feed.Crutch]*judgement, 2)
	for _, c := range r.feed.Crutches() {
		j := f.judged[c]
		if j == nil {
			j = &judgement{peakPBW: processing.Unknown()}
		}
		judged[c] = j
		told := j.take(now, c.State.Stances, r.percent(c, c.State.Load), r.percent(c, c.State.LastPeak), r.plan.target)
		if cue, ok := cues[told]; ok && (r.capturing() || r.gauge != nil) {
			r.play(cue)
		}
	}
	f.judged = judged
}

var cues = map[processing.Verdict]sound.Cue{processing.OverTarget: sound.Over, processing.UnderTarget: sound.Under}

// take returns a verdict once for each stance, at the moment that it is known.
func (j *judgement) take(now time.Time, stances int, load, lastPeak processing.Value, target processing.LoadTarget) processing.Verdict {
	ended := stances > j.stances
	j.stances = stances
	switch {
	case ended:
		told := j.over
		j.peakPBW, j.over, j.overSince = lastPeak, false, time.Time{}
		if !told {
			return target.Judge(lastPeak)
		}
	case target.Judge(load) != processing.OverTarget:
		j.overSince = time.Time{}
	case j.over:
		j.peakPBW = max(j.peakPBW, load)
	case j.overSince.IsZero():
		j.overSince = now
	case now.Sub(j.overSince) >= overFor:
		j.peakPBW, j.over = load, true
		return processing.OverTarget
	}
	return processing.NoVerdict
}

// latest gives the peak and the verdict to show for a crutch.
func (f *feedback) latest(c *feed.Crutch) (processing.Value, processing.Verdict) {
	if j := f.judged[c]; j != nil && f.screen.live(c) {
		return j.peakPBW, f.screen.plan.target.Judge(j.peakPBW)
	}
	return processing.Unknown(), processing.NoVerdict
}
