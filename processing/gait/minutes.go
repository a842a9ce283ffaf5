package gait

import (
	"crutchlab"
)

// Minute is one whole minute of a test against the clock. Rests count, and a stride that spans
// two minutes is shared between them.
type Minute struct {
	DistanceM   Value `json:"distance_m"`
	PeakLoadPBW Value `json:"peak_load_pbw"` // the mean of its counted cycles
}

// The cut-offs of the Distance Walked Index, in percent.
const (
	// FatigabilityPercent or less is walking fatigability (Van Geel, Int J Rehabil Res 2021).
	FatigabilityPercent = -10
	// MotorFatiguePercent or less is motor fatigue (Leone, Neurorehabil Neural Repair 2016).
	MotorFatiguePercent = -15
)

const (
	minuteS      = 60
	indexMinutes = 6 // the index is defined for the 6-minute walk
)

// minutesOf lists the minutes that were walked to their end.
func minutesOf(w *walk) []Minute {
	if w.timed.Source != TimingClock || w.absent {
		return nil
	}
	var minutes []Minute
	test, oneMinute := w.timed.span(), crutchlab.Protocol{DurationS: minuteS}
	for startS := test.StartS; oneMinute.Lasted(test.EndS - startS); startS += minuteS {
		span := Span{startS, min(startS+minuteS, test.EndS)}
		load := eachSide(func(side *walk) figure {
			inMinute := where(side.counted, func(c Cycle) bool { return span.Contains(c.ICS) })
			return meanOver(inMinute, peakLoad, leastKnownShare)
		})(w)
		minutes = append(minutes, Minute{walkedBetween(w.tracks(), span.StartS, span.EndS), load.value})
	}
	return minutes
}

// restsOf lists the times at which the walker stood in a test against the clock.
func restsOf(w *walk) []Span {
	if w.timed.Source != TimingClock {
		return nil
	}
	var rests []Span
	test := w.timed.span()
	for _, stand := range w.odometer.stands {
		if stand.overlapS(test) >= leastStandS {
			rests = append(rests, Span{max(stand.StartS, test.StartS), min(stand.EndS, test.EndS)})
		}
	}
	return rests
}

func restTime(w *walk) figure {
	if overlapS(w.odometer.unseen, w.timed.span()) > 0 {
		return unknown(partlyMeasured)
	}
	return known(Value(overlapS(restsOf(w), w.timed.span())))
}

// sixthOverFirst is 100·(sixth − first)/first of something in each minute.
func sixthOverFirst(value func(Minute) Value) func(*walk) figure {
	return func(w *walk) figure {
		minutes := minutesOf(w)
		if len(minutes) < indexMinutes {
			return unknown(notFinished)
		}
		first, sixth := value(minutes[0]), value(minutes[indexMinutes-1])
		return known(100*(sixth-first)/first, partlyMeasured)
	}
}

func lapMarks(w *walk) []crutchlab.Marker {
	var laps []crutchlab.Marker
	for _, mark := range marksIn(w.plan) {
		if w.timed.span().Contains(mark.TimeS) {
			laps = append(laps, mark)
		}
	}
	return laps
}

func laps(w *walk) figure { return known(Value(len(lapMarks(w)))) }

// lapDistance is the whole laps, and what the crutch measured of the last.
func lapDistance(w *walk) figure {
	marks := lapMarks(w)
	rest := walkedBetween(w.tracks(), marks[len(marks)-1].TimeS, float64(w.timed.EndS))
	return known(Value(float64(len(marks))*w.test.LapM)+rest, w.distance.why, partlyMeasured)
}
