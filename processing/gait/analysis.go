package gait

import (
	"encoding/json"
	"slices"

	"crutchlab"
)

// Analysis is what [Analyze] found. It marshals to the JSON that `crutch analyze` prints.
// Times are seconds from the recording's first sample. Do not change it: its slices are shared.
//
// With two crutches, Sides holds each one's own analysis. The distance, climb, timing and
// most indicators are then the means of both, and all else is the first crutch's, which Site names.
type Analysis struct {
	Method         Method              `json:"method"`
	MethodVersion  string              `json:"method_version"`
	Parameters     map[string]float64  `json:"parameters,omitempty"` // those in force, for a published method
	Simulated      bool                `json:"simulated,omitempty"`
	RateHz         Value               `json:"rate_hz"`
	DurationS      float64             `json:"duration_s"`
	MissingSamples int                 `json:"missing_samples"`
	WeightKg       Value               `json:"weight_kg"`
	Section        Span                `json:"section"` // the part whose cycles and distance count
	DistanceM      Value               `json:"distance_m"`
	ClimbM         Value               `json:"climb_m"`
	Timing         Timing              `json:"timing"`
	Cycles         []Cycle             `json:"cycles"`
	Indicators     Indicators          `json:"indicators"`
	Warnings       []crutchlab.Warning `json:"warnings"`

	Uncertainty Uncertainty `json:"uncertainty"`
	// Build is nil unless the smoother followed some steps. With two crutches, each of the Sides has its own.
	Build *Build `json:"build,omitempty"`

	// Minutes and Rests are those of a test against the clock.
	Minutes []Minute `json:"minutes,omitempty"`
	Rests   []Span   `json:"rests,omitempty"`
	// Daily says that the recording is one of daily life, in which only the bouts count.
	Daily bool `json:"daily_life,omitempty"`
	// Bouts are the stretches of walking, and BoutRule what made them.
	Bouts    []Bout   `json:"bouts"`
	BoutRule BoutRule `json:"bout_rule"`

	Sides    map[string]*Analysis `json:"sides,omitempty"` // by site: "left" and "right"
	Symmetry *Symmetry            `json:"symmetry,omitempty"`

	// Feet and Body are nil unless the recording has body-worn units.
	Feet  map[string][]Stride `json:"feet,omitempty"` // "left" and "right": the strides in the section
	Body  *Body               `json:"body,omitempty"`
	Steps []Step              `json:"steps,omitempty"` // with rangers on a shoe, or units on the pelvis and both feet

	// DistanceWhy says in a few words why the distance is unknown, if it is.
	DistanceWhy string `json:"-"`
	// MarkPairs are the pairs that could time the walk, if there are more than two marks. See [ChooseMarks].
	MarkPairs []MarkPair `json:"-"`
	// Site is the prefix of the crutch's channels in the recording; "" for a lone crutch.
	Site string `json:"-"`
	// Series holds time [s], pitch, roll and yaw [deg], and the tip's x, y and z [m], with NaN
	// for what is unknown. Short losses are filled in; a long gap has no rows. Over an hour of daily
	// life has rows only round its steps.
	Series crutchlab.Table `json:"-"`
	// Load is the force above the unloaded level at the times of Series, in LoadUnit, without
	// false spikes and corrected for the force's delay. It is nil without a force channel.
	Load     []float64 `json:"-"`
	LoadUnit string    `json:"-"` // "N", or the raw unit of an uncalibrated force
	// CombinedLoad is the sum of both crutches' Load at the times of Series; nil for one crutch.
	CombinedLoad []float64 `json:"-"`
	// Stances lists every contact in the recording, also those that begin no cycle.
	Stances []Stance `json:"-"`
	Gaps    []Gap    `json:"-"`
	Curves  Curves   `json:"-"`
}

// Span is a stretch of time.
type Span struct {
	StartS float64 `json:"start_s"`
	EndS   float64 `json:"end_s"`
}

