package warning

import "crutchlab"

const anglesLost = "so the angles beside it are unknown"

// What the analysis of body-worn units warns of. Each takes the unit's name, where it names one.
var (
	MissingUnit = add(Kind{
		Code: "missing_unit", Severity: crutchlab.Caution,
		Meaning: "A site has no unit, so the results that need it are withheld.",
		Wording: "There is no unit on the %s, so %s are unknown.",
	})
	UpsideDown = add(Kind{
		Code: "upside_down", Severity: crutchlab.Caution,
		Meaning: "A unit's usual upward axis pointed down. Only the published method needs the pelvis unit upright.",
		Wording: "The %s unit was worn upside down. The results allow for it.",
	})
	PelvisNotUpright = UpsideDown.Reworded("The pelvis unit is missing, upside down or on its side. " +
		"The published method needs its x axis up, so the joint angles are unknown. Choose the smoother.")
	NeverStill = add(Kind{
		Code: "never_still", Severity: crutchlab.Caution,
		Meaning: "A unit kept moving while the others stood, or a shoe never lay flat.",
		Wording: "The %s unit was never still while the others stood, " + anglesLost + ". Check its strap.",
	})
	ShoeNeverStill = NeverStill.Reworded(
		"The %s foot unit was never still, so its strides are unknown. Fix it firmly to the shoe.")
	NoStrides = add(Kind{
		Code: "no_strides", Severity: crutchlab.Caution,
		Meaning: "A foot took no whole stride.",
		Wording: "The %s foot took no whole stride.",
	})
	NoStanding = add(Kind{
		Code: "no_standing", Severity: crutchlab.Caution,
		Meaning: "There was no second of standing, so the joint angles have no zero.",
		Wording: "The units were never still together with the patient upright, so the joint angles have no zero. " +
			"Begin the trial with 5 s of standing.",
	})
	ShortStanding = add(Kind{
		Code: "short_standing", Severity: crutchlab.Caution,
		Meaning: "There were under 4 s of standing, so the joint angles' zero is less sure.",
		Wording: "The patient stood still for only %.1f s, so the joint angles' zero is less sure. " +
			"Begin the trial with 5 s of standing.",
	})
	UnitSlipped = add(Kind{
		Code: "unit_slipped", Severity: crutchlab.Caution,
		Meaning: "A unit's tilt at rest is over 40° from that in walking.",
		Wording: "The %s unit was tilted quite differently at rest and in walking, " + anglesLost +
			". Check its strap, and begin by standing upright.",
	})
	NoWalking = add(Kind{
		Code: "no_walking", Severity: crutchlab.Caution,
		Meaning: "A joint or the pelvis moved too little to show which way is forward.",
		Wording: "The joint above the %s moved too little to show which way is forward, so its angles are unknown. " +
			"Record a few strides.",
	})
	NoPelvisHeading = NoWalking.Reworded("The pelvis did not rise and brake as in walking, so its heading, " +
		"the steps and the ground force are unknown. Check its strap, and record a few strides.")
	UnitUnlinked = add(Kind{
		Code: "unit_unlinked", Severity: crutchlab.Caution,
		Meaning: "Two neighbouring units do not move as if joined, as when left and right are swapped.",
		Wording: "The %s unit does not move as if joined to the one above it, so that joint is unknown. " +
			"Check its strap, and that the units are not swapped.",
	})
	NoMagnetometer = add(Kind{
		Code: "no_magnetometer", Severity: crutchlab.Caution,
		Meaning: "The published method for joint angles has no magnetic field.",
		Wording: "The %s unit has no magnetometer, which the published method needs, " + anglesLost +
			". Choose the smoother.",
	})
	MagneticDisturbance = add(Kind{
		Code: "magnetic_disturbance", Severity: crutchlab.Caution,
		Meaning: "The magnetic field was uneven, which misleads the published joint angles.",
		Wording: "The magnetic field was uneven, which misleads the published joint angles. Choose the smoother.",
	})

	UnitGap = Gap.Reworded(
		"No samples came from the %s unit from %.1f s to %.1f s. Nothing is estimated across the gap.")
	UnitSaturated = Saturated.Reworded("The %s unit reached the end of its range, so its results are less sure.")
	UnitFrozen    = FrozenIMU.Reworded("The %s unit repeats one reading %s, so its results there are unknown.")
	AttitudeOnly  = NoIMU.Reworded(
		"The %s foot unit sends only its attitude, so that leg has no strides or gait-cycle curves.")
	FootLost = PartialDistance.Reworded(
		"The %s foot was lost %s, in a gap or by not lying flat, so it may have gone further.")
	CoarseShoeStrides = LowRate.Reworded(
		"The %s foot's strides, and above all their variability, are coarse at %.0f Hz. Record at 100 Hz.")
)

// What the measuring of steps warns of.
var (
	NoFootSize = add(Kind{
		Code: "no_foot_size", Severity: crutchlab.Caution,
		Meaning: "The shoe's length or width is not given.",
		Wording: "The shoe's length and width are not given, so %s are unknown. Enter them in the patient's form.",
	})
	NoCoMHeight = add(Kind{
		Code: "no_com_height", Severity: crutchlab.Caution,
		Meaning: "The pelvis's height in standing is not given, so step widths and margins are withheld.",
		Wording: "The pelvis's height in standing is not given, so step widths and margins are unknown. " +
			"Enter it in the patient's form.",
	})
	ImpossibleMeasure = add(Kind{
		Code: "impossible_measure", Severity: crutchlab.Caution,
		Meaning: "A stated length of the body or of a shoe cannot be right, and is not used.",
		Wording: "A measure was left out: %s.",
	})
	FeetOutOfRange = add(Kind{
		Code: "feet_out_of_range", Severity: crutchlab.Caution,
		Meaning: "The rangers did not see the other foot, so those steps are withheld.",
		Wording: "The rangers missed the other foot in %d of %s, whose sizes are unknown. They see 20 cm at most.",
	})
	CrutchLoaded = add(Kind{
		Code: "crutch_loaded", Severity: crutchlab.Caution,
		Meaning: "A crutch of unknown load or place bore weight, so step widths and margins are withheld.",
		Wording: "A crutch bore weight in %d of %s, which hides their widths and margins. " +
			"They need its load in newtons, and its tip's place at the start.",
	})
	NoTipPlace = add(Kind{
		Code: "no_tip_place", Severity: crutchlab.Caution,
		Meaning: "The tip could not be placed among the footprints, so the support with the crutch is withheld.",
		Wording: "The tip could not be placed among the footprints. " +
			"Begin the trial standing, and enter in the patient's form where the tip then is.",
	})
	StepsLeftOut = add(Kind{
		Code: "steps_left_out", Severity: crutchlab.Note,
		Meaning: "Steps in turns and on stairs have no sizes.",
		Wording: "%s in turns or on stairs had no size, since the methods hold only for straight, level walking.",
	})
	NoGroundForce = NoWeight.Reworded("The weight is not known, so the ground force and the legs' load are unknown.")
)
