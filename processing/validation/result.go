package validation

import (
	"math"

	"crutchlab"
	"crutchlab/processing/gait"
	"crutchlab/processing/internal/calib"
	"crutchlab/processing/internal/signal"
)

// Result compares a trial with a reference. It marshals to the JSON that `crutch validate` prints.
// An error is the estimate less the reference, and times are the trial's.
type Result struct {
	// Reference is "angles", "quaternions", "markers", "force plate" or "tape".
	Reference  string   `json:"reference"`
	Simulated  bool     `json:"simulated,omitempty"`
	Markers    []string `json:"markers,omitempty"` // three, or one rigid body
	TimeShiftS float64  `json:"time_shift_s"`      // the reference's clock less the trial's
	// Rotation is the quaternion w, x, y, z that takes the crutch's frame to the reference's, and
	// RotationDeg its angle. Angles are compared as they are, so for them both are unknown.
	Rotation    []float64           `json:"rotation"`
	RotationDeg crutchlab.Value     `json:"rotation_deg"`
	ComparedS   crutchlab.Value     `json:"compared_s"`
	Methods     []MethodErrors      `json:"methods"`
	Warnings    []crutchlab.Warning `json:"warnings"`

	// Baselines are the angles of [Device] and [Gyroscope], where the trial has them.
	Baselines []MethodErrors `json:"baselines,omitempty"`
	// Rates compares the gyroscope's x, y and z with the turning of the markers or quaternions.
	Rates []RateErrors `json:"rates,omitempty"`
	Shaft *Shaft       `json:"shaft,omitempty"`
	// ContactsBy says where the true contact times come from, if anywhere: "force plate" or "markers".
	ContactsBy string  `json:"contacts_by,omitempty"`
	TapeM      float64 `json:"tape_m,omitempty"`
	Sweep      *Sweep  `json:"sweep,omitempty"`

	// Site is that of the crutch that was compared.
	Site string `json:"-"`
	// TimeS, PitchDeg and RollDeg are the reference, lined up with the trial; NaN where it is missing.
	TimeS    []float64 `json:"-"`
	PitchDeg []float64 `json:"-"`
	RollDeg  []float64 `json:"-"`
}

// The estimates of [Result.Baselines], which are no methods of analysis.
const (
	Device    gait.Method = "device"    // the attitude that the tip sends
	Gyroscope gait.Method = "gyroscope" // the rate alone, less its bias in the first rest
)

// AngleErrors are RMS errors. Tilt is the angle between the two directions of gravity.
type AngleErrors struct {
	PitchRMSDeg crutchlab.Value `json:"pitch_rms_deg"`
	RollRMSDeg  crutchlab.Value `json:"roll_rms_deg"`
	TiltRMSDeg  crutchlab.Value `json:"tilt_rms_deg"`
}

// Text writes the errors of pitch and roll, as in "0.12 / 0.08".
func (e AngleErrors) Text() string { return e.PitchRMSDeg.Text(2) + " / " + e.RollRMSDeg.Text(2) }

// MethodErrors are one method's errors. Every method's angles are judged on the same cycles, those
// of the default method; its contacts and strides are its own.
type MethodErrors struct {
	Method     gait.Method        `json:"method"`
	Parameters map[string]float64 `json:"parameters,omitempty"`
	AngleErrors
	Cycles []CycleErrors `json:"cycles"`

	Pitch        Errors      `json:"pitch_error_deg"`
	Roll         Errors      `json:"roll_error_deg"`
	WithoutTurns AngleErrors `json:"without_turns"` // over the cycles that are not turns

	// DistanceM is set against the tape if there is one. Otherwise it adds up the strides that markers saw too.
	DistanceM            crutchlab.Value `json:"distance_m"`
	ReferenceDistanceM   crutchlab.Value `json:"reference_distance_m"`
	DistanceErrorPercent crutchlab.Value `json:"distance_error_percent"`

	Stride Errors `json:"stride_error_m"`
	IC     Errors `json:"ic_error_s"`
	TC     Errors `json:"tc_error_s"`
	Stance Errors `json:"stance_error_s"`
	// Contacts has an entry for each of the reference's, and Extra counts the method's own where markers saw none.
	Contacts []ContactErrors `json:"contacts,omitempty"`
	Missed   int             `json:"missed_contacts"`
	Extra    int             `json:"extra_contacts"`

	// PitchDeg and RollDeg are the method's angles at [Result.TimeS].
	PitchDeg []float64 `json:"-"`
	RollDeg  []float64 `json:"-"`
}

// CycleErrors are the errors of one cycle; unknown when the reference covers under half of it.
type CycleErrors struct {
	ICS   float64     `json:"ic_s"`
	EndS  float64     `json:"end_s"`
	Flags []gait.Flag `json:"flags"`
	AngleErrors
}

// ContactErrors are the errors at one of the reference's contacts, and in the stride that follows it.
type ContactErrors struct {
	ICS          crutchlab.Value `json:"ic_s"` // by the reference, as are TCS and StrideM
	TCS          crutchlab.Value `json:"tc_s"`
	StrideM      crutchlab.Value `json:"stride_m"`
	ICErrorS     crutchlab.Value `json:"ic_error_s"`
	TCErrorS     crutchlab.Value `json:"tc_error_s"`
	StrideErrorM crutchlab.Value `json:"stride_error_m"`
}

// Errors sums up some errors, in their own unit.
type Errors struct {
	Count int             `json:"count"`
	Mean  crutchlab.Value `json:"mean"`
	SD    crutchlab.Value `json:"sd"`
	RMS   crutchlab.Value `json:"rms"`
}

// summarise skips the errors that are NaN.
func summarise(count int, errorAt func(i int) float64) Errors {
	var known []float64
	for i := range count {
		if e := errorAt(i); !math.IsNaN(e) {
			known = append(known, e)
		}
	}
	mean, sd := signal.MeanSD(known)
	return Errors{len(known), crutchlab.Value(mean), crutchlab.Value(sd), crutchlab.Value(calib.RMS(known))}
}

// RateErrors compares one axis of the gyroscope with the reference, both smoothed over 0.1 s.
type RateErrors struct {
	Axis  string          `json:"axis"`
	Error Errors          `json:"error_deg_s"` // its mean is the bias
	Gain  crutchlab.Value `json:"gain"`        // unknown about an axis that hardly turned

	// GyroscopeDegS and ReferenceDegS are the two rates at [Result.TimeS].
	GyroscopeDegS []float64 `json:"-"`
	ReferenceDegS []float64 `json:"-"`
}

// Shaft is how the IMU sits against the line through two markers on the shaft.
type Shaft struct {
	Markers [2]string `json:"markers"`
	// Tilt is what the IMU shows, with its present calibration, while that line is vertical.
	crutchlab.Tilt
	// Counted says that the reference's angles are the shaft's, so that the tilt counts as error.
	Counted bool `json:"counted"`
	// Whole includes any tilt that the calibration already took out. It is the one to save.
	Whole crutchlab.Tilt `json:"whole"`
}
