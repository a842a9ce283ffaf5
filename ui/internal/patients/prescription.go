package patients

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

const (
	mostStages = 5 // as many as fit a small screen
	inKg       = "kg"
	inPercent  = "% of body weight"
)

// EditPrescription shows a patient's weight-bearing prescription. A first one proposes the leg that
// the visit names as affected. Done may be nil.
func EditPrescription(s *session.Session, code, affectedLeg string, done func()) {
	withPatient(s, code, func(patient crutchlab.Patient) {
		var d *session.Dialog
		f := newPrescriptionForm(patient.Prescription, affectedLeg)
		save := func(p *crutchlab.Prescription) session.Work[struct{}] {
			return func(context.Context) (struct{}, error) { return struct{}{}, s.Lab.SetPrescription(code, p) }
		}
		saved := func(struct{}) {
			if done != nil {
				done()
			}
		}
		more := look.NewButton("Add a stage", theme.ContentAddIcon(), nil)
		more.OnTapped = func() {
			f.addStage()
			look.SetEnabled(more, len(f.stages) < mostStages)
			d.Fit()
			d.SubmitOnEnter(f.stages[len(f.stages)-1].limit, f.stages[len(f.stages)-1].until)
		}
		look.SetEnabled(more, len(f.stages) < mostStages)
		remove := look.Quiet("Remove the prescription", theme.DeleteIcon(), func() {
			d.Close()
			s.Confirm("Remove the prescription?", "It reads: "+patient.Prescription.String()+".", "Remove", func() {
				session.Change(s, "Removing the prescription", save(nil), saved)
			})
		})
		look.SetVisible(remove, patient.Prescription != nil)
		content := look.Column(
			look.Fields(look.Field("Affected leg", f.leg), look.Field("Date of the operation", f.operated)),
			f.rows, look.Row(more, remove),
			hint("Week 1 starts on the day of the operation. 0 is no weight at all, and 100% is full weight. "+
				"The leg's load is only estimated from the crutches, so the gauge is no guarantee of safety."))
		d = session.ShowSaveForm(s, "Weight bearing for "+code, mediumForm, content, "Save",
			func() (session.Work[struct{}], error) {
				p, err := f.read()
				return save(p), err
			}, saved)
		entries := []*look.Entry{f.operated}
		for _, row := range f.stages {
			entries = append(entries, row.limit, row.until)
		}
		d.SubmitOnEnter(entries...)
	})
}

type prescriptionForm struct {
	leg      *look.Select
	operated *look.Entry
	rows     *fyne.Container
	stages   []stageRow
	affected string // the visit's leg; empty unless it names one
	answers  answers
}

type stageRow struct {
	limit, until *look.Entry
	unit         *look.Select
}

func newPrescriptionForm(p *crutchlab.Prescription, affectedLeg string) *prescriptionForm {
	f := &prescriptionForm{
		leg: look.NewSelect([]string{"left", "right"}, nil), operated: look.NewEntry("Such as 1 Dec 2026"),
		rows: look.Column(),
	}
	if slices.Contains(f.leg.Options, affectedLeg) {
		f.affected = affectedLeg
		f.leg.Display(affectedLeg)
	}
	if p == nil {
		f.addStage().unit.Display(inKg)
		f.addStage()
		return f
	}
	f.leg.Display(p.Leg)
	if date, err := time.Parse(time.DateOnly, p.Operated); err == nil {
		f.operated.SetText(date.Format(dayLayout))
	}
	for _, stage := range p.Stages {
		row := f.addStage()
		row.limit.SetText(fmt.Sprint(stage.Limit))
		row.until.SetNumber(float64(stage.UntilWeek))
		if stage.InKg {
			row.unit.Display(inKg)
		}
	}
	return f
}

func (f *prescriptionForm) addStage() stageRow {
	row := stageRow{
		limit: look.NewEntry("Empty for no stage"), until: look.NewEntry("Empty for no end"),
		unit: look.NewSelect([]string{inKg, inPercent}, nil),
	}
	row.unit.Display(inPercent)
	f.stages = append(f.stages, row)
	f.rows.Add(look.Fields(look.Field(fmt.Sprintf("Stage %d: at most", len(f.stages)), row.limit),
		look.Field("In", row.unit), look.Field("Until the end of week", row.until)))
	return row
}

func (f *prescriptionForm) read() (*crutchlab.Prescription, error) {
	a := &f.answers
	if f.affected != "" && f.leg.Selected != f.affected {
		a.doubts = append(a.doubts, "The visit names the "+f.affected+" leg as the affected one.")
	}
	if typed(f.operated) == "" {
		a.refuse(errors.New("give the date of the operation, from which the weeks count"))
	}
	p := &crutchlab.Prescription{Leg: f.leg.Selected, Operated: parse(a, f.operated, parseDate).Format(time.DateOnly)}
	for i, row := range f.stages {
		week := a.number(row.until)
		switch {
		case typed(row.limit) == "" && week != 0:
			a.refuse(fmt.Errorf("stage %d has no limit; give one, or 0 for no weight", i+1))
		case week != math.Round(week):
			a.refuse(fmt.Errorf("stage %d ends in week %g; give a whole week", i+1, week))
		case typed(row.limit) != "":
			stage := crutchlab.Stage{Limit: a.number(row.limit), InKg: row.unit.Selected == inKg, UntilWeek: int(week)}
			p.Stages = append(p.Stages, stage)
		}
	}
	return p, a.verdict()
}
