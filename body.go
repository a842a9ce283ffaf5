package crutchlab

import (
	"cmp"
	"fmt"
)

// BodyMeasures are the lengths that steps and stability need. Each is a fact of the same name as its
// key, and 0 means "not given". Places on a shoe are from the floor under the back of its heel:
// x to the toe, y left, z up.
type BodyMeasures struct {
	FootLengthM float64 `json:"foot_length_m,omitempty" toml:"foot_length_m,omitempty"` // the shoe's outside size
	FootWidthM  float64 `json:"foot_width_m,omitempty"  toml:"foot_width_m,omitempty"`

	// The shoe that carries rangers.
	FootIMUXM    float64 `json:"foot_imu_x_m,omitempty"    toml:"foot_imu_x_m,omitempty"`
	FootIMUYM    float64 `json:"foot_imu_y_m,omitempty"    toml:"foot_imu_y_m,omitempty"`
	FootIMUZM    float64 `json:"foot_imu_z_m,omitempty"    toml:"foot_imu_z_m,omitempty"`
	RangeFrontXM float64 `json:"range_front_x_m,omitempty" toml:"range_front_x_m,omitempty"`
	RangeRearXM  float64 `json:"range_rear_x_m,omitempty"  toml:"range_rear_x_m,omitempty"`
	RangeZM      float64 `json:"range_z_m,omitempty"       toml:"range_z_m,omitempty"`
	RangeDelayS  float64 `json:"range_delay_s,omitempty"   toml:"range_delay_s,omitempty"`

	// The height of the pelvis's centre in standing, and how far ahead of that centre its unit is worn.
	CoMHeightM  float64 `json:"com_height_m,omitempty"   toml:"com_height_m,omitempty"`
	PelvisIMUXM float64 `json:"pelvis_imu_x_m,omitempty" toml:"pelvis_imu_x_m,omitempty"`

	// How the patient stands at the start: the distance between the shoes' centres, and how far
	// ahead of the point between them, and out to its side, each crutch's tip is.
	StanceWidthM float64 `json:"stance_width_m,omitempty" toml:"stance_width_m,omitempty"`
	TipAheadM    float64 `json:"tip_ahead_m,omitempty"    toml:"tip_ahead_m,omitempty"`
	TipAsideM    float64 `json:"tip_aside_m,omitempty"    toml:"tip_aside_m,omitempty"`
}

// bodyMeasure is one measure with its key and the values that it can have.
type bodyMeasure struct {
	key         string
	value       *float64
	least, most float64
}

func (m *BodyMeasures) list() []bodyMeasure {
	return []bodyMeasure{
		{"foot_length_m", &m.FootLengthM, 0.1, 0.45},
		{"foot_width_m", &m.FootWidthM, 0.04, 0.2},
		{"foot_imu_x_m", &m.FootIMUXM, -0.1, 0.45},
		{"foot_imu_y_m", &m.FootIMUYM, -0.15, 0.15},
		{"foot_imu_z_m", &m.FootIMUZM, 0, 0.2},
		{"range_front_x_m", &m.RangeFrontXM, 0, 0.45},
		{"range_rear_x_m", &m.RangeRearXM, 0, 0.45},
		{"range_z_m", &m.RangeZM, 0, 0.2},
		{"range_delay_s", &m.RangeDelayS, -0.2, 0.2},
		{"com_height_m", &m.CoMHeightM, 0.4, 1.4},
		{"pelvis_imu_x_m", &m.PelvisIMUXM, -0.3, 0.3},
		{"stance_width_m", &m.StanceWidthM, 0.05, 0.6},
		{"tip_ahead_m", &m.TipAheadM, -0.5, 0.8},
		{"tip_aside_m", &m.TipAsideM, 0.1, 0.8},
	}
}

func (m bodyMeasure) validate() error {
	if value := *m.value; value != 0 && !(value >= m.least && value <= m.most) {
		return fmt.Errorf("%s is %g; give a value from %g to %g", m.key, value, m.least, m.most)
	}
	return nil
}

// Validate returns an error that names the first measure that cannot be right.
func (m BodyMeasures) Validate() error {
	for _, measure := range m.list() {
		if err := measure.validate(); err != nil {
			return err
		}
	}
	return nil
}

// Fill writes the measures that are given into facts that lack them.
func (m BodyMeasures) Fill(facts Facts) {
	for _, measure := range m.list() {
		if _, stated := facts[measure.key]; !stated && *measure.value != 0 {
			facts.SetNumber(measure.key, *measure.value)
		}
	}
}

// BodyMeasures gathers the measures from the recording's facts, then its devices', then their profiles.
// One that cannot be right is left as not given, and the error names the first such.
func (r Recording) BodyMeasures() (BodyMeasures, error) {
	sources := []Facts{r.Facts}
	profiles := Facts{}
	for _, s := range r.Streams {
		sources = append(sources, s.Facts)
		s.Profile.Body.Fill(profiles)
	}
	sources = append(sources, profiles)
	var m BodyMeasures
	var first error
	for _, measure := range m.list() {
		for i := 0; i < len(sources) && *measure.value == 0; i++ {
			*measure.value, _ = sources[i].Number(measure.key)
		}
		if err := measure.validate(); err != nil {
			*measure.value, first = 0, cmp.Or(first, err)
		}
	}
	return m, first
}
