package wording

import (
	"slices"
	"time"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/calibration"
)

// FitWarnings returns what a stored calibration's fit warned of. A record keeps no warnings, so its
// readings are fitted again; where that cannot tell, it says so. history is the tip's, and may be nil.
func FitWarnings(record crutchlab.CalibrationRecord, history []crutchlab.CalibrationRecord) []string {
	const unknown = ", so the warnings of its fit are not known."
	switch {
	case record.Sensor != crutchlab.SensorForce && record.Sensor != crutchlab.SensorIMU:
		return referenceWarnings(record, history) // no other fit warns of its readings
	case record.Procedure == "datasheet":
		return nil
	case record.Raw.Rows() == 0:
		return []string{"This calibration was stored without its readings" + unknown}
	}
	readings, _ := calibration.ReadingsOf(record)
	options := calibration.Options{GravityMS2: record.Residuals["gravity_m_s2"]}
	for _, options.Line = range []bool{false, true} { // the record does not say whether bends were allowed
		if fit, err := readings.Fit(options); err == nil && sameFit(fit.Record, record) {
			var messages []string
			for _, w := range fit.Warnings {
				messages = append(messages, w.Message)
			}
			return messages
		}
	}
	return []string{"Fitted again, the stored readings do not give this result" + unknown + " Calibrate again."}
}

// sameFit reports whether two records leave out the same load, and their readings differ by nothing that would print.
func sameFit(a, b crutchlab.CalibrationRecord) bool {
	if a.Residuals["left_out_n"] != b.Residuals["left_out_n"] || (a.Result.Gyr == nil) != (b.Result.Gyr == nil) {
		return false
	}
	a.Date, b.Date = time.Unix(0, 0), time.Unix(1, 0) // drift needs an order, and a record may have no date
	_, drift := calibration.DriftSincePrevious([]crutchlab.CalibrationRecord{a}, b)
	return len(drift) > 0 && !slices.ContainsFunc(drift, func(f calibration.Figure) bool {
		return f.Value.Rounded(f.Decimals) != 0
	})
}

// referenceWarnings tells of an angle that rests on the tip's own accelerometer. The record does not say whether
// that was calibrated, so the history must.
func referenceWarnings(record crutchlab.CalibrationRecord, history []crutchlab.CalibrationRecord) []string {
	subject := "inclinometer"
	if record.Procedure == "upright" && record.Result.Tilt != nil {
		subject = "tilt"
	} else if record.Procedure != "accelerometer" {
		return nil
	}
	if slices.ContainsFunc(history, func(imu crutchlab.CalibrationRecord) bool {
		return imu.Result.Acc != nil && imu.Withdrawn.IsZero() && imu.Date.Before(record.Date)
	}) {
		return nil
	}
	return []string{warning.UncalibratedReference.Reworded("The tip's history holds no earlier calibration of the " +
		"accelerometer, so any error that it has passes to the %s.").New(subject).Message}
}
