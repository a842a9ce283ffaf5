package warning

import "crutchlab"

// What the analysis of a crutch's walk warns of.
var (
	NotAnalysed = add(Kind{
		Code: "not_analysed", Severity: crutchlab.Invalid,
		Meaning: "The trial could not be read or analysed.",
		Wording: "%s",
	})
	NoCrutch = add(Kind{
		Code: "no_crutch", Severity: crutchlab.Note,
		Meaning: "The recording has body-worn units only.",
		Wording: "The recording has no crutch, so the crutch's cycles and indicators are unknown.",
	})
	NoSamples = add(Kind{
		Code: "no_samples", Severity: crutchlab.Note,
		Meaning: "One of several devices sent nothing, or the result is from a stopwatch or a tape.",
		Wording: "No tip was recorded, so there are no figures of the crutch.",
	})
	NoCycles = add(Kind{
		Code: "no_cycles", Severity: crutchlab.Caution,
		Meaning: "No cycle can enter the means.",
		Wording: "Not enough steps: the tip must land twice to make a cycle. Record a longer walk.",
	})
	NoCyclesSeen    = NoCycles.Reworded("No steps could be found with the sensors that work.")
	NoCyclesCounted = NoCycles.Reworded("Not enough steps: no cycle in the timed section is free of rests and gaps.")
	FewCycles       = add(Kind{
		Code: "few_cycles", Severity: crutchlab.Caution,
		Meaning: "Fewer than three cycles enter the means.",
		Wording: "Not enough steps for a reliable mean: only %s.",
	})
	CyclesLeftOut = add(Kind{
		Code: "cycles_left_out", Severity: crutchlab.Note,
		Meaning: "Flagged cycles are not in the means.",
		Wording: "%s left out of the means for a turn, a rest or a gap.",
	})
	Stairs = add(Kind{
		Code: "stairs", Severity: crutchlab.Note,
		Meaning: "Cycles on stairs are not in the level means, and have their own.",
		Wording: "%s on stairs, and not in the means of level walking.",
	})
	BarometerDisagrees = add(Kind{
		Code: "barometer_disagrees", Severity: crutchlab.Caution,
		Meaning: "The barometer contradicts a bout's climb, so its climb and terrain are withheld.",
		Wording: "In the bout from %s the crutch climbed %.1f m and the barometer %.1f m, " +
			"so the climb and the terrain there are unknown.",
	})
	Dragged = add(Kind{
		Code: "dragged", Severity: crutchlab.Note,
		Meaning: "The tip slid along the floor in some swings.",
		Wording: "The tip was dragged in %s, where lift-off and load are less sure.",
	})
	PartialDistance = add(Kind{
		Code: "partial_distance", Severity: crutchlab.Caution,
		Meaning: "Some steps have no length. The distance leaves them out, or after a sensor's fault is withheld.",
		Wording: "The distance leaves out %s across a gap or with the crutch carried, so more may have been walked.",
	})
	NoWeight = add(Kind{
		Code: "no_weight", Severity: crutchlab.Caution,
		Meaning: "The body weight is missing or impossible, so loads are in newtons only.",
		Wording: "The body weight is not known, so loads are not given in %% of it. Enter the weight.",
	})
	ImpossibleWeight = NoWeight.Reworded(
		"A body weight of %g kg cannot be right, so loads are not given in %% of it. Correct the weight.")
	HandleTurned = add(Kind{
		Code: "handle_turned", Severity: crutchlab.Note,
		Meaning: "The handle points over 15° from the direction of travel, which shrinks the pitch.",
		Wording: "The handle was turned %.0f° from the direction of travel, which makes the pitch smaller. " +
			"Compare visits by the lean along the path.",
	})
	Unsupported = add(Kind{
		Code: "unsupported", Severity: crutchlab.Caution,
		Meaning: "A walk with a load target has stretches in which the crutch was off the floor.",
		Wording: "The crutch gave no support for %.0f s, so the target was not followed or judged in that time.",
	})
	CrutchLost = add(Kind{
		Code: "crutch_lost", Severity: crutchlab.Caution,
		Meaning: "One of two crutches was measured, or used, for only part of the walk.",
		Wording: "The %s crutch was measured for only part of the walk. Distance and timing are from the other, " +
			"and the loads of both together are unknown.",
	})
	CrutchUnused = asNote(CrutchLost.Reworded(
		"The %s crutch shows no steps in part of the walk, so the distance there is from the other."))
)

// What the timing of a test warns of.
var (
	OneMark = add(Kind{
		Code: "one_mark", Severity: crutchlab.Caution,
		Meaning: "One mark cannot time a walk.",
		Wording: "There is only one mark, so the marks do not time the walk. Add the other in Review.",
	})
	ExtraMarks = add(Kind{
		Code: "extra_marks", Severity: crutchlab.Note,
		Meaning: "Of more than two marks, the pair that fits the walk was used. Bounces count once.",
		Wording: "Of %d marks, those at %.2f s and %.2f s fit the walk and time it. Another pair can be chosen.",
	})
	BouncedMarks  = ExtraMarks.Reworded("A mark came twice within half a second, and counts once.")
	MarksDisagree = add(Kind{
		Code: "marks_disagree", Severity: crutchlab.Invalid,
		Meaning: "The crutch contradicts the marks by over 10% and 0.5 m, or they give a speed that nobody walks.",
		Wording: "The marks should be %g m apart, but the crutch covered %.1f m between them, so the speed is " +
			"withheld. Check the marks and the test.",
	})
	ImpossibleSpeed = MarksDisagree.Reworded(
		"The marks give %g m in %.2f s, which does not fit a walk, so the speed is withheld. Check the marks " +
			"and the test.")
	ImpossibleTime = MarksDisagree.Reworded(
		"The marks are %.2f s apart and do not hold a walk out and back, so the time is withheld. Check the marks.")
	MarksUnclear = add(Kind{
		Code: "marks_unclear", Severity: crutchlab.Invalid,
		Meaning: "Several pairs of marks, or several starts, could be the test.",
		Wording: "There are %d marks, and the walk does not show which two time it. Choose the pair in Review.",
	})
	StartUnclear = MarksUnclear.Reworded("The patient stood more than once, so without marks it is not clear which " +
		"part was the test. Place two marks in Review.")
	NotTimed = add(Kind{
		Code: "not_timed", Severity: crutchlab.Caution,
		Meaning: "Neither marks nor the crutch could measure the test.",
		Wording: "There is no pair of marks, and the crutch did not measure the test's %g m, so it is not timed.",
	})
	NotMarked   = NotTimed.Reworded("Only two marks can time the %s. Place them in Review.")
	NotMeasured = NotTimed.Reworded(
		"Part of the walk was not measured, so the test's distance is unknown. Enter the distance by tape.")
	ShortTest = add(Kind{
		Code: "short_test", Severity: crutchlab.Invalid,
		Meaning: "A test against the clock was stopped before its time was up.",
		Wording: "The %s lasted only %.0f s of its %.0f s, so its distance cannot be compared with a full test.",
	})
	OverLimit = add(Kind{
		Code: "over_limit", Severity: crutchlab.Invalid,
		Meaning: "The walk took longer than the test allows.",
		Wording: "The %s was not finished within its limit of %g s.",
	})
	TapeDisagrees = add(Kind{
		Code: "tape_disagrees", Severity: crutchlab.Caution,
		Meaning: "The distance by tape, which stands as the result, is over 15% from the crutch's.",
		Wording: "The tape gives %.1f m, but the crutch covered %.1f m. The tape's distance stands; check it.",
	})
)
