package calibration

import (
	"math"
	"slices"
	"strings"
	"time"

	"crutchlab"
	"crutchlab/internal/base/warning"
)

// mostBorneN is more than any crutch bears, with a heavy person's whole weight landing on it.
const mostBorneN = 3000

// Latest returns the calibration of a sensor that counts: the newest that was not withdrawn.
func Latest(history []crutchlab.CalibrationRecord, sensor crutchlab.Sensor) (crutchlab.CalibrationRecord, bool) {
	var latest crutchlab.CalibrationRecord
	for _, record := range history {
		if record.Sensor == sensor && record.Withdrawn.IsZero() && !record.Date.Before(latest.Date) {
			latest = record
		}
	}
	return latest, !latest.Date.IsZero()
}

// Standing is how far a connected tip's readings can be believed.
type Standing struct {
	// Calibrated says that nothing is amiss, and that the tip has a calibration of its own: of its force
	// sensor, or of any other if it has none. A tip that sends newtons may have no warning and still lack one.
	Calibrated bool
	Warnings   []crutchlab.Warning
}

// Judge returns a tip's standing. source holds its raw channels, profile and calibration, and forceN is
// its latest calibrated force, or NaN.
func Judge(history []crutchlab.CalibrationRecord, source crutchlab.Stream, forceN float64, now time.Time) Standing {
	s := Standing{Warnings: Warnings(history, source.Channels, source.Profile, now)}
	at := sensorColumn(source.Channels, crutchlab.SensorForce)
	if at >= 0 {
		converted := crutchlab.NewConverter(source.Channels, source.Profile, source.Calibration).Channels()
		if converted[at].Physical() && math.Abs(forceN) > mostBorneN {
			s.Warnings = slices.Insert(s.Warnings, 0, warning.CalibrationImplausible.New(forceN))
		}
		if floorUnknown(source) {
			s.Warnings = append(s.Warnings, warning.CalibrationMissing.Reworded("The force calibration does not "+
				"say what the unloaded tip reads. "+
				"Zero the force before a trial, or calibrate again from no load.").New())
		}
	}
	s.Calibrated = len(s.Warnings) == 0 && slices.ContainsFunc(Sensors(), func(sensor crutchlab.Sensor) bool {
		_, found := Latest(history, sensor)
		return found && HasSensor(source.Channels, sensor) && (at < 0 || sensor == crutchlab.SensorForce)
	})
	return s
}

// floorUnknown reports whether it takes an unloaded reading to tell if the tip has a dead zone.
func floorUnknown(source crutchlab.Stream) bool {
	const possibleFloorN = 15
	source.Columns = nil
	if source.DeadZone() > 0 || source.Calibration.Over(source.Profile.Calibration).ForceZeroN != 0 {
		return false
	}
	source.Calibration.ForceZeroN = possibleFloorN
	return source.DeadZone() > 0
}

// Warnings tells which sensors of a tip need calibrating, from the tip's history and
// its raw channels. The codes are calibration_old, and calibration_missing for a sensor whose
// volts or counts have no calibration of their own.
func Warnings(
	history []crutchlab.CalibrationRecord, channels []crutchlab.Channel, profile crutchlab.Profile, now time.Time,
) []crutchlab.Warning {
	var warnings []crutchlab.Warning
	converted := crutchlab.NewConverter(channels, profile, crutchlab.Calibration{}).Channels()
	for _, sensor := range Sensors() {
		at := sensorColumn(channels, sensor)
		if at < 0 {
			continue
		}
		latest, found := Latest(history, sensor)
		name, channel := strings.ToLower(SensorName(sensor)), channels[at]
		switch age, needed := now.Sub(latest.Date), fittedChannel(latest.Result, channel); {
		case found && needed != channel:
			warnings = append(warnings, warning.CalibrationMissing.Reworded(
				"The %s was calibrated in %s but now sends %s, so that calibration does not apply.",
			).New(name, needed.Unit, channel.Unit))
		case found && age > Life:
			warnings = append(warnings, warning.CalibrationOld.New(name, age.Hours()/24))
		case found || channel.Physical() || sensor == crutchlab.SensorMagnetometer:
		case converted[at].Physical():
			warnings = append(warnings, warning.CalibrationMissing.New(name, "the profile's general one is used"))
		default:
			warnings = append(warnings, warning.CalibrationMissing.New(name, "its readings stay in "+channel.Unit))
		}
	}
	return warnings
}
