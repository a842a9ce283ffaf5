package processing

import (
	"time"

	"crutchlab"
	"crutchlab/processing/calibration"
)

// The types of package calibration, which describes them.
type (
	CalibrationOptions   = calibration.CalibrationOptions
	CalibrationFit       = calibration.CalibrationFit
	CalibrationCheck     = calibration.CalibrationCheck
	CalibrationFigure    = calibration.CalibrationFigure
	CalibrationGuide     = calibration.CalibrationGuide
	GuideProgress        = calibration.GuideProgress
	CalibrationProcedure = calibration.CalibrationProcedure
)

// The constants of package calibration, which describes them.
const (
	CalibrationLife = calibration.CalibrationLife
)

// CalibrationTip calls [calibration.CalibrationTip].
func CalibrationTip(facts crutchlab.Facts) string {
	return calibration.CalibrationTip(facts)
}

// Calibrate calls [calibration.Calibrate].
func Calibrate(
	sensor crutchlab.Sensor, recordings []crutchlab.Recording, opts CalibrationOptions,
) (*CalibrationFit, error) {
	return calibration.Calibrate(sensor, recordings, opts)
}

// ReviewCalibration calls [calibration.ReviewCalibration].
func ReviewCalibration(record crutchlab.CalibrationRecord) (*CalibrationCheck, error) {
	return calibration.ReviewCalibration(record)
}

// DescribeResiduals calls [calibration.DescribeResiduals].
func DescribeResiduals(residuals map[string]float64) (fit, check []CalibrationFigure) {
	return calibration.DescribeResiduals(residuals)
}

// DescribeCalibration calls [calibration.DescribeCalibration].
func DescribeCalibration(c crutchlab.Calibration) [][2]string {
	return calibration.DescribeCalibration(c)
}

// NewCalibrationGuide calls [calibration.NewCalibrationGuide].
func NewCalibrationGuide(
	procedure CalibrationProcedure, source crutchlab.Stream, opts CalibrationOptions,
) (*CalibrationGuide, error) {
	return calibration.NewCalibrationGuide(procedure, source, opts)
}

// CalibratedSensors calls [calibration.CalibratedSensors].
func CalibratedSensors() []crutchlab.Sensor {
	return calibration.CalibratedSensors()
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

// CalibrationWarnings calls [calibration.CalibrationWarnings].
func CalibrationWarnings(
	history []crutchlab.CalibrationRecord, channels []crutchlab.Channel, profile crutchlab.Profile, now time.Time,
) []crutchlab.Warning {
	return calibration.CalibrationWarnings(history, channels, profile, now)
}

// DriftSincePrevious calls [calibration.DriftSincePrevious].
func DriftSincePrevious(
	history []crutchlab.CalibrationRecord, record crutchlab.CalibrationRecord,
) (previous crutchlab.CalibrationRecord, drift []CalibrationFigure) {
	return calibration.DriftSincePrevious(history, record)
}

// CalibrationProcedures calls [calibration.CalibrationProcedures].
func CalibrationProcedures() []CalibrationProcedure {
	return calibration.CalibrationProcedures()
}

// FindCalibrationProcedure calls [calibration.FindCalibrationProcedure].
func FindCalibrationProcedure(id string) (CalibrationProcedure, bool) {
	return calibration.FindCalibrationProcedure(id)
}
