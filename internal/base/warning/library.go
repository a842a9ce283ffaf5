package warning

import "crutchlab"

// What the library says of a stored trial.
var (
	Interrupted = add(Kind{
		Code: "interrupted", Severity: crutchlab.Caution,
		Meaning: "The program or the device stopped before the recording was ended.",
		Wording: "The recording was interrupted after %.1f s, so the end of the walk may be missing.",
	})
	Damaged = add(Kind{
		Code: "damaged", Severity: crutchlab.Caution,
		Meaning: "Some stored samples fail their checksum, and are read as a gap.",
		Wording: "%d stored samples are damaged and were left out. Check the library; a backup may still hold them.",
	})
	Reprocessed = add(Kind{
		Code: "reprocessed", Severity: crutchlab.Note,
		Meaning: "The trial is read with another calibration or profile than it was stored with.",
		Wording: "This trial was reprocessed with another calibration than the one in force when it was recorded.",
	})
	Repaired = Reprocessed.Reworded("This trial was repaired: it is read with another profile, unit, mounting or " +
		"calibration than it was stored with.")
)
