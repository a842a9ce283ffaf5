package history

import (
	"time"

	"crutchlab"
	"crutchlab/storage"
)

// Correct applies to a visit the correction that turned before into after. Weight and EDSS belong
// to the day. The aid changes only where it was the one corrected, since a patient may try several.
func Correct(visit, before, after crutchlab.Visit) crutchlab.Visit {
	if visit.Aid == before.Aid && visit.Side == before.Side && visit.Crutches == before.Crutches {
		return after
	}
	visit.WeightKg, visit.EDSS = after.WeightKg, after.EDSS
	return visit
}

// CorrectDay applies [Correct] to each of a patient's trials of a day.
func CorrectDay(library *storage.Library, code string, day time.Time, before, after crutchlab.Visit) error {
	trials, err := library.Trials(storage.Filter{Patient: code})
	for _, t := range trials {
		if err == nil && t.Started.Format(time.DateOnly) == day.Format(time.DateOnly) {
			err = library.SetTrialVisit(t.ID, Correct(t.Visit, before, after))
		}
	}
	return err
}