// Contains reports whether a time lies in the span, its ends included.
func (s Span) Contains(timeS float64) bool { return s.StartS <= timeS && timeS <= s.EndS }

func (s Span) lengthS() float64 { return s.EndS - s.StartS }

// overlapS is the time that two spans share.
func (s Span) overlapS(other Span) float64 {
	return max(0, min(s.EndS, other.EndS)-max(s.StartS, other.StartS))
}

// Stance is one contact of the tip with the ground.
type Stance struct {
	Span
	// OpenStart and OpenEnd say that the landing or the lift-off was not seen: the tip stood
	// already, or the recording or a gap cut the stance off.
	OpenStart, OpenEnd bool
	// X, Y and Z are the contact point in metres, on the axes of [Analysis.Series].
	X, Y, Z Value
}

// Gap is a stretch between two received samples in which others were lost.
type Gap struct {
	Span
	Samples int
	Filled  bool // short enough to interpolate; nothing is integrated across the others
}

// Flag marks a cycle that is left out of the means or is to be read with care.
type Flag string

// The flags of a cycle.
const (
	FlagTurn    Flag = "turn"    // the heading changed
	FlagRest    Flag = "rest"    // the walker paused
	FlagGap     Flag = "gap"     // samples are missing
	FlagDragged Flag = "dragged" // the tip slid along the floor in swing
	FlagStairs  Flag = "stairs"  // it went up or down a step
	FlagStray   Flag = "stray"   // in a recording of daily life, it belongs to no walking bout
)

// Cycle runs from one initial contact (IC) through terminal contact (TC) to the next IC.
type Cycle struct {
	ICS        float64 `json:"ic_s"`
	TCS        float64 `json:"tc_s"`
	EndS       float64 `json:"end_s"` // the next IC
	PeakForceN Value   `json:"peak_force_n"`
	StrideM    Value   `json:"stride_m"`
	Flags      []Flag  `json:"flags"`
	// Counted says that the cycle enters the means: it is in the timed section and no flag bars it.
	Counted bool `json:"counted"`

	PeakS          Value   `json:"peak_s"` // the time of the force peak
	PeakToPeakS    Value   `json:"peak_to_peak_s"`
	PeakLoadPBW    Value   `json:"peak_load_pbw"`
	MeanLoadPBW    Value   `json:"mean_load_pbw"`
	PitchAtPeakDeg Value   `json:"pitch_at_peak_deg"`
	PitchAtICDeg   Value   `json:"pitch_at_ic_deg"`
	PitchAtTCDeg   Value   `json:"pitch_at_tc_deg"`
	StancePitchDeg Value   `json:"stance_pitch_deg"`
	ClimbM         Value   `json:"climb_m"`
	TurnDeg        Value   `json:"turn_deg"`    // the change of heading, positive to the left
	SwingSPARC     Value   `json:"swing_sparc"` // the swing's smoothness; exploratory
	Terrain        Terrain `json:"terrain"`

	// The lean along the direction of travel and across it, however the handle is held. AP has the
	// sign of pitch, and ML is positive when the handle leans to the left. None is given in a turn.
	APAtICDeg     Value `json:"ap_at_ic_deg"`
	APAtTCDeg     Value `json:"ap_at_tc_deg"`
	APAtPeakDeg   Value `json:"ap_at_peak_deg"`
	MLAtPeakDeg   Value `json:"ml_at_peak_deg"`
	RollAtPeakDeg Value `json:"roll_at_peak_deg"`
	HandleTurnDeg Value `json:"handle_turn_deg"` // from the direction of travel, positive to the left

	cutOff bool // a gap began before the lift-off, and TCS is only the last sample before it
}

// DurationS is the time from this IC to the next.
func (c Cycle) DurationS() float64 { return c.EndS - c.ICS }

// StanceS is the time from IC to TC. It is NaN when a gap hid the lift-off.
func (c Cycle) StanceS() float64 { return float64(c.LiftOffS()) - c.ICS }

