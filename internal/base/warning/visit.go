package warning

import "crutchlab"

// What the joining of trials into visits and days warns of.
var (
	MoreTips = add(Kind{
		Code: "more_tips_than_crutches", Severity: crutchlab.Caution,
		Meaning: "Two tips recorded steps in a trial whose visit says one crutch, so it is averaged as a walk on two.",
		Wording: "Two tips recorded steps, but the visit says one crutch, so this counts as a walk on two. " +
			"Correct the visit's aid.",
	})
	OverlappingDays = add(Kind{
		Code: "overlapping_days", Severity: crutchlab.Caution,
		Meaning: "Two recordings of daily life cover the same time, so only the longer one counts.",
		Wording: "Two recordings cover the same time, so only the longer one counts. Leave the other out in Review.",
	})
)
