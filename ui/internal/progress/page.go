package progress

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/processing/clinical"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// rowsInSight is how many visits the table shows without scrolling, which leaves the chart the most room.
const rowsInSight = 3

// page is one patient: who they are, one result with its course, and the table of their visits.
type page struct {
	*pane
	whole, body fyne.CanvasObject

	name, details, plan *look.Text
	report, copy, more  *look.Button
	test                *look.Select
	indicator           *indicatorChoice
	mean                *look.Number
	sentence            *widget.Label
	basis, legend       *look.Text
	visits              *grid
	tableRoom           *fyne.Container

	patient crutchlab.Patient
	history clinical.History
	rows    []visitRow
	row     int                  // the chosen one
	result  clinical.VisitResult // the chosen test of that row
	tabled  string               // the test that the table was last written for
	home    homeLife
	theme   int
}

func newPage(s *session.Session) *page {
	p := &page{
		pane: newPane(s), name: look.Title(""), details: look.Caption(""), plan: look.Caption(""),
		mean: look.NewNumber("", ""), sentence: look.Paragraph(""), basis: look.Caption(""), legend: look.Caption(""),
		tableRoom: container.NewStack(),
	}
	for _, line := range []*look.Text{p.name, p.details, p.plan, p.basis, p.legend} {
		line.Shrink = true
	}
	p.sentence.SizeName = theme.SizeNameSubHeadingText
	p.test, p.indicator = look.NewSelect(nil, p.chooseTest), newIndicatorChoice(p.draw)
	p.visits = newGrid(p.chooseRow)

	p.chart.OnTap = func(x float64, _ int) {
		if p.showsDays() {
			p.chooseDayAt(x)
		} else {
			p.chooseNear(x)
		}
	}
	p.home.stop, p.wayOut = func() {}, p.backToVisits

	beside := container.NewVBox(look.Inset(4, 16, tight(0, look.Flush(p.sentence), p.basis)))
	choices := look.Inset(0, look.Gap, tight(6, p.test, p.indicator.Select))
	course := look.Card("", look.Across(nil,
		look.Split(look.Across(container.NewVBox(p.mean), beside, nil), p.chart, nil),
		look.Inset(0, -6, look.Split(choices, p.side, nil))))
	table := look.Card("", look.Inset(-6, -4, tight(2, p.tableRoom, look.Inset(0, 8, p.legend))))
	p.body = look.Split(nil, course, table)
	header := look.Across(nil, tight(0, p.name, p.details, p.plan), container.NewVBox(p.actions()))
	p.whole = look.Split(header, p.content, nil)
	return p
}

// stop gives up whatever is being worked out.
func (p *page) stop() {
	p.cancel()
	p.home.stop()
}

// forget drops all that the page holds of a patient, who may have been erased.
func (p *page) forget() {
	p.stop()
	p.home = homeLife{stop: p.home.stop}
	p.test.Display("")
	p.patient, p.history, p.rows, p.result = crutchlab.Patient{}, clinical.History{}, nil, clinical.VisitResult{}
	p.indicator.Display("")
	p.enableActions()
	p.show(container.NewStack())
}

// open shows a patient at once, and their visits when they are analysed.
func (p *page) open(patient crutchlab.Patient) {
	if patient.Code != p.patient.Code {
		p.forget() // never another patient's figures under this one's name
	}
	p.patient = patient
	p.name.SetText(words.Dotted(patient.Code, patient.Name))
	p.details.SetText(describePatient(patient))
	p.plan.SetText(describePrescription(patient.Prescription, time.Now()))
	look.SetVisible(p.plan, patient.Prescription != nil)
	type loaded struct {
		history clinical.History
		hasDays bool
	}
	lab := p.session.Lab
	p.stop()
	load(p.pane, func(ctx context.Context, progress func(float64)) (l loaded, err error) {
		if l.history, err = lab.History(ctx, patient.Code, progress); err == nil {
			l.hasDays, err = lab.HasDays(patient.Code)
		}
		return l, err
	}, func(l loaded) {
		p.home = homeLife{recorded: l.hasDays, stop: p.home.stop}
		p.setHistory(l.history)
		if l.hasDays && !p.showsDays() {
			p.loadDays()
		}
	})
}

func describePatient(p crutchlab.Patient) string {
	born := p.Born()
	if born != "" {
		born = "born " + born
	}
	details := words.Dotted(string(p.Condition), born, p.Sex, p.Identifier, p.Notes)
	return cmp.Or(words.Capital(details), "No details yet: see More, Edit the patient")
}

func describePrescription(p *crutchlab.Prescription, today time.Time) string {
	if stage, inForce := p.StageOn(today); inForce {
		return fmt.Sprintf("Prescribed for the %s leg, now in week %d: %s", p.Leg, p.WeekOn(today), stage)
	}
	return "Prescription, not in force today: " + p.String()
}

