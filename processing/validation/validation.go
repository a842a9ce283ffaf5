package validation

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/gait"
	"crutchlab/processing/internal/calib"
	"crutchlab/processing/internal/match"
	"crutchlab/processing/internal/mocap"
	"crutchlab/processing/internal/signal"
)

// Options adjusts [Validate].
type Options struct {
	// Markers names three markers on the crutch. It may be left out when the reference has few.
	Markers []string
	Site    string // which of two crutches; "" is the first
}

// Result compares a trial's angles with a reference. It marshals to the JSON that
// `crutch validate` prints. Errors are in degrees, and times are the trial's.
type Result struct {
	Reference  string   `json:"reference"` // "angles", "quaternions" or "markers"
	Simulated  bool     `json:"simulated,omitempty"`
	Markers    []string `json:"markers,omitempty"`
	TimeShiftS float64  `json:"time_shift_s"` // the reference's clock less the trial's
	// Rotation is the quaternion w, x, y, z that takes the crutch's frame to the reference's, and
	// RotationDeg its angle. Angles are compared as they are, so for them both are unknown.
	Rotation    []float64           `json:"rotation"`
	RotationDeg crutchlab.Value     `json:"rotation_deg"`
	ComparedS   crutchlab.Value     `json:"compared_s"`
	Methods     []MethodErrors      `json:"methods"`
	Warnings    []crutchlab.Warning `json:"warnings"`

	// TimeS, PitchDeg and RollDeg are the reference, lined up with the trial; NaN where it is missing.
	TimeS    []float64 `json:"-"`
	PitchDeg []float64 `json:"-"`
	RollDeg  []float64 `json:"-"`
}

// Summary says in a sentence or two how the reference was lined up.
func (v *Result) Summary() string {
	what, way := v.Reference, "ahead of"
	if v.Markers != nil {
		what += " " + strings.Join(v.Markers, ", ")
	}
	if v.TimeShiftS < 0 {
		way = "behind"
	}
	text := fmt.Sprintf("Compared with %s over %s s. The reference's clock is %.3f s %s the trial's", what, v.ComparedS.Text(1), math.Abs(v.TimeShiftS), way)
	if v.RotationDeg.Known() {
		text += ", and its frame is turned by " + v.RotationDeg.Text(2) + "°"
	}
	return text + "."
}

// AngleErrors are RMS errors. Tilt is the angle between the two directions of gravity.
type AngleErrors struct {
	PitchRMSDeg crutchlab.Value `json:"pitch_rms_deg"`
	RollRMSDeg  crutchlab.Value `json:"roll_rms_deg"`
	TiltRMSDeg  crutchlab.Value `json:"tilt_rms_deg"`
}

// Text writes the errors of pitch and roll, as in "0.12 / 0.08".
func (e AngleErrors) Text() string { return e.PitchRMSDeg.Text(2) + " / " + e.RollRMSDeg.Text(2) }

