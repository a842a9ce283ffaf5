package calibration

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/calib"
)

// Life is the age at which a calibration is called old.
const Life = 180 * 24 * time.Hour

// Sensors lists the sensors that can be calibrated.
func Sensors() []crutchlab.Sensor {
	return []crutchlab.Sensor{
		crutchlab.SensorForce, crutchlab.SensorInclinometer, crutchlab.SensorIMU,
		crutchlab.SensorMagnetometer,
	}
}

// SensorName is a sensor's name for people, with a capital.
func SensorName(sensor crutchlab.Sensor) string {
	return cmp.Or(map[crutchlab.Sensor]string{
		crutchlab.SensorForce: "Force sensor", crutchlab.SensorInclinometer: "Inclinometer",
		crutchlab.SensorIMU: "Accelerometer and gyroscope", crutchlab.SensorMagnetometer: "Magnetometer",
		crutchlab.SensorMounting: "Mounting",
	}[sensor], string(sensor))
}

// HasSensor reports whether a tip with these channels has a sensor.
func HasSensor(channels []crutchlab.Channel, sensor crutchlab.Sensor) bool {
	return sensorColumn(channels, sensor) >= 0
}

func sensorColumn(channels []crutchlab.Channel, sensor crutchlab.Sensor) int {
	names := append(sensorChannels(sensor, false), sensorChannels(sensor, true)...)
	if sensor == crutchlab.SensorMounting {
		names = leanChannels
	}
	return slices.IndexFunc(channels, func(c crutchlab.Channel) bool { return slices.Contains(names, c.Quantity()) })
}

// Practised reports whether a calibration was made on simulated data.
func Practised(record crutchlab.CalibrationRecord) bool {
	return strings.HasSuffix(record.Tip, simulatedSuffix)
}

// DriftSincePrevious finds the latest calibration in a history that is older than a record and
// can be compared with it, and says by how much the two make the sensor's readings differ at worst.
func DriftSincePrevious(
	history []crutchlab.CalibrationRecord, record crutchlab.CalibrationRecord,
) (previous crutchlab.CalibrationRecord, drift []Figure) {
	for _, older := range history {
		if older.Withdrawn.IsZero() && older.Date.Before(record.Date) && older.Date.After(previous.Date) {
			if d := calibrationDrift(older.Result, record.Result); len(d) > 0 {
				previous, drift = older, d
			}
		}
	}
	return previous, drift
}

func calibrationDrift(older, newer crutchlab.Calibration) []Figure {
	var drift []Figure
	add := func(label string, value float64, unit string, decimals int) {
		if crutchlab.Value(value).Known() {
			drift = append(drift, Figure{label, crutchlab.Value(value), unit, decimals})
		}
	}
	add("Force", curveDrift(older.Force, newer.Force), "N", 1)
	add("Pitch", curveDrift(older.InclPitch, newer.InclPitch), "°", 2)
	add("Roll", curveDrift(older.InclRoll, newer.InclRoll), "°", 2)
	add("Acceleration at 1 g", fitDrift(older.Acc, newer.Acc, crutchlab.StandardGravity), "m/s²", 3)
	add("Rate at 100 °/s", fitDrift(older.Gyr, newer.Gyr, 100*math.Pi/180)*180/math.Pi, "°/s", 2)
	if older.Tilt != nil && newer.Tilt != nil {
		add("Tilt", math.Hypot(newer.Tilt.PitchDeg-older.Tilt.PitchDeg, newer.Tilt.RollDeg-older.Tilt.RollDeg), "°", 2)
	}
	add("Field", 100*fitDrift(older.Mag, newer.Mag, 1), "%", 1)
	return drift
}

// curveDrift is the widest gap over the raw range that both cover. It lies at one of their points.
func curveDrift(a, b *crutchlab.Curve) float64 {
	if a == nil || b == nil || a.RawUnit != b.RawUnit || min(len(a.Points), len(b.Points)) < 2 {
		return math.NaN()
	}
	low, high := max(a.Points[0][0], b.Points[0][0]), min(a.Points[len(a.Points)-1][0], b.Points[len(b.Points)-1][0])
	widest := 0.0
	for _, p := range slices.Concat(a.Points, b.Points) {
		raw := max(low, min(high, p[0]))
		widest = max(widest, math.Abs(a.At(raw)-b.At(raw)))
	}
	return widest
}

func fitDrift(a, b *crutchlab.Fit, size float64) float64 {
	if a == nil || b == nil || a.RawUnit != b.RawUnit {
		return math.NaN()
	}
	widest := 0.0
	for _, axis := range []r3.Vec{{X: size}, {Y: size}, {Z: size}, {X: -size}, {Y: -size}, {Z: -size}} {
		widest = max(widest, calib.Disagreement(*a, *b, axis))
	}
	return widest
}
