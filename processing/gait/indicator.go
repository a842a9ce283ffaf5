package gait

import (
	"encoding/json"
	"fmt"
	"slices"

	"crutchlab"
)

// Indicator is one figure of a walk, with all that is needed to show it.
type Indicator struct {
	Key         string // its name in JSON
	Label, Unit string
	Decimals    int
	Explanation string // one line, for a clinician
	Published   bool   // one of the 13 indicators of the published 10-metre walk test
	Value       Value
	SD          Value // over the counted cycles; unknown for what is not a mean
}

// Text writes the value without its unit, or a dash when it is unknown.
func (i Indicator) Text() string { return i.Value.Text(i.Decimals) }

// Indicators is a list in the order of [Catalogue]. In JSON it is an object of values by key.
type Indicators []Indicator

// Get returns the indicator with a key. One that is not in the list has an unknown value.
func (list Indicators) Get(key string) Indicator {
	if i := list.index(key); i >= 0 {
		return list[i]
	}
	return Indicator{Key: key, Label: key, Value: crutchlab.Unknown(), SD: crutchlab.Unknown()}
}

func (list Indicators) index(key string) int {
	return slices.IndexFunc(list, func(i Indicator) bool { return i.Key == key })
}

// MarshalJSON keeps the list's order.
func (list Indicators) MarshalJSON() ([]byte, error) {
	text := []byte{'{'}
	for i, indicator := range list {
		value, err := indicator.Value.MarshalJSON()
		if err != nil {
			return nil, err
		}
		if i > 0 {
			text = append(text, ',')
		}
		text = fmt.Appendf(text, "%q:%s", indicator.Key, value)
	}
	return append(text, '}'), nil
}

// UnmarshalJSON restores the values of the catalogue's indicators. JSON holds no SD.
func (list *Indicators) UnmarshalJSON(data []byte) error {
	var values map[string]Value
	if err := json.Unmarshal(data, &values); err != nil {
		return err
	}
	*list = nil
	for _, indicator := range Catalogue() {
		if value, ok := values[indicator.Key]; ok {
			indicator.Value = value
			*list = append(*list, indicator)
		}
	}
	return nil
}

// Catalogue lists every indicator, with unknown values: the 13 published ones, then the rest.
// An analysis has them all, except those that need a target range, a test against the clock or
// a second crutch when it has none.
func Catalogue() Indicators {
	list := make(Indicators, len(catalogue))
	for i, entry := range catalogue {
		list[i] = Indicator{
			Key: entry.key, Label: entry.label, Unit: entry.unit, Decimals: entry.decimals,
			Explanation: entry.explanation, Published: i < publishedIndicators, Value: crutchlab.Unknown(), SD: crutchlab.Unknown(),
		}
	}
	return list
}

// The first indicators are the published ones, and the first few more are in every analysis.
const (
	publishedIndicators = 13
	commonIndicators    = 19
)

var catalogue = []struct {
	key, label, unit string
	decimals         int
	explanation      string
}{
	{"speed_m_s", "Speed", "m/s", 2, "Timed distance over its time; without timing, strides over cycle times."},
	{"cycles", "Cycles", "", 0, "How many times the tip landed, lifted and landed again."},
	{"peak_load_pbw", "Peak crutch load", "% BW", 1, "Greatest force on the crutch in each stance, in % of body weight."},
	{"mean_load_pbw", "Mean crutch load", "% BW", 1, "Mean force while the tip is on the ground, in % of body weight."},
	{"peak_to_peak_s", "Peak to peak", "s", 2, "Time from one force peak to the next."},
	{"cycle_s", "Cycle time", "s", 2, "Time from one landing of the tip to the next."},
	{"stance_s", "Stance time", "s", 2, "Time from the tip's landing to its lift-off."},
	{"stance_percent", "Stance share", "%", 1, "Share of the cycle with the tip on the ground."},
	{"pitch_at_peak_deg", "Pitch at peak load", "°", 1, "Lean at the greatest force; negative when the tip is ahead of the handle."},
	{"pitch_at_ic_deg", "Pitch at landing", "°", 1, "Lean at initial contact; more negative when the tip reaches further ahead."},
	{"pitch_at_tc_deg", "Pitch at lift-off", "°", 1, "Lean at terminal contact; positive when the tip is behind the handle."},
	{"stance_pitch_deg", "Mean stance pitch", "°", 1, "Mean lean while the tip is on the ground."},
	{"pitch_amplitude_deg", "Pitch sweep", "°", 1, "Angle that the crutch sweeps from landing to lift-off."},

	{"stride_m", "Stride", "m", 2, "Level distance between two consecutive contact points of the tip."},
	{"cadence_per_min", "Cadence", "cycles/min", 1, "Crutch cycles in a minute; each spans two steps in most gaits."},
	{"cycle_cv_percent", "Cycle time variability", "%", 1, "Standard deviation of the cycle time, in % of its mean."},
	{"stride_cv_percent", "Stride variability", "%", 1, "Standard deviation of the stride, in % of its mean."},
	{"load_cv_percent", "Load variability", "%", 1, "Standard deviation of the peak crutch load, in % of its mean."},
	{"swing_sparc", "Swing smoothness (exploratory)", "", 2, "SPARC of the crutch's swing; more negative is less smooth. Not validated for crutches."},
	{"in_target_percent", "Cycles in target", "%", 0, "Share of cycles whose peak crutch load lay in the target range."},
	{"test_distance_m", "Test distance", "m", 1, "Distance walked in the test's set time, rests included."},
	{"combined_peak_load_pbw", "Combined peak load", "% BW", 1, "Greatest force on both crutches together in each cycle."},
	{"load_asymmetry_percent", "Load asymmetry", "%", 1, "Left peak load less right, in % of their mean; 0 is symmetric."},
}