// MethodErrors are one method's errors, over all that was compared and for each cycle. Every
// method is judged on the same cycles, those of the default method.
type MethodErrors struct {
	Method gait.Method `json:"method"`
	AngleErrors
	Cycles []CycleErrors `json:"cycles"`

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

// Validate analyses a trial by every method and compares each with a reference on its own clock:
// columns pitch and roll, a quaternion, or markers with columns NAME_x, NAME_y and NAME_z.
func Validate(ctx context.Context, trial, reference crutchlab.Recording, opts Options) (*Result, error) {
	v := &Result{RotationDeg: crutchlab.Unknown(), Simulated: trial.Facts.Simulated()}
	lineUp, err := v.readReference(reference, opts.Markers)
	if err != nil {
		return nil, err
	}
	var first *gait.Analysis
	for _, method := range gait.Methods() {
		a, err := analyzeSite(ctx, trial, method, opts.Site)
		if err != nil {
			return nil, err
		}
		if first == nil {
			first, v.TimeS, v.Warnings = a, a.Series.Column(crutchlab.Time), append([]crutchlab.Warning{}, a.Warnings...)
			if len(v.TimeS) < 10 || math.IsNaN(signal.Median(a.Series.Column("pitch"))) {
				return nil, errors.New("the trial gives no angles to compare; it needs an accelerometer and a gyroscope in known units")
			}
			stream, _ := trial.Site(a.Site)
			if err := lineUp(stream.Calibrated(), a.Series); err != nil {
				return nil, err
			}
		}
		v.Methods = append(v.Methods, v.compare(method, a.Series, first.Cycles))
	}
	v.Warnings = slices.DeleteFunc(v.Warnings, func(w crutchlab.Warning) bool { return w.Code == "no_weight" })
	v.noteCoverage()
	v.noteOffset()
	return v, nil
}

func analyzeSite(ctx context.Context, trial crutchlab.Recording, method gait.Method, site string) (*gait.Analysis, error) {
	a, err := gait.Analyze(ctx, trial, gait.Options{Method: method})
	if err != nil || site == "" || site == a.Site {
		return a, err
	}
	if a.Sides[site] == nil {
		return nil, fmt.Errorf("the trial has no crutch called %q; leave the site out, or give left or right for two crutches", site)
	}
	return a.Sides[site], nil
}

func (v *Result) compare(method gait.Method, series crutchlab.Table, cycles []gait.Cycle) MethodErrors {
	angle := func(name string) []float64 {
		s := match.Signal{T: series.Column(crutchlab.Time), V: series.Column(name)}
		if s.V == nil {
			s.T = nil
		}
		return s.Sample(v.TimeS, match.Clock{}, s.MaxGap())
	}
	m := MethodErrors{Method: method, Cycles: []CycleErrors{}, PitchDeg: angle("pitch"), RollDeg: angle("roll")}
	m.AngleErrors = v.errorsOver(m, 0, len(v.TimeS), 1)
	for _, c := range cycles {
		from, _ := slices.BinarySearch(v.TimeS, c.ICS)
		to, _ := slices.BinarySearch(v.TimeS, c.EndS)
		m.Cycles = append(m.Cycles, CycleErrors{c.ICS, c.EndS, append([]gait.Flag{}, c.Flags...), v.errorsOver(m, from, to, (to-from+1)/2)})
	}
	return m
}

func (v *Result) errorsOver(m MethodErrors, from, to, least int) AngleErrors {
	rms := func(miss func(i int) float64) crutchlab.Value {
		var misses []float64
		for i := from; i < to; i++ {
			if e := miss(i); !math.IsNaN(e) {
				misses = append(misses, e)
			}
		}
		if len(misses) < least {
			return crutchlab.Unknown()
		}
		return crutchlab.Value(calib.RMS(misses))
	}
	return AngleErrors{
		rms(func(i int) float64 { return m.PitchDeg[i] - v.PitchDeg[i] }),
		rms(func(i int) float64 { return math.Remainder(m.RollDeg[i]-v.RollDeg[i], 360) }),
		rms(func(i int) float64 {
			chord := r3.Norm(r3.Sub(mocap.Up(m.PitchDeg[i], m.RollDeg[i]), mocap.Up(v.PitchDeg[i], v.RollDeg[i])))
			return 2 * math.Asin(min(1, chord/2)) * 180 / math.Pi
		}),
	}
}

// noteOffset tells of angles whose zero is not the crutch's. Unlike markers, they are not aligned.
func (v *Result) noteOffset() {
	const mostOffsetDeg = 2
	own := v.Methods[0]
	offset := func(own, reference []float64) float64 {
		return math.Abs(signal.Median(floats.SubTo(make([]float64, len(own)), own, reference)))
	}
	if v.Rotation == nil && (offset(own.PitchDeg, v.PitchDeg) > mostOffsetDeg || offset(own.RollDeg, v.RollDeg) > mostOffsetDeg) {
		v.Warnings = append(v.Warnings, warning.OffsetReference.New(mostOffsetDeg))
	}
}

func (v *Result) noteCoverage() {
	known := len(slices.DeleteFunc(slices.Clone(v.PitchDeg), math.IsNaN))
	v.ComparedS = crutchlab.Value(float64(known) * match.Signal{T: v.TimeS}.Period())
	if share := float64(known) / float64(len(v.TimeS)); share < 0.9 {
		v.Warnings = append(v.Warnings, warning.PartialReference.New(100*share, mocap.LongestFillS))
	}
}