// LiftOffS is TCS, or unknown when a gap hid the lift-off and TCS is only the last sample before it.
func (c Cycle) LiftOffS() Value {
	if c.cutOff {
		return crutchlab.Unknown()
	}
	return Value(c.TCS)
}

func (c Cycle) has(flag Flag) bool { return slices.Contains(c.Flags, flag) }

// MarshalJSON writes the lift-off as null when a gap hid it.
func (c Cycle) MarshalJSON() ([]byte, error) {
	type plain Cycle
	return json.Marshal(struct {
		ICS  Value `json:"ic_s"`
		TCS  Value `json:"tc_s"`
		EndS Value `json:"end_s"`
		plain
	}{Value(c.ICS), c.LiftOffS(), Value(c.EndS), plain(c)})
}

// TimingSource says what started and stopped the clock.
type TimingSource string

// The sources of timing.
const (
	TimingPhotocells TimingSource = "photocells" // marks from the device's marker channel
	TimingKey        TimingSource = "key"        // marks from a key or a clicker
	TimingEdited     TimingSource = "edited"     // marks placed or moved afterwards
	TimingDistance   TimingSource = "distance"   // the estimated distance crossed the test's lines
	TimingClock      TimingSource = "clock"      // a test of set duration
	TimingCycles     TimingSource = "cycles"     // nothing was timed: speed is strides over cycle times
	TimingStopwatch  TimingSource = "stopwatch"  // two marks, and no tip
)

// Label says in a few words where the timing came from.
func (s TimingSource) Label() string {
	return map[TimingSource]string{
		TimingPhotocells: "Timed by photocells",
		TimingKey:        "Timed by key press",
		TimingEdited:     "Timed by corrected marks",
		TimingDistance:   "Timed from the estimated distance",
		TimingClock:      "Timed by the test's clock",
		TimingStopwatch:  "Timed by stopwatch",
		TimingCycles:     "Not timed: speed is from the strides",
	}[s]
}

// Timing describes the timed section. Its numbers are unknown for [TimingCycles], and when the
// marks are not to be believed.
type Timing struct {
	Source     TimingSource `json:"source"`
	StartS     Value        `json:"start_s"`
	EndS       Value        `json:"end_s"`
	DistanceM  Value        `json:"distance_m"`           // what the speed is computed from
	EstimatedM Value        `json:"estimated_distance_m"` // what the crutch measured over the section
	ByTape     bool         `json:"by_tape,omitempty"`    // DistanceM was measured on the floor
}

// Curves are the counted cycles, each stretched to 0 to 100% of its duration.
type Curves struct {
	Cycles int  // how many went in
	Load   Band // in [Analysis.LoadUnit]
	Pitch  Band // in degrees
}

// Band is a mean and a standard deviation at 0, 1, … 100% of the cycle. Both are nil when the
// signal is unknown, and SD is nil for a single cycle.
type Band struct{ Mean, SD []float64 }

// Symmetry compares two crutches. Each index is 100·(left − right)/mean, so 0 is symmetric.
type Symmetry struct {
	PeakLoadPercent  Value `json:"peak_load_percent"`
	MeanLoadPercent  Value `json:"mean_load_percent"`
	StancePercent    Value `json:"stance_percent"`
	StridePercent    Value `json:"stride_percent"`
	LeftSharePercent Value `json:"left_share_percent"` // of the load that both carried over time
	// PhasePercent is where in the left cycle the right lands: 0 together, 50 alternating.
	PhasePercent Value   `json:"phase_percent"`
	Pattern      Pattern `json:"pattern,omitempty"`

	CombinedPeakN   Value `json:"combined_peak_force_n"`
	CombinedPeakPBW Value `json:"combined_peak_load_pbw"`
	CombinedMeanPBW Value `json:"combined_mean_load_pbw"`
}