// setHistory stays on the chosen test after a correction, and turns to the latest visit after a new trial.
func (p *page) setHistory(h clinical.History) {
	chosen, trials := p.trial().ID, countTrials(p.history)
	p.history, p.rows, p.tabled = h, visitRows(h), ""
	p.test.Options = nil
	for _, test := range inTableOrder(distinctTests(p.rows)) {
		p.test.Options = append(p.test.Options, clinical.Title(test.Test))
	}
	if p.home.recorded {
		p.test.Options = append(p.test.Options, dailyLife)
	}
	visit, found := h.VisitOf(chosen)
	unchanged := countTrials(h) <= trials
	p.result, p.row = clinical.VisitResult{}, 0
	switch {
	case p.showsDays() && unchanged || p.home.recorded && len(p.rows) == 0:
		p.chooseDays()
	case len(p.rows) == 0:
		p.enableActions()
		p.showMessage("No visits yet", "Record a walk, or type in results from paper to begin the chart.",
			look.NewButton("Type in results…", theme.DocumentCreateIcon(), p.enterResult))
	case found && unchanged:
		test, _ := visit.TestOf(chosen)
		p.chooseResult(test)
	default:
		p.chooseLatest()
	}
}

// setTable replaces the table under the chart.
func (p *page) setTable(columns []gridColumn, rows int, cells func(row int) []gridCell, legend string) {
	height := float32(min(rows, rowsInSight)+1)*(rowHeight+theme.Padding()) + 2
	if rows > rowsInSight {
		height += rowHeight / 2 // half a row shows that there are more
	}
	p.visits.set(columns, rows, cells)
	p.tableRoom.Objects = []fyne.CanvasObject{look.AtLeast(fyne.NewSize(0, height), p.visits.content)}
	p.legend.SetText(legend)
}

func countTrials(h clinical.History) (n int) {
	for _, v := range h.Visits {
		for _, test := range v.Tests {
			n += len(test.Results)
		}
	}
	return n
}

// chooseLatest takes the main test of the latest visit, a real one if there is any.
func (p *page) chooseLatest() {
	latest := p.history.Visits[len(p.history.Visits)-1]
	for _, v := range p.history.Visits {
		if !v.Simulated {
			latest = v
		}
	}
	p.chooseResult(latest.Main())
}

func (p *page) chooseRow(i int) {
	if p.showsDays() {
		p.chooseDay(len(p.home.days) - 1 - i)
		return
	}
	test, done := p.rows[i].titled(p.test.Selected)
	if !done {
		test = p.rows[i].Main()
	}
	p.choose(i, test)
}

// chooseTest stays at the chosen visit if it had the test, and else goes to the latest that did.
func (p *page) chooseTest(title string) {
	if p.showsDays() {
		p.chooseDays()
		return
	}
	if test, done := p.rows[p.row].titled(title); done {
		p.choose(p.row, test)
		return
	}
	for i, row := range p.rows {
		if test, done := row.titled(title); done {
			p.choose(i, test)
			return
		}
	}
}

// chooseNear takes the visit that lies nearest to a place on the chart, in days from its first.
func (p *page) chooseNear(days float64) {
	course := p.history.Progress(p.result, p.indicator.key())
	charted := slices.Concat(course.Visits, course.Later)
	if len(charted) == 0 {
		return
	}
	away := func(v clinical.VisitResult) float64 {
		return math.Abs(float64(clinical.DaysBetween(charted[0].Date, v.Date)) - days)
	}
	p.chooseResult(slices.MinFunc(charted, func(a, b clinical.VisitResult) int {
		return cmp.Compare(away(a), away(b))
	}))
}

func (p *page) chooseResult(test clinical.VisitResult) {
	p.choose(slices.IndexFunc(p.rows, func(row visitRow) bool {
		_, found := row.TestOf(test.Results[0].Trial.ID)
		return found
	}), test)
}

func (p *page) choose(row int, test clinical.VisitResult) {
	p.row, p.result = row, test
	p.test.Display(clinical.Title(test.Test))
	p.indicator.offer(p.history, test)
	if p.tabled != p.test.Selected { // otherwise the table keeps its place
		p.tabled = p.test.Selected
		table := newVisitTable(p.history, p.rows, p.tabled)
		p.setTable(table.columns(), len(p.rows), table.cells, table.legend())
	}
	p.enableActions()
	p.draw()
	p.visits.highlight(row)
}

func (p *page) draw() {
	switch {
	case p.showsWeek():
		p.drawDays()
	case p.showsDays():
		return // drawn once they are summarised
	default:
		p.drawResult()
	}
	p.show(p.body)
	p.session.CatchUpTheme(&p.theme)
}

func (p *page) drawResult() {
	course := p.history.Progress(p.result, p.indicator.key())
	showMean(p.mean, p.result, course.Indicator)
	p.sentence.SetText(p.describe(course))
	p.basis.SetText(describeBasis(p.result))
	p.notes.Objects = p.drawCourse(p.history, p.result, course, p.homeNote(p.result)...)
}

// describe goes on from the large figure.
func (p *page) describe(course clinical.Progress) string {
	switch {
	case course.Previous != nil:
		return words.Capital(course.Comparison())
	case course.Indicator.Value.Known():
		return "There is no earlier result to compare with."
	case course.Indicator.Key == p.result.Outcome().Key:
		return p.history.Sentence(p.result)
	}
	return "No figure at this visit. " + cmp.Or(course.Indicator.Why, "Not measured") + "."
}

// trial is one of the chosen test's, by which the visit is known. It is zero while there is none.
func (p *page) trial() crutchlab.Trial {
	switch {
	case p.showsDays():
	case len(p.result.Trials) > 0:
		return p.result.Trials[0]
	case len(p.result.LeftOut) > 0:
		return p.result.LeftOut[0]
	}
	return crutchlab.Trial{}
}
