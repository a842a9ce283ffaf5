package warning

import "crutchlab"

// What the averaging of a visit warns of.
var MoreTips = add(Kind{
	Code: "more_tips_than_crutches", Severity: crutchlab.Caution,
	Meaning: "Two tips walked in a trial whose visit says one crutch, so it is averaged as a walk on two.",
	Wording: "Two tips walked, but the visit says one crutch, so this counts as a walk on two. Correct the visit's aid.",
})
