package warning

import "crutchlab"

// noMotion ends the warnings of an IMU that cannot be used.
const noMotion = "so pitch, roll and distance are unknown"

// What the checks of a crutch's samples warn of.
var (
	Gap = add(Kind{
		Code: "gap", Severity: crutchlab.Caution,
		Meaning: "Samples are missing. A short loss is filled in; nothing is estimated across a long one.",
		Wording: "No samples came from %s to %s. Nothing is estimated across the gap.",
	})
	Gaps = Gap.Reworded("There are %d long gaps, the first from %s to %s. Nothing is estimated " +
		"across them.")
	LoggerOff = asNote(Gap.Reworded("Nothing was recorded for %s in all; the first pause began %s after the start. " +
		"Any walking in that time is not counted."))
	FilledGap  = asNote(Gap.Reworded("%s lost at %s and filled in."))
	FilledGaps = asNote(Gap.Reworded("%d samples were lost in %d places, the first at %s, and filled in."))
	ForceGap   = Gap.Reworded("The force has no values %s, so the load there is unknown.")
	IMUGap     = Gap.Reworded("The IMU has no values %s, so pitch and distance there are unknown.")

	LowRate = add(Kind{
		Code: "low_rate", Severity: crutchlab.Caution,
		Meaning: "Under 40 Hz strides are coarse, and under 20 Hz the contacts too. Quick steps may be withheld.",
		Wording: "The rate is only %.3g Hz, so contacts and distance are coarse. Record at 50 Hz or more.",
	})
	CoarseStrides = LowRate.Reworded(
		"At %.3g Hz single strides are coarse, and their variability is mostly error. Record at 50 Hz or more.")
	PhasesTooQuick = LowRate.Reworded("The steps are too quick for the rate, so stance times, %s and the " +
		"crutch's sweep are unknown. Record at 50 Hz or more.")
	StepsTooQuick = LowRate.Reworded(
		"The steps are too quick for the rate, and some may be missed, so none is counted. Record at 50 Hz or more.")
	ImplausibleClock = add(Kind{
		Code: "implausible_clock", Severity: crutchlab.Invalid,
		Meaning: "The time stamps do not keep pace with the movement, so times, angles and lengths are withheld.",
		Wording: "The gyroscope turns %.2g times as far as the accelerometer shows. The clock may be the cause, so " +
			"times, angles and distance are unknown. Check the time's unit, the stated rate and the gyroscope's range.",
	})
	SlowClock = ImplausibleClock.Reworded("By the time stamps a swing takes %.3g s, which cannot be, so times, " +
		"angles and distance are unknown. Check the time's unit, or the stated rate.")
	Saturated = add(Kind{
		Code: "saturated", Severity: crutchlab.Caution,
		Meaning: "A sensor reached the end of its range.",
		Wording: "The %s reached the end of the range, so peaks are cut off and the results may be too low.",
	})
	ForceSaturated = Saturated.Reworded(
		"The force sensor reached the end of its range, so peaks are cut off. If many are, the loads are withheld.")
)

