package sim

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
)

// ReferenceLeadS is how long before the tip a rehearsal's reference instrument starts to record.
const ReferenceLeadS = 2.345

// KnownErrors returns the calibration that would exactly undo the errors of the tip in the
// "calibrate-" scenarios. The force curve is that published for the first instrumented tip.
func KnownErrors() crutchlab.Calibration {
	return crutchlab.Calibration{
		Force: &crutchlab.Curve{
			Points: [][2]float64{{0.04, 23.76}, {0.4937, 91.41}, {0.8707, 214.18}, {2, 505.22}},
		},
		InclPitch: &crutchlab.Curve{Points: [][2]float64{{1.18, -45}, {3.92, 45}}},
		Acc: &crutchlab.Fit{
			Offset: [3]float64{0.18, 0.11, 0.08},
			Matrix: [3][3]float64{{0.985, 0, 0}, {-0.004, 1.012, 0}, {-0.011, 0.003, 0.993}},
		},
		Gyr: &crutchlab.Fit{
			Offset: [3]float64{-0.0025, -0.0306, -0.061},
			Matrix: [3][3]float64{{0.972, 0.006, -0.004}, {0.012, 1.021, 0.007}, {-0.01, -0.015, 0.995}},
		},
		Mag: &crutchlab.Fit{
			Offset: [3]float64{21, -34, 12},
			Matrix: [3][3]float64{{1.12, 0.06, -0.03}, {0.06, 0.91, 0.04}, {-0.03, 0.04, 1.02}},
		},
	}
}

// rehearsal is the scenario of an operator who carries out a calibration procedure on a bench.
type rehearsal struct {
	script script
	unit   imu
	errors crutchlab.Calibration
}

func rehearsing(write func() script) func() scenario {
	return func() scenario {
		return &rehearsal{write(), imu{random: rand.New(rand.NewPCG(0, 2))}, KnownErrors()}
	}
}

func findRehearsal(name string) (*rehearsal, bool) {
	start, known := scenarios[name]
	if !known {
		return nil, false
	}
	r, ok := start().(*rehearsal)
	return r, ok
}

// Rehearse returns the whole of a "calibrate-" scenario at once. Another seed gives other noise.
func Rehearse(name string, seed uint64) (crutchlab.Recording, bool) {
	r, ok := findRehearsal(name)
	if !ok {
		return crutchlab.Recording{}, false
	}
	r.unit.random = rand.New(rand.NewPCG(seed, 2))
	d := newDevice(r)
	rows := int(r.script.endS * d.rateHz)
	stream := crutchlab.Stream{Table: newTable(d.channels(), rows), TimeS: make([]float64, rows), Facts: d.facts()}
	for row := range rows {
		stream.TimeS[row] = d.timeS()
		for c, value := range d.next() {
			stream.Columns[c][row] = value
		}
	}
	return crutchlab.Recording{Facts: d.facts(), Streams: []crutchlab.Stream{stream}}, true
}

// Reference returns what a force plate and a goniometer record of a "calibrate-" scenario, at
// 1 kHz on their own clock.
func Reference(name string) (crutchlab.Recording, bool) {
	const rateHz = 1000
	r, ok := findRehearsal(name)
	if !ok {
		return crutchlab.Recording{}, false
	}
	rows, noise := int((r.script.endS+ReferenceLeadS)*rateHz), r.unit.random.NormFloat64
	table := newTable([]crutchlab.Channel{
		{Name: crutchlab.Time, Unit: "s"}, {Name: crutchlab.Force, Unit: "N"}, {Name: "pitch", Unit: "deg"},
	}, rows)
	for row := range rows {
		t := float64(row) / rateHz
		table.Columns[0][row] = t
		table.Columns[1][row] = quantize(r.script.loadN(t-ReferenceLeadS)+0.5*noise(), 100)
		table.Columns[2][row] = quantize(r.script.pitchDeg(t-ReferenceLeadS)+0.02*noise(), 100)
	}
	facts := crutchlab.Facts{crutchlab.FactSimulated: "true"}
	return crutchlab.Recording{Facts: facts, Streams: []crutchlab.Stream{{Table: table, TimeS: table.Columns[0]}}}, true
}

func (*rehearsal) facts() crutchlab.Facts {
	return crutchlab.Facts{crutchlab.FactDevice: "Practice tip"}
}

func (*rehearsal) channels() []crutchlab.Channel {
	analog := []crutchlab.Channel{{Name: crutchlab.Force, Unit: "V"}, {Name: crutchlab.InclPitch, Unit: "V"}}
	return append(analog, imuChannels("")...)
}

func (r *rehearsal) appendSample(row []float64, t, periodS float64) []float64 {
	noise := r.unit.random.NormFloat64
	deadVolts := r.errors.Force.Points[0][0]
	force := max(deadVolts, reversed(*r.errors.Force).At(r.script.loadN(t)))
	pitch := reversed(*r.errors.InclPitch).At(r.script.pitchDeg(t))
	row = append(row, quantize(force+0.003*noise(), 1e3), quantize(pitch+0.002*noise(), 1e3))

	first := len(row)
	row = r.unit.appendReadings(row, onStencil(r.script.pose, t, periodS), periodS)
	for i, fit := range []*crutchlab.Fit{r.errors.Acc, r.errors.Gyr, r.errors.Mag} {
		if !r.script.trueIMU {
			spoil(row[first+3*i:][:3], *fit)
		}
	}
	return row
}

// obey ignores the line: the script runs by the clock, and "reset" starts it again.
func (*rehearsal) obey(string, float64) {}

func reversed(curve crutchlab.Curve) crutchlab.Curve {
	var back crutchlab.Curve
	for _, p := range curve.Points {
		back.Points = append(back.Points, [2]float64{p[1], p[0]})
	}
	return back
}

// spoil replaces a true reading by the raw one that a fit corrects to it, by Cramer's rule.
func spoil(reading []float64, fit crutchlab.Fit) {
	var columns [3]r3.Vec
	for i := range columns {
		columns[i] = r3.Vec{X: fit.Matrix[0][i], Y: fit.Matrix[1][i], Z: fit.Matrix[2][i]}
	}
	truth := r3.Vec{X: reading[0], Y: reading[1], Z: reading[2]}
	for i := range reading {
		normal := r3.Cross(columns[(i+1)%3], columns[(i+2)%3])
		reading[i] = quantize(fit.Offset[i]+r3.Dot(truth, normal)/r3.Dot(columns[i], normal), 1e4)
	}
}
