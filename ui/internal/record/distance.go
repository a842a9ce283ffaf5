package record

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"crutchlab"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// askDistance asks how far the patient walked against the clock, as laps and the metres beyond them.
func (r *Screen) askDistance(
	laps int, knownM float64, save func(metres float64) session.Work[crutchlab.Trial], done func(crutchlab.Trial),
) {
	s := r.session
	count, length, beyond := look.NewEntry("0"), look.NewEntry("Such as 30"), look.NewEntry("0")
	length.SetNumber(s.Preferences().LapM)
	beyond.SetNumber(knownM)
	if knownM == 0 {
		count.SetNumber(float64(laps))
	}
	read := func() (metres, lapM float64, err error) {
		laps, lapsErr := count.Number()
		lapM, lengthErr := length.Number()
		restM, restErr := beyond.Number()
		err = cmp.Or(lapsErr, lengthErr, restErr)
		switch {
		case err != nil:
		case min(laps, lapM, restM) < 0:
			err = errors.New("a distance cannot be negative")
		case laps > 0 && lapM == 0:
			err = errors.New("give the length of a lap, or empty the laps and type the whole distance")
		}
		return laps*lapM + restM, lapM, err
	}
	total := look.NewNumber("Distance walked", "m")
	add := func(string) {
		total.SetText(look.Unknown)
		if metres, _, err := read(); err == nil && metres > 0 {
			total.SetText(fmt.Sprint(crutchlab.Value(metres).Rounded(1)))
		}
	}
	count.OnChanged, length.OnChanged, beyond.OnChanged = add, add, add
	add("")
	fields := look.Fields(
		look.Field("Laps", count), look.Field("Length of a lap (m)", length), look.Field("And then (m)", beyond))
	submit := func() (session.Work[crutchlab.Trial], error) {
		metres, lapM, err := read()
		if err == nil {
			s.SetPreferences(func(p *session.Preferences) { p.LapM = lapM })
		}
		return save(metres), err
	}
	form := session.ShowSaveForm(s, "Distance by tape", 480, look.Column(fields, total), "Save", submit, done)
	form.SubmitOnEnter(beyond, count, length)
	if count.Text != "" && length.Text == "" {
		s.Window.Canvas().Focus(length)
	}
}

// askTape gives a recorded walk its measured distance, starting from the laps that were marked.
func (r *Screen) askTape(trial crutchlab.Trial) {
	lab := r.session.Lab
	countLaps := func(context.Context) (int, error) {
		rec, err := lab.Library.Recording(trial.ID)
		_, protocol := trial.Test.Completed()
		late := func(m crutchlab.Marker) bool { return m.TimeS > protocol.DurationS || m.TimeS == 0 }
		return len(slices.DeleteFunc(crutchlab.DistinctMarks(rec.Marks), late)), err
	}
	save := func(metres float64) session.Work[crutchlab.Trial] {
		return func(context.Context) (crutchlab.Trial, error) {
			_, err := lab.SetTapeDistance(trial.ID, metres)
			return trial, err
		}
	}
	session.Prepare(r.session, countLaps, func(laps int) { r.askDistance(laps, trial.Test.TapeDistanceM, save, nil) })
}
