package validation_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/internal/base/sim"
	"crutchlab/internal/base/warning"
	"crutchlab/internal/wording"
	"crutchlab/processing/gait"
	"crutchlab/processing/internal/signal"
	"crutchlab/processing/validation"
)

const labLeadS = 1.7

// laboratory is a simulated walk, and instruments that watch it on their own clock.
type laboratory struct {
	*testing.T
	trial    crutchlab.Recording
	pose     truePose
	contacts []sim.Contact
}

func newLaboratory(t *testing.T) laboratory {
	trial, truth := sim.Generate(sim.Options{Seconds: 16, Seed: 4})
	return laboratory{t, trial, poseIn(trial, truth.Crutches[""].Series()), truth.Crutches[""].Contacts}
}

// markers has A and B on the side of the shaft, and C off it. The laboratory's y is up, and it is some times too large.
func (l laboratory) markers(scale float64) crutchlab.Recording {
	noise, yUp := fixture.Noise(2), r3.NewRotation(-math.Pi/2, r3.Vec{X: 1})
	return fixture.Recording(markerHeader, 1700, 100, func(t float64) (row []float64) {
		_, attitude, at := l.pose(t - labLeadS)
		for _, local := range []r3.Vec{{Y: 0.02, Z: 0.25}, {Y: 0.02, Z: 0.85}, {X: 0.15, Z: 0.6}} {
			p := r3.Scale(1000*scale, yUp.Rotate(r3.Add(at, attitude.Rotate(local))))
			row = append(row, p.X+0.2*noise(), p.Y+0.2*noise(), p.Z+0.2*noise())
		}
		return row
	})
}

// plate feels some of the crutch's contacts as the tip's own sensor does, and then a foot.
func (l laboratory) plate(contacts ...int) crutchlab.Recording {
	noise, tip := fixture.Noise(3), l.trial.Streams[0]
	force := tip.Column("force")
	unloaded := signal.Quantiles(force, 0.15)[0]
	return fixture.Recording("Plate 1 Fz [N]", 9000, 500, func(t float64) []float64 {
		t -= labLeadS
		forceN := 700 * max(0, 1-(t-15)*(t-15)/0.12)
		for _, k := range contacts {
			if c := l.contacts[k]; c.StartS < t && t < c.EndS {
				forceN = signal.At(tip.TimeS, force, t) - unloaded
			}
		}
		return []float64{-forceN + 0.5*noise()}
	})
}

func (l laboratory) validate(opts validation.Options, references ...crutchlab.Recording) *validation.Result {
	l.Helper()
	var reference crutchlab.Recording
	for _, r := range references {
		reference.Streams = append(reference.Streams, r.Streams...)
	}
	v, err := validation.Validate(l.Context(), l.trial, reference, opts)
	if err != nil {
		l.Fatal(err)
	}
	return v
}

// turned rewrites one of the trial's three-axis sensors.
func (l laboratory) turned(sensor string, change func(r3.Vec) r3.Vec) {
	axes := l.trial.Streams[0].Vector(sensor)
	for i := range axes[0] {
		v := change(r3.Vec{X: axes[0][i], Y: axes[1][i], Z: axes[2][i]})
		axes[0][i], axes[1][i], axes[2][i] = v.X, v.Y, v.Z
	}
}

func TestMarkersGiveTheTrueStridesAndContacts(t *testing.T) {
	l := newLaboratory(t)
	v := l.validate(validation.Options{}, l.markers(1))
	m := v.Methods[0]
	if m.Stride.Count < 8 || m.Missed+m.Extra > 0 || v.ContactsBy != "markers" {
		t.Fatalf("got %+v", m)
	}
	for k, c := range m.Contacts[1:m.Stride.Count] {
		fixture.Within(t, "stride", float64(c.StrideM), l.contacts[k+1].StrideM, 0.003)
		fixture.Within(t, "landing", float64(c.ICS), l.contacts[k+1].StartS, 0.04)
		fixture.Within(t, "lift-off", float64(c.TCS), l.contacts[k+1].EndS, 0.04)
	}
	fixture.Within(t, "distance error", float64(m.DistanceErrorPercent), 0, 1)

	larger := l.validate(validation.Options{}, l.markers(1.05)).Methods[0]
	fixture.Within(t, "against longer strides", float64(larger.DistanceErrorPercent), -4.76, 1)
	fixture.Within(t, "their error", float64(larger.Stride.Mean), -0.05*l.contacts[3].StrideM, 0.01)
}

