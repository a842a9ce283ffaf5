package cli

import (
	"fmt"
	"strconv"
	"time"

	"crutchlab"
	"crutchlab/storage"
)

type listCommand struct {
	Patient string `placeholder:"CODE" help:"Only this patient's trials."`
}

func (c *listCommand) Run(e *env) error {
	library, err := e.library()
	if err != nil {
		return err
	}
	trials, err := library.Trials(storage.Filter{Patient: c.Patient})
	if err != nil {
		return err
	}
	if len(trials) == 0 && !e.json {
		e.say("No trials. Add one with crutch record or crutch import.")
	}
	return e.showTrials(trials)
}

func (e *env) showTrials(trials []crutchlab.Trial) error {
	return show(e, append([]crutchlab.Trial{}, trials...), func(t *table) { t.trials(trials...) })
}

func (t *table) trials(trials ...crutchlab.Trial) {
	if len(trials) > 0 {
		t.row("Id", "Patient", "Trial", "Started", "Length", "Samples", "Lost", "Status")
	}
	for _, trial := range trials {
		status := string(trial.Status)
		if trial.Simulated {
			status += ", simulated"
		}
		if trial.Entered != "" {
			status += ", " + trial.Source
		}
		if trial.Excluded != "" {
			status += ", left out"
		}
		length, lost := fmt.Sprintf("%.1f s", trial.DurationS), strconv.Itoa(trial.LostSamples)
		if trial.Test.Protocol == crutchlab.DayProtocol { // a logger that was off has lost nothing
			length, lost = fmt.Sprintf("%.1f h", trial.DurationS/time.Hour.Seconds()), "–"
			status += ", daily life"
		}
		t.row(strconv.FormatInt(trial.ID, 10), trial.Patient, strconv.Itoa(trial.Number),
			trial.Started.Format("2006-01-02 15:04"), length, strconv.Itoa(trial.Samples), lost, status)
	}
}
