package details

import "crutchlab"

// Anonymous returns a trial without what may name a person: its notes, its examiner and its lasting id.
func Anonymous(t crutchlab.Trial) crutchlab.Trial {
	t.UID, t.Notes, t.Visit.Notes, t.Visit.Examiner = "", "", "", ""
	return t
}
