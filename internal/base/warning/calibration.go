package warning

import "crutchlab"

// What a tip's history of calibrations warns of.
var (
	CalibrationMissing = add(Kind{
		Code: "calibration_missing", Severity: crutchlab.Caution,
		Meaning: "A sensor of the connected tip has no calibration of its own.",
		Wording: "This tip has no calibration of its %s, so %s.",
	})
	CalibrationImplausible = add(Kind{
		Code: "calibration_implausible", Severity: crutchlab.Caution,
		Meaning: "The connected tip reads a force that no crutch bears.",
		Wording: "The tip reads %.0f N, which no crutch bears: it sends raw counts or another unit. " +
			"Calibrate the force sensor, or state its unit in the profile.",
	})
	CalibrationOld = add(Kind{
		Code: "calibration_old", Severity: crutchlab.Caution,
		Meaning: "A sensor's latest calibration is more than 180 days old.",
		Wording: "The calibration of the %s is %.0f days old. Calibrate again.",
	})
)

// What a calibration's fit warns of.
var (
	SparseLoads = add(Kind{
		Code: "sparse_loads", Severity: crutchlab.Caution,
		Meaning: "The loads of a force calibration lie too far apart to show the curve between them.",
		Wording: "No steady load lies between %.0f and %.0f N, so the curve is a guess there.",
	})
	OddLoad = add(Kind{
		Code: "odd_load", Severity: crutchlab.Caution,
		Meaning: "The other loads of a force calibration contradict one, which was left out.",
		Wording: "The load given as %s reads %s by all the others, so it was left out. " +
			"Correct it; or, if it is right, add loads near it.",
	})
	UnsupportedBend = add(Kind{
		Code: "unsupported_bend", Severity: crutchlab.Caution,
		Meaning: "A bend in a force curve rests on one load, so a wrong load would give it too.",
		Wording: "A bend in the curve rests on the load of %s alone, which reads %s by the others. " +
			"Check that load, and add more near it.",
	})
	BentCurve = add(Kind{
		Code: "bent_curve", Severity: crutchlab.Caution,
		Meaning: "Known loads lie further from a straight line than a load cell should.",
		Wording: "The loads lie up to %.0f N from a straight line, %.0f%% of their span. " +
			"Most load cells are straight within 1%%, and wrong loads look just like this: check each one.",
	})
	ReferenceRate = add(Kind{
		Code: "reference_rate", Severity: crutchlab.Note,
		Meaning: "A force plate's file has no times, so its rate was found from the loadings.",
		Wording: "The reference has no times. Its loadings match the tip's at %g Hz, and at no other usual rate.",
	})
	UncalibratedReference = add(Kind{
		Code: "uncalibrated_reference", Severity: crutchlab.Caution,
		Meaning: "An accelerometer without a calibration served as the reference for an angle.",
		Wording: "No calibration of the accelerometer was applied, so any error that it has passes to the %s.",
	})
	NoCrossTerms = add(Kind{
		Code: "no_cross_terms", Severity: crutchlab.Note,
		Meaning: "An IMU's calibration gave the gains but not the non-orthogonality.",
		Wording: "%s",
	})
	NoGyroscope = add(Kind{
		Code: "no_gyroscope", Severity: crutchlab.Note,
		Meaning: "An IMU's calibration had no gyroscope channels.",
		Wording: "There are no gyroscope channels, so only the accelerometer was calibrated.",
	})
	NoTimeForGyroscope = add(Kind{
		Code: "no_time", Severity: crutchlab.Caution,
		Meaning: "An IMU's calibration had no times, so the gyroscope was left out.",
		Wording: "The samples have no times, so the gyroscope's gains cannot be known. Give the sampling rate.",
	})
	BiasOnly = add(Kind{
		Code: "bias_only", Severity: crutchlab.Caution,
		Meaning: "Too few turns were made, so only the gyroscope's bias was calibrated.",
		Wording: "There were too few turns to measure the gyroscope's gains, so only its bias was calibrated. %s",
	})
	NoTurns = add(Kind{
		Code: "no_turns", Severity: crutchlab.Caution,
		Meaning: "Too few turns were made to calibrate a gyroscope that sends counts.",
		Wording: "There were too few turns to measure the gyroscope's gains, so it was not calibrated. %s",
	})
	TurnsAssumed = add(Kind{
		Code: "turns_assumed", Severity: crutchlab.Caution,
		Meaning: "The number of whole turns in a gyroscope's calibration was taken on trust.",
		Wording: "Each spin about the vertical was taken to be exactly %.0f°; the data cannot confirm that.",
	})
)

// What a validation against a reference warns of.
var (
	OffsetReference = add(Kind{
		Code: "offset_reference", Severity: crutchlab.Caution,
		Meaning: "Reference angles stay to one side of the estimate, and that counts as error.",
		Wording: "The reference stays over %d° to one side of the estimate, which counts as error. If its angles " +
			"are those of a marker frame, give quaternions or markers, which are aligned.",
	})
	PartialReference = add(Kind{
		Code: "partial_reference", Severity: crutchlab.Note,
		Meaning: "The reference covers only part of the trial.",
		Wording: "The reference covers %.0f%% of the trial. " +
			"The rest, and its gaps longer than %.2f s, are not compared.",
	})
	TiltedIMU = add(Kind{
		Code: "tilted_imu", Severity: crutchlab.Caution,
		Meaning: "A validation shows that the IMU sits askew on the shaft, or against the inclinometer.",
		Wording: "The IMU sits %.1f° askew of the shaft through %s (pitch %+.1f°, roll %+.1f°), and every angle " +
			"from it is out by that much. Save the tilt to take it out.",
	})
	NotCompared = add(Kind{
		Code: "not_compared", Severity: crutchlab.Note,
		Meaning: "The reference or the trial cannot support one of a validation's comparisons.",
		Wording: "%s",
	})
	LooseReference = add(Kind{
		Code: "loose_reference", Severity: crutchlab.Caution,
		Meaning: "The reference does not turn quite as the gyroscope does.",
		Wording: "The reference turns %.0f%% differently from the gyroscope, so the alignment is uncertain. " +
			"Check that its markers are firm.",
	})
)