// What the checks of the force warn of.
var (
	NoForce = add(Kind{
		Code: "no_force", Severity: crutchlab.Caution,
		Meaning: "The recording has no force, so loads are unknown.",
		Wording: "There is no force signal, so the crutch load is unknown.",
	})
	UncalibratedForce = add(Kind{
		Code: "uncalibrated_force", Severity: crutchlab.Caution,
		Meaning: "The force is in volts or counts. It gives contacts, but no loads.",
		Wording: "The force is in %s with no calibration, so loads are unknown. " +
			"Calibrate the tip or choose its profile.",
	})
	ImplausibleLoad = add(Kind{
		Code: "implausible_load", Severity: crutchlab.Caution,
		Meaning: "The usual peak is over 110% of body weight or 2000 N, or under 2 N, so loads are withheld.",
		Wording: "The force peaks at %.1f N, which cannot be this walker's load on a crutch, so loads are unknown. " +
			"Check the force's unit and calibration, and the body weight.",
	})
	LightLoad = add(Kind{
		Code: "light_load", Severity: crutchlab.Caution,
		Meaning: "The mean peak is under 20 N: a very light touch, or a force in another unit than newtons.",
		Wording: "The force peaks at only %.0f N. Unless the patient hardly leans on the crutch, check its unit: " +
			"kgf that are read as N look like this.",
	})
	ForceSpikes = add(Kind{
		Code: "force_spikes", Severity: crutchlab.Note,
		Meaning: "False readings were bridged, and are in no peak or mean.",
		Wording: "False spikes were left out of the force: %d, the first at %s.",
	})
	InvertedForce = add(Kind{
		Code: "inverted_force", Severity: crutchlab.Note,
		Meaning: "The force falls under load, and was turned over.",
		Wording: "The force falls under load, so its sign was reversed. " +
			"Check the sensor's wiring or calibrate the tip.",
	})
	ForceEarly = add(Kind{
		Code: "force_early", Severity: crutchlab.Note,
		Meaning: "The force ran ahead of the IMU, and was moved to match the contacts.",
		Wording: "The force came %.2f s before the IMU's contacts, and was moved to match. Check how both are stamped.",
	})
	FlatForce = add(Kind{
		Code: "flat_force", Severity: crutchlab.Caution,
		Meaning: "The force is dead or stuck, in part or throughout. Loads are from the other steps, or withheld.",
		Wording: "The force does not change with the steps, so the crutch load is unknown. Check the sensor.",
	})
	ForceDead = FlatForce.Reworded("The force does not change with the steps %s, so the load there is unknown. " +
		"Check the sensor, unless the crutch bore no weight at all.")
	ForceStuck = FlatForce.Reworded(
		"The force is stuck at one level %s, so the load there is unknown. Check the sensor and its cable.")
	ForceDisagrees = add(Kind{
		Code: "force_disagrees", Severity: crutchlab.Caution,
		Meaning: "The force shows weight on the crutch while a sound IMU shows it in the air.",
		Wording: "The force shows load while the tip is in the air %s, so the load there is unknown. Check the sensor.",
	})
)