func TestAForcePlateTimesTheCrutchAndNotAFoot(t *testing.T) {
	l := newLaboratory(t)
	for name, references := range map[string][]crutchlab.Recording{
		"alone": {l.plate(2, 3, 5)}, "with markers": {l.markers(1), l.plate(2, 3, 5)},
	} {
		v := l.validate(validation.Options{}, references...)
		m := v.Methods[0]
		if v.ContactsBy != "force plate" || m.Stance.Count != 3 {
			t.Fatalf("%s: got %+v", name, m.Contacts)
		}
		fixture.Within(t, name+": shift", v.TimeShiftS, labLeadS, 0.01)
		first := m.Contacts[slices.IndexFunc(m.Contacts, func(c validation.ContactErrors) bool {
			return c.ICS.Known()
		})]
		fixture.Within(t, name+": landing", float64(first.ICS), l.contacts[2].StartS, 0.02)
		fixture.Within(t, name+": stance error", float64(m.Stance.Mean), 0, 0.04)
	}
	late := labLeadS - 0.05
	m := l.validate(validation.Options{TimeShiftS: &late}, l.plate(3)).Methods[0]
	fixture.Within(t, "with a stated shift", float64(m.IC.Mean), -0.05, 0.025)
	if _, err := validation.Validate(t.Context(), l.trial, l.plate(), validation.Options{}); err == nil {
		t.Error("a foot passed for the crutch")
	}
}

func TestATiltedIMUIsFoundAndTakenOut(t *testing.T) {
	l := newLaboratory(t)
	askew := r3.NewRotation(-6*math.Pi/180, r3.Vec{Y: 1})
	l.turned(crutchlab.Acc, askew.Rotate)
	l.turned(crutchlab.Gyr, askew.Rotate)
	v := l.validate(validation.Options{}, l.markers(1))
	if v.Shaft == nil || !warning.TiltedIMU.In(v.Warnings) {
		t.Fatalf("got %+v and %v", v.Shaft, v.Warnings)
	}
	fixture.Within(t, "tilt", v.Shaft.PitchDeg, 6, 0.3)
	fixture.Within(t, "mean error", float64(v.Methods[0].Pitch.Mean), 6, 0.3)
	fixture.Within(t, "its SD", float64(v.Methods[0].Pitch.SD), 0, 0.2)

	l.trial.Streams[0].Calibration.Tilt = &crutchlab.Tilt{PitchDeg: 4, RollDeg: 3}
	whole := l.validate(validation.Options{Shaft: []string{"B", "A"}}, l.markers(1)).Shaft.Whole
	l.trial.Streams[0].Calibration.Tilt = &whole
	v = l.validate(validation.Options{Shaft: []string{"A", "B"}}, l.markers(1))
	fixture.Within(t, "once saved", float64(v.Methods[0].TiltRMSDeg), 0, 0.3)
}

func TestAWrongMountingGivesContactsButNoAngles(t *testing.T) {
	l := newLaboratory(t)
	for _, sensor := range []string{crutchlab.Acc, crutchlab.Gyr} {
		l.turned(sensor, func(v r3.Vec) r3.Vec { return r3.Vec{X: -v.Y, Y: -v.Z, Z: v.X} })
	}
	v := l.validate(validation.Options{}, l.markers(1))
	if m := v.Methods[0]; m.PitchRMSDeg.Known() || m.Stance.Count < 8 || !warning.NotCompared.In(v.Warnings) {
		t.Errorf("got a pitch error of %v and %d stances, with %v", m.PitchRMSDeg, m.Stance.Count, v.Warnings)
	}
}

