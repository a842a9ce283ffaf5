package cli

import (
	"time"

	"crutchlab"
	"crutchlab/internal/wording"
	"crutchlab/processing/clinical"
	"crutchlab/processing/gait"
)

type daysCommand struct {
	Patient string `required:"" placeholder:"CODE" help:"The patient's code."`
}

type dayJSON struct {
	Date      string              `json:"date"`
	Simulated bool                `json:"simulated"`
	Trials    []int64             `json:"trials"`
	Whole     bool                `json:"whole"`
	Figures   gait.Indicators     `json:"figures"`
	Warnings  []crutchlab.Warning `json:"warnings"`
}

func (c *daysCommand) Run(e *env) error {
	lab, err := e.app()
	if err != nil {
		return err
	}
	if _, err := lab.Library.Patient(c.Patient); err != nil {
		return err
	}
	days, err := lab.Days(e.ctx, c.Patient, e.progress("analysed"))
	if err != nil {
		return err
	}
	listed := make([]dayJSON, len(days))
	for i, d := range days {
		warnings := append([]crutchlab.Warning{}, d.Warnings...)
		listed[i] = dayJSON{d.Date.Format(time.DateOnly), d.Simulated, d.TrialIDs, d.Whole(), d.Figures(), warnings}
	}
	if len(days) == 0 && !e.json {
		e.say("No days. Add a logger's files with crutch import --daily.")
		return nil
	}
	return show(e, listed, func(t *table) { t.days(days) })
}

func (t *table) days(days []clinical.Day) {
	keys := []string{"recorded_h", "walking_min", "distance_m", "cycles", "bouts", "usual_speed_m_s", "best_speed_m_s"}
	t.row("Date", "Recorded (h)", "Walking (min)", "Distance (m)", "Cycles", "Bouts", "Usual (m/s)", "Best (m/s)", "")
	for _, d := range days {
		cells, figures := []string{d.Date.Format(time.DateOnly)}, d.Figures()
		for _, key := range keys {
			cells = append(cells, figures.Get(key).Text())
		}
		remark := ""
		if d.Simulated {
			remark = "simulated"
		} else if !d.Whole() {
			remark = "part of a day"
		}
		t.row(append(cells, remark)...)
	}
	week := clinical.WeekTo(days, days[len(days)-1])
	t.row()
	t.row(wording.Dates(week) + ": " + week.Sentence())
	t.warnings(week.Warnings())
}
