package gait

import (
	"fmt"
	"slices"
)

// LegMethod is a way of estimating strides and joint angles from body-worn units.
type LegMethod string

// The methods for the legs.
const (
	// LegsSmoother follows each shoe with the crutch's smoother, and finds forward and the headings
	// between the units from the walk. Any mounting will do.
	LegsSmoother LegMethod = "smoother"
	// LegsPublished uses direct and reverse integration, and the calibration that needs the pelvis
	// unit worn with x up and z backward, and a clean magnetic field. From rangers it fits a line.
	LegsPublished LegMethod = "published"
)

func (m LegMethod) validate() error {
	if !slices.Contains([]LegMethod{"", LegsSmoother, LegsPublished}, m) {
		return fmt.Errorf("there is no method %q for the legs; choose smoother or published", m)
	}
	return nil
}

// Stride takes a foot from lying flat to lying flat again.
type Stride struct {
	Span
	LengthM    Value  `json:"length_m"`     // level, by the chosen method
	DRILengthM Value  `json:"dri_length_m"` // by the published direct and reverse integration
	ClimbM     Value  `json:"climb_m"`
	ToeOffS    Value  `json:"toe_off_s"`
	ContactS   Value  `json:"contact_s"` // the landing that ends the swing
	TurnDeg    Value  `json:"turn_deg"`  // positive to the left
	Flags      []Flag `json:"flags"`     // [FlagRest] marks a stride from standing or to it
	Counted    bool   `json:"counted"`   // it enters the means
}

// Body is what the units on the pelvis and legs showed. Their angles and the feet's paths are
// columns of [Analysis.Series], such as right_knee_flexion and left_foot_x.
type Body struct {
	Method       LegMethod      `json:"method"`
	Standing     *Span          `json:"standing"` // where the joint angles are zero; nil without them
	Legs         []Leg          `json:"legs"`     // those that wear a unit, left first
	Coordination []Coordination `json:"coordination"`
	// Pattern is "two-point" or "four-point" for two crutches that alternate; otherwise it is empty.
	Pattern string     `json:"pattern,omitempty"`
	Steps   Indicators `json:"steps,omitempty"` // the means over both feet's steps
	Floor   *Floor     `json:"-"`               // nil without footprints
}

// Leg sums up one leg. Its gait cycle runs from one contact of the foot to the next.
type Leg struct {
	Side       string           `json:"side"`        // "left" or "right"
	Cycles     int              `json:"gait_cycles"` // how many went into the curves and the parameters
	Indicators Indicators       `json:"indicators"`
	Parameters []JointParameter `json:"parameters"`
	Angles     []JointAngle     `json:"-"`
	// Loads holds each crutch's [Analysis.Load] over this leg's gait cycle, by [Analysis.Site].
	Loads map[string]Band `json:"-"`
}

// JointAngle is one angle of one joint, in degrees from standing.
type JointAngle struct {
	Name     string // such as "knee_flexion"; its column in the series has the side before it
	Label    string
	Sagittal bool // the others are less reliable: flesh moves under the units, and flexion leaks in
	Curve    Band // over the gait cycle; empty without cycles
}

// JointParameter is one of Benedetti's discrete parameters, over the gait cycles.
type JointParameter struct {
	Code     string `json:"code"` // H, K or A and a number
	Label    string `json:"label"`
	Sagittal bool   `json:"sagittal"` // the others are less reliable
	MeanDeg  Value  `json:"mean_deg"`
	SDDeg    Value  `json:"sd_deg"`
}