func TestRatesShowAGyroscopesGainAndBias(t *testing.T) {
	l := newLaboratory(t)
	before := l.validate(validation.Options{}, l.markers(1))
	l.turned(crutchlab.Gyr, func(v r3.Vec) r3.Vec { return r3.Vec{X: v.X + 0.02, Y: 1.04 * v.Y, Z: v.Z} })
	after := l.validate(validation.Options{}, l.markers(1))
	fixture.Within(t, "gain", float64(before.Rates[1].Gain), 1, 0.01)
	fixture.Within(t, "spoiled gain", float64(after.Rates[1].Gain/before.Rates[1].Gain), 1.04, 0.002)
	fixture.Within(t, "bias", float64(after.Rates[0].Error.Mean-before.Rates[0].Error.Mean), 1.146, 0.05)
}

func TestBaselinesAreTheDevicesAttitudeAndTheGyroscopeAlone(t *testing.T) {
	l := newLaboratory(t)
	s := &l.trial.Streams[0]
	own := fixture.Recording("quat_w,quat_x,quat_y,quat_z", s.Rows(), 100, func(t float64) []float64 {
		_, attitude, _ := l.pose(t)
		q := chained(attitude, r3.NewRotation(2*math.Pi/180, r3.Vec{X: 1}))
		return []float64{q.Real, q.Imag, q.Jmag, q.Kmag}
	}).Streams[0]
	s.Channels, s.Columns = append(own.Channels, s.Channels...), append(own.Columns, s.Columns...)
	for i, rates := 300, s.Column("gyr_y"); i < len(rates); i++ {
		rates[i] += 0.5 * math.Pi / 180 // a bias that the first rest does not show
	}
	v := l.validate(validation.Options{}, l.markers(1))
	if len(v.Baselines) != 2 || v.Baselines[0].Method != validation.Device {
		t.Fatalf("got %d baselines", len(v.Baselines))
	}
	fixture.Within(t, "the device's roll", float64(v.Baselines[0].Roll.Mean), 2, 0.3)
	fixture.Within(t, "drift after 6 s", v.Baselines[1].PitchDeg[900]-v.PitchDeg[900], 3, 0.6)
}

func TestTurnsAreLeftOutOfTheirOwnRMS(t *testing.T) {
	trial, truth := sim.Generate(sim.Options{Seconds: 30})
	a, _ := gait.Analyze(t.Context(), trial, gait.Options{})
	turning := func(timeS float64) bool {
		return slices.ContainsFunc(a.Cycles, func(c gait.Cycle) bool {
			return c.ICS <= timeS && timeS < c.EndS && slices.Contains(c.Flags, gait.FlagTurn)
		})
	}
	pitch := truth.Crutches[""].Series().Column("pitch")
	reference := fixture.Recording("pitch", len(pitch), 100, func(t float64) []float64 {
		if turning(t) {
			return []float64{pitch[int(t*100+0.5)] + 3}
		}
		return []float64{pitch[int(t*100+0.5)]}
	})
	m := laboratory{T: t, trial: trial}.validate(validation.Options{}, reference).Methods[0]
	if m.PitchRMSDeg < 0.8 || !(m.WithoutTurns.PitchRMSDeg < 0.25) {
		t.Errorf("got %v over all and %v without turns", m.PitchRMSDeg, m.WithoutTurns.PitchRMSDeg)
	}
}

func TestATapeAlone(t *testing.T) {
	l := newLaboratory(t)
	a, _ := gait.Analyze(t.Context(), l.trial, gait.Options{})
	v := l.validate(validation.Options{DistanceM: float64(a.DistanceM) / 1.25})
	fixture.Within(t, "error", float64(v.Methods[0].DistanceErrorPercent), 25, 1e-9)
	if tables := wording.Overall(v); len(tables) != 1 || v.Reference != "tape" {
		t.Errorf("got %v", tables)
	}
}