// What the checks of the IMU warn of.
var (
	NoIMU = add(Kind{
		Code: "no_imu", Severity: crutchlab.Caution,
		Meaning: "The recording lacks an axis of the accelerometer or the gyroscope.",
		Wording: "There is no IMU with all six axes, " + noMotion + ".",
	})
	UncalibratedIMU = add(Kind{
		Code: "uncalibrated_imu", Severity: crutchlab.Caution,
		Meaning: "The gyroscope is in counts or volts, so the IMU is not used.",
		Wording: "The gyroscope is in %s with no calibration, " + noMotion + ". Calibrate the IMU.",
	})
	ImplausibleRate = add(Kind{
		Code: "implausible_rate", Severity: crutchlab.Caution,
		Meaning: "The gyroscope turns faster than a crutch can, so its unit is wrong.",
		Wording: "The gyroscope reaches %.0f rad/s, so it is probably in deg/s, and pitch, roll and distance are " +
			`unknown. Name the columns like "gyr_x [deg/s]".`,
	})
	RateInCounts = ImplausibleRate.Reworded("The gyroscope reaches %.0f in whole numbers, which are probably counts, " +
		noMotion + `. Name the columns like "gyr_x [counts]" and calibrate the IMU.`)
	ImplausibleGravity = add(Kind{
		Code: "implausible_gravity", Severity: crutchlab.Caution,
		Meaning: "The accelerometer does not read gravity as 9.81 m/s², so its unit or calibration is wrong.",
		Wording: "The accelerometer reads gravity as %.3g m/s² instead of 9.81, so the distance is unknown. %s",
	})
	NoGravity = ImplausibleGravity.Reworded("The accelerometer reads no gravity, " + noMotion + ". Check the sensor.")
	FrozenIMU = add(Kind{
		Code: "frozen_imu", Severity: crutchlab.Caution,
		Meaning: "The IMU, or one of its axes, repeats a reading while the crutch moves. It is not used there.",
		Wording: "The %s repeats one reading %s, so angles and distance there are unknown. Check the sensor.",
	})
	RateGlitches = add(Kind{
		Code: "imu_spikes", Severity: crutchlab.Note,
		Meaning: "Single false readings of the gyroscope were bridged.",
		Wording: "False spikes were left out of the gyroscope's readings: %d, the first at %s.",
	})
	IMUInconsistent = add(Kind{
		Code: "imu_inconsistent", Severity: crutchlab.Caution,
		Meaning: "On the planted tip the gyroscope and the accelerometer contradict each other. Neither is used there.",
		Wording: "The gyroscope turns %.2g times as far as the accelerometer shows %s, so angles and distance there " +
			"are unknown. Check the range, unit and sign of each axis, or calibrate the IMU.",
	})
	IMULapse = IMUInconsistent.Reworded("The gyroscope and the accelerometer contradict each other %s, so angles " +
		"and distance there are unknown. Check the sensor.")
	IMUJump = IMUInconsistent.Reworded("The IMU's samples do not join up %s, so angles and distance there " +
		"are unknown. Check the sensor, and that no rows were lost or put in.")
	IMUAxesMixed = IMUInconsistent.Reworded("The gyroscope's axes do not match the accelerometer's, so " +
		"angles and distance are unknown. Check their order and signs, and the mounting.")
	AccAxisWrong = IMUInconsistent.Reworded("The accelerometer misreads gravity on the planted tip %s, so angles " +
		"and distance there are unknown. Check the range of each axis, or calibrate the IMU.")
	IMUDisagrees = add(Kind{
		Code: "imu_disagrees", Severity: crutchlab.Caution,
		Meaning: "The IMU shows no planted tip while the force shows load. Contacts there are from the force alone.",
		Wording: "The IMU shows no planted tip while the force shows load %s, so pitch and distance there are " +
			"unknown. Check that the IMU is fixed to the crutch, and its units and axes.",
	})
	Mounting = add(Kind{
		Code: "mounting", Severity: crutchlab.Caution,
		Meaning: "The IMU's axes are not the crutch's, so pitch and roll are withheld.",
		Wording: "The IMU's axes are not the crutch's, unless the walk went sideways or backwards, so pitch and " +
			"roll are unknown. Use a profile with mounting = %q.",
	})
	MountingOrSign = Mounting.Reworded("The IMU's axes are not the crutch's, so pitch and roll are unknown. Use a " +
		"profile with mounting = %q if the acceleration has the opposite sign, as an iPhone's has, or with " +
		"mounting = %q if the sensor is upside down and faces backwards.")
	ShaftNotUp = Mounting.Reworded(
		"The IMU's z axis does not point up the shaft, so the angles are unknown. Use a profile with the right " +
			"mounting.")
)

// The wordings for a fault that shows during the walk.
var (
	LiveFrozenIMU       = FrozenIMU.Reworded("The %s repeats one reading, so there is no distance. Check the sensor.")
	LiveIMUInconsistent = IMUInconsistent.Reworded("The gyroscope and the accelerometer contradict each other, " +
		"so there is no distance. Check the range, unit and sign of each axis.")
	LiveIMUDisagrees = IMUDisagrees.Reworded("The IMU shows no planted tip while the force shows load, " +
		"so there is no distance. Check that it is fixed to the crutch.")
	LiveFlatForce = FlatForce.Reworded("The force does not change with the steps, so there is no load. Check " +
		"the sensor.")
)

// asNote is a wording of a kind for a case in which the figures stand.
func asNote(k Kind) Kind {
	k.Severity = crutchlab.Note
	return k
}
