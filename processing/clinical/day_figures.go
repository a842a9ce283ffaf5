package clinical

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"crutchlab"
	"crutchlab/processing/gait"
)

// The keys of the figures of a day that are set beside the clinic's.
const (
	walkingKey    = "walking_min"
	dayMetresKey  = "distance_m"
	usualSpeedKey = "usual_speed_m_s"
	bestSpeedKey  = "best_speed_m_s"
	outsideKey    = "outside_prescription_min"
)

const (
	// Mobilise-D's classes of bouts.
	shortBoutS  = 10
	mediumBoutS = 30
	longBoutS   = 60

	bestQuantile = 0.9
	// mostUnmeasuredShare of a day's cycles may lack a figure before their total or mean is withheld.
	mostUnmeasuredShare = 0.02
)

// dayFigures defines a day's figures, in the order in which they are listed.
var dayFigures = []struct {
	key, label, unit string
	decimals         int
	meaning          string
	of               func(Day) float64
}{
	{walkingKey, "Walking with the crutch", "min", 0, "Time in walking bouts.", total(boutMinutes)},
	{dayMetresKey, "Distance, estimated", "m", 0, "The bouts' distances.", total(boutMetres)},
	{"cycles", "Cycles", "", 0, "The crutch's cycles in the bouts.", total(boutCycles)},
	{usualSpeedKey, "Usual speed", "m/s", 2, "Mean speed of the level bouts over 10 s.", usualSpeed},
	{bestSpeedKey, "Best speed", "m/s", 2, "90th percentile of those bouts' speeds.", bestSpeed},
	{"bouts", "Bouts", "", 0, "How many walking bouts there were.", boutsLasting(0, math.Inf(1))},
	{"bouts_to_10_s", "Bouts up to 10 s", "", 0, "Those of 10 s or less.", boutsLasting(0, shortBoutS)},
	{"bouts_to_30_s", "Bouts of 10 to 30 s", "", 0, "Over 10 s, up to 30.", boutsLasting(shortBoutS, mediumBoutS)},
	{"bouts_to_60_s", "Bouts of 30 to 60 s", "", 0, "Over 30 s, up to 60.", boutsLasting(mediumBoutS, longBoutS)},
	{"bouts_over_60_s", "Bouts over 60 s", "", 0, "Those over a minute.", boutsLasting(longBoutS, math.Inf(1))},
	{"stairs_up_cycles", "Cycles up stairs", "", 0, "How many cycles climbed a stair.", total(boutStairsUp)},
	{"stairs_down_cycles", "Cycles down stairs", "", 0, "How many went down one.", total(boutStairsDown)},
	{loadKey, "Peak crutch load", "% BW", 1, "Mean peak of the cycles, in % of body weight.", meanLoad},
	{
		outsideKey, "Outside the prescription, estimated", "min", 0,
		"Walking time times the share of cycles whose estimated leg load broke the day's limit.", total(boutOutside),
	},
	{"recorded_h", "Recorded", "h", 1, "Time with samples.", func(d Day) float64 { return d.recordedS() / hourS }},
}

// Figures returns the day's figures. All are unknown when nothing of it can be used.
func (d Day) Figures() gait.Indicators {
	list := make(gait.Indicators, len(dayFigures))
	for i, f := range dayFigures {
		list[i] = gait.Indicator{
			Key: f.key, Label: f.label, Unit: f.unit, Decimals: f.decimals, Explanation: f.meaning,
			Value: crutchlab.Unknown(), SD: crutchlab.Unknown(),
		}
		if len(d.Recorded) > 0 && (f.key != outsideKey || d.Prescribed != "") {
			list[i].Value = crutchlab.Value(f.of(d))
		}
	}
	return list
}

func (b dayBout) lengthS() float64 { return b.EndS - b.StartS }

func boutMinutes(b dayBout) float64    { return b.lengthS() / minuteS }
func boutMetres(b dayBout) float64     { return float64(b.DistanceM) }
func boutCycles(b dayBout) float64     { return float64(b.Cycles) }
func boutStairsUp(b dayBout) float64   { return b.ifTerrainKnown(b.StairsUp) }
func boutStairsDown(b dayBout) float64 { return b.ifTerrainKnown(b.StairsDown) }
func boutOutside(b dayBout) float64    { return boutMinutes(b) * float64(100-b.InTargetPercent) / 100 }

func (b dayBout) ifTerrainKnown(cycles int) float64 {
	if !b.TerrainKnown {
		return math.NaN()
	}
	return float64(cycles)
}

// total adds a figure over a day's bouts. It is NaN when too many of their cycles lack it.
func total(of func(dayBout) float64) func(Day) float64 {
	return func(d Day) float64 {
		var sum, cycles, unmeasured float64
		for _, b := range d.bouts {
			cycles += boutCycles(b)
			if value := of(b); math.IsNaN(value) {
				unmeasured += boutCycles(b)
			} else {
				sum += value
			}
		}
		if unmeasured > mostUnmeasuredShare*cycles {
			return math.NaN()
		}
		return sum
	}
}

func meanLoad(d Day) float64 {
	loads := total(func(b dayBout) float64 { return boutCycles(b) * float64(b.PeakLoadPBW) })
	measured := total(func(b dayBout) float64 {
		if !b.PeakLoadPBW.Known() {
			return 0
		}
		return boutCycles(b)
	})
	return loads(d) / measured(d)
}

// boutsLasting counts the bouts of over some seconds, and up to others.
func boutsLasting(overS, toS float64) func(Day) float64 {
	return total(func(b dayBout) float64 {
		if b.lengthS() > overS && b.lengthS() <= toS {
			return 1
		}
		return 0
	})
}

// levelSpeeds lists, slowest first, the speeds of the level bouts that are long enough to have a pace.
func (d Day) levelSpeeds() (speeds []float64) {
	for _, b := range d.bouts {
		if b.Level && b.lengthS() > shortBoutS && b.SpeedMS.Known() {
			speeds = append(speeds, float64(b.SpeedMS))
		}
	}
	slices.Sort(speeds)
	return speeds
}

func usualSpeed(d Day) float64 { return stat.Mean(d.levelSpeeds(), nil) }

func bestSpeed(d Day) float64 {
	speeds := d.levelSpeeds()
	if len(speeds) == 0 {
		return math.NaN()
	}
	return stat.Quantile(bestQuantile, stat.Empirical, speeds, nil)
}
