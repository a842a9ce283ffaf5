package warning

import "crutchlab"

const lessSure = "Angles and distance are corrected in part, and are less sure than usual. Have the IMU calibrated."

// What the estimate of a crutch's motion warns of.
var (
	NoIMUHeight = add(Kind{
		Code: "no_imu_height", Severity: crutchlab.Note,
		Meaning: "The IMU's height above the tip is not stated, and was found from the walk.",
		Wording: "The IMU's height above the tip is not stated. The walk suggests %.2f m. " +
			"Stating it in the tip's profile makes the strides surer.",
	})
	WrongIMUHeight = add(Kind{
		Code: "wrong_imu_height", Severity: crutchlab.Note,
		Meaning: "The walk contradicts the IMU's stated height, and its own is used.",
		Wording: "The IMU's height above the tip is stated as %.2f m, but the walk shows %.2f m, which is used. " +
			"Have the stated height corrected.",
	})
	IMUOutOfCalibration = add(Kind{
		Code: "imu_out_of_calibration", Severity: crutchlab.Caution,
		Meaning: "The IMU has errors of bias or gain. The walk corrects some; the rest widen the uncertainty.",
		Wording: "The IMU is out of calibration. " + lessSure,
	})
	MisreadGravity = IMUOutOfCalibration.Reworded(
		"The IMU is out of calibration: it reads gravity as %.2f m/s² for 9.81. " + lessSure)
	NoClimb = add(Kind{
		Code: "no_climb", Severity: crutchlab.Note,
		Meaning: "The landings cannot be followed closely enough to tell a ramp from the level.",
		Wording: "The climb is unknown, since it takes 40 Hz or more to follow the landings.",
	})
	RoughClimb = NoClimb.Reworded("The climb is unknown, since the steps leave it in doubt by %.0f cm each. " +
		"Unfiltered impacts do that: have the tip filter its samples before it lowers their rate.")
	ClippedClimb = NoClimb.Reworded(
		"The climb is unknown, since the IMU reached the end of its range at the lift-offs. " +
			"Set a range of 8 g or more.")
	ForceWithoutMotion = add(Kind{
		Code: "force_without_motion", Severity: crutchlab.Caution,
		Meaning: "The force moves but the tip does not.",
		Wording: "The force rises and falls, but the IMU shows that the tip never moved, so these are not steps.",
	})
)

// What the published methods warn of.
var (
	NoStillStart = add(Kind{
		Code: "no_still_start", Severity: crutchlab.Caution,
		Meaning: "A published method found no standing to take the gyroscope's bias from.",
		Wording: "This method needs several seconds of standing still at the start, and there were too few, " +
			"so its figures may be wrong. Prefer the smoother.",
	})
	NoInclinometer = add(Kind{
		Code: "no_inclinometer", Severity: crutchlab.Caution,
		Meaning: "The inclinometer method lacks one of its sensors.",
		Wording: "This method needs calibrated incl_pitch and gyr_y, and a force, so the pitch is unknown. " +
			"Choose the smoother.",
	})
	NoNewtons = NoInclinometer.Reworded("A threshold in newtons needs a calibrated force, so the pitch is unknown. " +
		"Calibrate the tip, or set fmin_n to 0.")
	NoDistance = add(Kind{
		Code: "no_distance", Severity: crutchlab.Note,
		Meaning: "The inclinometer method gives pitch alone.",
		Wording: "The inclinometer method gives pitch alone, so roll, strides and distance are unknown.",
	})
)
