package norms

import (
	"fmt"
	"math"
)

// Fact is a published figure in words. It is zero when none applies.
type Fact struct{ Text, Source string }

// speedClass is 0 under 0.4 m/s, 1 from 0.4 to 0.8, and 2 above, judged on the two decimals shown.
func speedClass(speed float64) int {
	switch centimetres := math.Round(100 * speed); {
	case centimetres < 40:
		return 0
	case centimetres <= 80:
		return 1
	}
	return 2
}

// Ambulation returns the category of a comfortable speed in m/s.
func Ambulation(speed float64) Fact {
	categories := [...]string{"Household (under 0.4 m/s)", "Limited community (0.4 to 0.8 m/s)", "Community (over 0.8 m/s)"}
	return Fact{categories[speedClass(speed)], "Perry, Stroke 1995; derived after stroke"}
}

// Band25Foot returns the band, in multiple sclerosis, of a Timed 25-Foot Walk's mean time.
func Band25Foot(timeS float64) Fact {
	band := "8 s or more"
	if timeS < 6 {
		band = "under 6 s"
	} else if timeS < 8 {
		band = "6 to 7.99 s"
	}
	return Fact{fmt.Sprintf("%.2f s, in the band %s", timeS, band), "Goldman, Neurology 2013;81:1856"}
}

var people = map[string]string{"male": "men", "female": "women"}

// HealthySpeed returns the mean comfortable speed of healthy people of a sex and an age.
func HealthySpeed(sex string, age int) Fact {
	byDecade := map[string][]float64{ // from the twenties; the last is 80 to 99
		"male":   {1.36, 1.43, 1.43, 1.43, 1.34, 1.26, 0.97},
		"female": {1.34, 1.34, 1.39, 1.31, 1.24, 1.13, 0.94},
	}[sex]
	if byDecade == nil || age < 20 || age > 99 {
		return Fact{}
	}
	from, to := age/10*10, age/10*10+9
	if age >= 80 {
		from, to = 80, 99
	}
	return Fact{fmt.Sprintf("%.2f m/s for %s aged %d to %d", byDecade[from/10-2], people[sex], from, to),
		"Bohannon and Andrews, Physiotherapy 2011;97:182"}
}

// MeanDistance2Minutes returns the population's mean 2-minute walk for a sex.
func MeanDistance2Minutes(sex string, age int) Fact {
	metres, known := map[string]float64{"male": 189.4, "female": 176.0}[sex]
	if !known || age < 18 || age > 85 {
		return Fact{}
	}
	return Fact{fmt.Sprintf("%.1f m for %s aged 18 to 85", metres, people[sex]), "Bohannon, Arch Phys Med Rehabil 2015;96:472"}
}
