package norms

import (
	"fmt"
	"math"

	"crutchlab/processing/gait"
)

// Fact is a published figure in words. It is zero when none applies.
type Fact struct{ Text, Source string }

// The limits of limited community walking, both inside it.
const (
	householdUnderCmS = 40
	communityOverCmS  = 80
)

// speedClass is 0 under 0.4 m/s, 1 from 0.4 to 0.8, and 2 above, judged on the two decimals shown.
func speedClass(speedMS float64) int {
	switch centimetres := math.Round(100 * speedMS); {
	case centimetres < householdUnderCmS:
		return 0
	case centimetres <= communityOverCmS:
		return 1
	}
	return 2
}

// Ambulation returns the category of a comfortable speed.
func Ambulation(speedMS float64) Fact {
	categories := [...]string{
		"Household (under 0.4 m/s)", "Limited community (0.4 to 0.8 m/s)", "Community (over 0.8 m/s)",
	}
	return Fact{categories[speedClass(speedMS)], "Perry, Stroke 1995; derived after stroke"}
}

// Band25Foot returns the band, in multiple sclerosis, of a Timed 25-Foot Walk's mean time.
func Band25Foot(timeS float64) Fact {
	const middleFromS, slowestFromS = 6, 8
	band := "8 s or more"
	if timeS < middleFromS {
		band = "under 6 s"
	} else if timeS < slowestFromS {
		band = "6 to 7.99 s"
	}
	return Fact{fmt.Sprintf("%.2f s, in the band %s", timeS, band), "Goldman, Neurology 2013;81:1856"}
}

// OlderFromYears is the age from which a patient counts as an older adult.
const OlderFromYears = 65

// FallRisk places an older adult's Timed Up and Go, walked at their usual pace.
func FallRisk(timeS float64) Fact {
	const riskFromS = 12
	text := "Under the 12 s that marks a risk of falling in older adults"
	if timeS >= riskFromS {
		text = "12 s or more, which marks a risk of falling in older adults"
	}
	return Fact{text, "CDC STEADI, 2017"}
}

// Fatigability places a Distance Walked Index against its two cut-offs.
func Fatigability(indexPercent float64) Fact {
	text := "Reaches neither −10% (fatigability) nor −15% (motor fatigue)"
	if indexPercent <= gait.MotorFatiguePercent {
		text = "Reaches both −10% (fatigability) and −15% (motor fatigue)"
	} else if indexPercent <= gait.FatigabilityPercent {
		text = "Reaches −10% (fatigability), but not −15% (motor fatigue)"
	}
	return Fact{text, "Van Geel, Int J Rehabil Res 2021; Leone, Neurorehabil Neural Repair 2016; in multiple sclerosis"}
}

var people = map[string]string{"male": "men", "female": "women"}

// healthySpeedsMS goes by decade from the twenties; the last is for 80 to 99.
var healthySpeedsMS = map[string][]float64{
	"male":   {1.36, 1.43, 1.43, 1.43, 1.34, 1.26, 0.97},
	"female": {1.34, 1.34, 1.39, 1.31, 1.24, 1.13, 0.94},
}

// HealthySpeed returns the mean comfortable speed of healthy people of a sex and an age.
func HealthySpeed(sex string, age int) Fact {
	const youngest, lastGroup, oldest = 20, 80, 99
	byDecade := healthySpeedsMS[sex]
	if byDecade == nil || age < youngest || age > oldest {
		return Fact{}
	}
	from, to := age/10*10, age/10*10+9
	if age >= lastGroup {
		from, to = lastGroup, oldest
	}
	text := fmt.Sprintf("%.2f m/s for %s aged %d to %d", byDecade[(from-youngest)/10], people[sex], from, to)
	return Fact{text, "Bohannon and Andrews, Physiotherapy 2011;97:182"}
}

// MeanDistance2Minutes returns the population's mean 2-minute walk for a sex.
func MeanDistance2Minutes(sex string, age int) Fact {
	const youngest, oldest = 18, 85
	metres, known := map[string]float64{"male": 189.4, "female": 176.0}[sex]
	if !known || age < youngest || age > oldest {
		return Fact{}
	}
	text := fmt.Sprintf("%.1f m for %s aged %d to %d", metres, people[sex], youngest, oldest)
	return Fact{text, "Bohannon, Arch Phys Med Rehabil 2015;96:472"}
}
