package processing

import (
	"time"

	"crutchlab"
	"crutchlab/processing/calibration"
)

type (
	// CalibrationOptions is [calibration.Options].
	CalibrationOptions = calibration.Options
	// CalibrationFit is [calibration.Fit].
	CalibrationFit = calibration.Fit
	// CalibrationCheck is [calibration.Check].
	CalibrationCheck = calibration.Check
	// CalibrationFigure is [calibration.Figure].
	CalibrationFigure = calibration.Figure
	// CalibrationGuide is [calibration.Guide].
	CalibrationGuide = calibration.Guide
	// GuideProgress is [calibration.Progress].
	GuideProgress = calibration.Progress
	// CalibrationProcedure is [calibration.Procedure].
	CalibrationProcedure = calibration.Procedure
)

// The constants of package calibration, which describes them.
const (
	CalibrationLife = calibration.Life
)

// CalibrationTip calls [calibration.Tip].
func CalibrationTip(facts crutchlab.Facts) string {
	return calibration.Tip(facts)
}

// Calibrate calls [calibration.Calibrate].
func Calibrate(
	sensor crutchlab.Sensor, recordings []crutchlab.Recording, opts CalibrationOptions,
) (*CalibrationFit, error) {
	return calibration.Calibrate(sensor, recordings, opts)
}

// ReviewCalibration calls [calibration.Review].
func ReviewCalibration(record crutchlab.CalibrationRecord) (*CalibrationCheck, error) {
	return calibration.Review(record)
}

// DescribeResiduals calls [calibration.DescribeResiduals].
func DescribeResiduals(residuals map[string]float64) (fit, check []CalibrationFigure) {
	return calibration.DescribeResiduals(residuals)
}

// DescribeCalibration calls [calibration.Describe].
func DescribeCalibration(c crutchlab.Calibration) [][2]string {
	return calibration.Describe(c)
}

// NewCalibrationGuide calls [calibration.NewGuide].
func NewCalibrationGuide(
	procedure CalibrationProcedure, source crutchlab.Stream, opts CalibrationOptions,
) (*CalibrationGuide, error) {
	return calibration.NewGuide(procedure, source, opts)
}

// CalibratedSensors calls [calibration.Sensors].
func CalibratedSensors() []crutchlab.Sensor {
	return calibration.Sensors()
}

// SensorName calls [calibration.SensorName].
func SensorName(sensor crutchlab.Sensor) string {
	return calibration.SensorName(sensor)
}

// HasSensor calls [calibration.HasSensor].
func HasSensor(channels []crutchlab.Channel, sensor crutchlab.Sensor) bool {
	return calibration.HasSensor(channels, sensor)
}

// Practised calls [calibration.Practised].
func Practised(record crutchlab.CalibrationRecord) bool {
	return calibration.Practised(record)
}

// CalibrationWarnings calls [calibration.Warnings].
func CalibrationWarnings(
	history []crutchlab.CalibrationRecord, channels []crutchlab.Channel, profile crutchlab.Profile, now time.Time,
) []crutchlab.Warning {
	return calibration.Warnings(history, channels, profile, now)
}

// DriftSincePrevious calls [calibration.DriftSincePrevious].
func DriftSincePrevious(
	history []crutchlab.CalibrationRecord, record crutchlab.CalibrationRecord,
) (previous crutchlab.CalibrationRecord, drift []CalibrationFigure) {
	return calibration.DriftSincePrevious(history, record)
}

// CalibrationProcedures calls [calibration.Procedures].
func CalibrationProcedures() []CalibrationProcedure {
	return calibration.Procedures()
}

// FindCalibrationProcedure calls [calibration.FindProcedure].
func FindCalibrationProcedure(id string) (CalibrationProcedure, bool) {
	return calibration.FindProcedure(id)
}
