package gait

import (
	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/internal/pivot"
	"crutchlab/processing/internal/signal"
	"crutchlab/processing/internal/tip"
)

// unsupportedS is the time since the first contact in which the tip stayed off the floor for
// longer than a swing, as far as the sensors could have shown a contact.
func unsupportedS(w *walk) float64 {
	seconds, section, unseen := 0.0, w.span(), w.unseen(w.durationS)
	var swings []float64
	for k := 1; k < len(w.contacts); k++ {
		swings = append(swings, w.contacts[k].StartS-w.contacts[k-1].EndS)
	}
	longestS := float64(pivot.LongestSwingS)
	if len(swings) >= fewCycles {
		longestS = max(longestS, restRatio*signal.Median(swings))
	}
	for k, c := range w.contacts {
		lifted := Span{c.EndS, w.durationS}
		if k+1 < len(w.contacts) {
			lifted.EndS = w.contacts[k+1].StartS
		} else if !w.hasRate { // a force alone cannot tell the crutch in the air from one that rests lightly
			lifted.EndS -= min(lifted.lengthS(), lightStandS)
		}
		if lifted.lengthS()-overlapS(unseen, lifted) > longestS {
			within := Span{max(lifted.StartS, section.StartS), min(lifted.EndS, section.EndS)}
			seconds += max(0, within.lengthS()-overlapS(unseen, within))
		}
	}
	return seconds
}

// lightStandS is how long a patient may stand at the end, before the recording is stopped.
const lightStandS = 5

func unsupported(w *walk) figure {
	if w.LoadWhy == tip.ForceFault && w.MotionWhy != "" {
		return unknown(w.LoadWhy)
	}
	return known(Value(unsupportedS(w)))
}

func supportWarnings(w *walk) []crutchlab.Warning {
	if seconds := unsupported(w).value; w.test.HasTarget() && !w.daily && seconds > pivot.LongestSwingS {
		return []crutchlab.Warning{warning.Unsupported.New(seconds)}
	}
	return nil
}
