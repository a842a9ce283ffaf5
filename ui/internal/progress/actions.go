package progress

import (
	"cmp"
	"context"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/internal/wording"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/patients"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/internal/settings"
)

// actions returns the buttons beside the patient's name.
func (p *page) actions() fyne.CanvasObject {
	s := p.session
	record := look.Primary("Record", theme.RadioButtonCheckedIcon(), func() { s.RecordPatient(p.patient.Code) })
	p.report = look.NewButton("Report", theme.DocumentPrintIcon(), func() {
		if p.showsDays() {
			ReportWeek(s, p.patient.Code, p.lastDay())
		} else {
			ReportVisit(s, p.trial().ID)
		}
	})
	p.copy = look.NewButton("Copy summary", theme.ContentCopyIcon(), func() {
		if p.showsDays() {
			copyText(s, wording.WeekSummary(p.history, p.week()))
		} else {
			CopySummary(s, p.trial().ID)
		}
	})
	p.more = look.NewButton("More", theme.MoreVerticalIcon(), func() {
		below := fyne.NewPos(0, p.more.Size().Height)
		widget.ShowPopUpMenuAtRelativePosition(p.menu(), s.Window.Canvas(), below, p.more)
	})
	return look.Row(record, p.report, p.copy, p.more)
}

func (p *page) enableActions() {
	ready := p.trial().ID != 0 || p.showsWeek()
	look.SetEnabled(p.report, ready)
	look.SetEnabled(p.copy, ready)
}

// menu lists the less usual things that can be done with the chosen visit, and with the patient.
func (p *page) menu() *fyne.Menu {
	s, code, trial, item := p.session, p.patient.Code, p.trial(), fyne.NewMenuItem
	ofVisit := []*fyne.MenuItem{
		item("Open the trials in Review", func() { s.ReviewTrial(trial.ID) }),
		item("Overlay two trials…", func() { showOverlay(s, p.history, p.result) }),
		item("Edit the visit and its notes…", func() { p.editVisit(trial.ID) }),
		item("Report with signals…", func() { reportVisit(s, trial.ID, true) }),
		item("Export the visit as FHIR…", func() { exportFHIR(s, trial) }),
	}
	for _, one := range ofVisit {
		one.Disabled = trial.ID == 0
	}
	if p.showsWeek() {
		day := p.home.days[p.home.chosen]
		ofVisit = []*fyne.MenuItem{
			item("Open the day in Review", func() { s.ReviewTrial(day.TrialIDs[0]) }),
			item("Export the days as a table…", func() { exportDays(s, code) }),
		}
	}
	return fyne.NewMenu("", append(ofVisit,
		fyne.NewMenuItemSeparator(),
		item("Type in results…", p.enterResult),
		item("Weight-bearing prescription…", p.prescribe),
		item("Edit the patient…", func() { patients.EditPatient(s, code, nil) }),
		item("Hand over…", func() { patients.Pack(s, code) }),
		item("Erase the patient…", func() {
			s.DismissSuccess() // it may name the patient
			settings.Erase(s, code)
		}),
	)...)
}

func (p *page) prescribe() {
	leg := ""
	for _, v := range p.history.Visits {
		leg = cmp.Or(v.Details.AffectedLeg, leg)
	}
	patients.EditPrescription(p.session, p.patient.Code, leg, nil)
}

func (p *page) enterResult() { patients.EnterResult(p.session, p.patient.Code, nil) }

// editVisit reads the trial again, since the page's copy may count the crutches otherwise than the form did.
func (p *page) editVisit(id int64) {
	s, library := p.session, p.session.Library
	read := func(context.Context) (crutchlab.Trial, error) { return library.Trial(id) }
	session.Read(s, read, func(t crutchlab.Trial) { patients.EditDay(s, t, s.OfferUndo("The visit was corrected.")) })
}
