package series

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/signal"
)

// Absurd is a reading that no sensor gives in any unit, and whose square still cannot overflow.
const Absurd = 1e12

// IMU is inertial samples at rising times. Cells that stayed empty are NaN.
type IMU struct {
	TimeS    []float64
	PeriodS  float64
	Acc, Gyr []r3.Vec // m/s² and rad/s
	Doubtful []bool   // filled in, or at the end of the sensor's range
}

// IMU returns the accelerometer and gyroscope, and false if the stream lacks either.
func (l *Timeline) IMU() (IMU, bool) {
	imu := IMU{TimeS: l.TimeS, PeriodS: l.PeriodS, Acc: l.Vector(crutchlab.Acc), Gyr: l.Vector(crutchlab.Gyr)}
	if imu.Acc == nil || imu.Gyr == nil {
		return IMU{}, false
	}
	imu.Doubtful = make([]bool, len(l.TimeS))
	for i := range imu.Doubtful {
		imu.Doubtful[i] = l.Filled(i)
	}
	return imu, true
}

// Vector returns a three-axis sensor as [Timeline.Column] does, or nil if an axis has no values.
func (l *Timeline) Vector(sensor string) []r3.Vec {
	if l.stream.Vector(sensor) == nil {
		return nil
	}
	vectors := make([]r3.Vec, len(l.rows))
	if l.readWhole(l.stream.Vector(sensor), vectors) {
		return vectors
	}
	values := make([]float64, len(l.rows))
	for axis, name := range crutchlab.Axes(sensor) {
		if !l.read(name, Absurd, values) {
			return nil
		}
		for i, value := range values {
			v := &vectors[i]
			*[3]*float64{&v.X, &v.Y, &v.Z}[axis] = value
		}
	}
	return vectors
}

// readWhole is the quick way for three columns that have no hole. It reports whether they have none.
func (l *Timeline) readWhole(columns [][]float64, vectors []r3.Vec) bool {
	x, y, z := columns[0], columns[1], columns[2]
	rows := min(len(x), len(y), len(z))
	for i, row := range l.rows {
		if row < 0 || int(row) >= rows || !(math.Abs(x[row])+math.Abs(y[row])+math.Abs(z[row]) <= Absurd) {
			return false
		}
		vectors[i] = r3.Vec{X: x[row], Y: y[row], Z: z[row]}
	}
	return len(vectors) > 0
}

// Has reports whether sample i has all six values.
func (m *IMU) Has(i int) bool {
	return m.Acc != nil && !math.IsNaN(r3.Norm2(m.Acc[i])+r3.Norm2(m.Gyr[i]))
}

// Slice returns some of the samples, sharing their memory.
func (m IMU) Slice(r signal.Run) IMU {
	return IMU{m.TimeS[r.From:r.To], m.PeriodS, m.Acc[r.From:r.To], m.Gyr[r.From:r.To], m.Doubtful[r.From:r.To]}
}

// Count is the whole number of samples nearest to a duration.
func (m IMU) Count(seconds float64) int { return signal.Count(seconds, m.PeriodS) }