func TestTheRigidBodyThatMovesAsTheCrutchIsChosen(t *testing.T) {
	l := newLaboratory(t)
	header := "Cap_qw,Cap_qx,Cap_qy,Cap_qz,Crutch_qw,Crutch_qx,Crutch_qy,Crutch_qz,Crutch_x [m],Crutch_y " +
		"[m],Crutch_z [m]"
	v := l.validate(validation.Options{}, fixture.Recording(header, 1700, 100, func(t float64) []float64 {
		_, q, at := l.pose(t - labLeadS)
		p, nod := r3.Add(at, q.Rotate(r3.Vec{X: 0.05, Z: 0.5})), r3.NewRotation(0.2*math.Sin(t*t), r3.Vec{X: 1})
		return []float64{nod.Real, nod.Imag, nod.Jmag, nod.Kmag, q.Real, q.Imag, q.Jmag, q.Kmag, p.X, p.Y, p.Z}
	}))
	if m := v.Methods[0]; !slices.Equal(v.Markers, []string{"Crutch"}) || !(m.Stride.RMS < 0.015) {
		t.Errorf("got %v with strides of %+v", v.Markers, m.Stride)
	}
}

func TestASweepsPointsAreWhatSettingThemGives(t *testing.T) {
	l := newLaboratory(t)
	lambda, _ := validation.ParseRange("lambda=0.2:0.8:3")
	weight, _ := validation.ParseRange("cahrs.mu_stance=0,0.06")
	s := l.validate(validation.Options{Sweep: []validation.Range{lambda, weight}}, l.markers(1)).Sweep
	set := l.validate(validation.Options{Parameters: map[string]float64{"lambda": 0.5, "mu_stance": 0}}, l.markers(1))
	if len(s.Points) != 6 || !slices.Equal(s.Points[1].Values, []float64{0.5, 0}) ||
		s.Points[1].Error != set.Methods[1].PitchRMSDeg || s.Points[1].Error == s.Points[4].Error {
		t.Errorf("got %+v, and %v when set", s.Points, set.Methods[1].PitchRMSDeg)
	}
	if slices.ContainsFunc(s.Points, func(p validation.SweepPoint) bool { return p.Error < s.Points[s.Best].Error }) {
		t.Errorf("point %d is not the best of %+v", s.Best, s.Points)
	}
}

func TestOptionsThatCannotBeRight(t *testing.T) {
	sweep := func(texts ...string) (o validation.Options) {
		for _, text := range texts {
			r, _ := validation.ParseRange(text)
			o.Sweep = append(o.Sweep, r)
		}
		return o
	}
	for want, o := range map[string]validation.Options{
		"no parameter":  {Parameters: map[string]float64{"smoother.lambda": 1}},
		"from 0 to 1":   sweep("lambda=0:2:3"),
		"of one method": sweep("lambda=0,1", "trim=0,1"),
		"in metres":     {DistanceM: math.NaN()},
		"two different": {Shaft: []string{"A", "a"}},
	} {
		if err := o.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for _, text := range []string{
		"lambda", "lambda=1", "lambda=0:1:1", "lambda=0:1:1e9", "lambda=a:b",
		"lambda=0,1:2",
	} {
		if _, err := validation.ParseRange(text); err == nil {
			t.Errorf("%q was read", text)
		}
	}
}

func TestMarkersThatGlideAlongGiveNoStrides(t *testing.T) {
	l := newLaboratory(t)
	pose := l.pose
	l.pose = func(t float64) ([]float64, r3.Rotation, r3.Vec) {
		angles, attitude, _ := pose(t)
		return angles, attitude, r3.Vec{X: 0.8 * t}
	}
	if v := l.validate(validation.Options{}, l.markers(1)); v.ContactsBy != "" || !warning.NotCompared.In(v.Warnings) {
		t.Errorf("got %+v", v.Methods[0].Contacts)
	}
}

func TestAnInclinometerIsNotBlamedForATiltThatNoMarkersShow(t *testing.T) {
	l := newLaboratory(t)
	for i, column := 0, l.trial.Streams[0].Column("incl_pitch"); i < len(column); i++ {
		angles, _, _ := l.pose(float64(i) / 100)
		column[i] = angles[0] + 6
	}
	v := l.validate(
		validation.Options{},
		fixture.Recording("quat_w,quat_x,quat_y,quat_z", 1600, 100, func(t float64) []float64 {
			_, q, _ := l.pose(t)
			return []float64{q.Real, q.Imag, q.Jmag, q.Kmag}
		}),
	)
	if !warning.TiltedIMU.In(v.Warnings) {
		t.Errorf("got %v with an offset of %v", v.Warnings, v.Methods[2].Pitch)
	}
}
