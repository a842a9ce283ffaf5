package warning

import "crutchlab"

// What the analysis of a crutch's walk warns of.
var (
	NotAnalysed = add(Kind{
		Code: "not_analysed", Severity: crutchlab.Invalid,
		Meaning: "The trial could not be read or analysed.",
		Wording: "%s",
	})
)
