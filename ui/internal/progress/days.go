package progress

import (
	"context"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"crutchlab/internal/base/words"
	"crutchlab/internal/wording"
	"crutchlab/processing/clinical"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// dailyLife stands among the tests in the page's list.
const dailyLife = "Daily life"

// homeLife is a patient's days outside the clinic. They load after the visits, which never wait for them.
type homeLife struct {
	recorded bool           // the patient has recordings of daily life
	days     []clinical.Day // nil until they are summarised
	chosen   int
	stop     func()
}

func (p *page) showsDays() bool { return p.test.Selected == dailyLife && p.home.recorded }

func (p *page) showsWeek() bool { return p.showsDays() && p.home.days != nil }

func (p *page) week() clinical.Week { return clinical.WeekTo(p.home.days, p.home.days[p.home.chosen]) }

// loadDays summarises the days out of sight, for a note beside the clinic's result.
func (p *page) loadDays() {
	lab, code := p.session.Lab, p.patient.Code
	p.home.stop = session.Go(p.session, func(ctx context.Context) ([]clinical.Day, error) {
		return lab.Days(ctx, code, nil)
	}, func(days []clinical.Day, err error) {
		if err == nil && len(days) > 0 { // a failure shows when Daily life is chosen
			p.setDays(days)
			p.draw()
		}
	})
}

func (p *page) setDays(days []clinical.Day) {
	if slices.ContainsFunc(days, func(d clinical.Day) bool { return !d.Simulated }) {
		days = slices.DeleteFunc(days, func(d clinical.Day) bool { return d.Simulated })
	}
	p.home.days, p.home.chosen = days, len(days)-1
}

// chooseDays turns to daily life, with progress and Cancel while the days are still being summarised.
func (p *page) chooseDays() {
	p.test.Display(dailyLife)
	if p.home.days != nil {
		p.chooseDay(p.home.chosen)
		return
	}
	p.home.stop()
	p.enableActions()
	lab, code := p.session.Lab, p.patient.Code
	load(p.pane, func(ctx context.Context, progress func(float64)) ([]clinical.Day, error) {
		return lab.Days(ctx, code, progress)
	}, func(days []clinical.Day) {
		if len(days) == 0 {
			p.showMessage("No day counts", "The recordings of daily life are left out, or still being recorded.")
			return
		}
		p.setDays(days)
		if p.showsDays() {
			p.chooseDay(p.home.chosen)
		} else {
			p.draw()
		}
	})
}

// backToVisits is the way out of a message about the days. It is nil unless there are visits to go to.
func (p *page) backToVisits() fyne.CanvasObject {
	if !p.showsDays() || len(p.rows) == 0 {
		return nil
	}
	return look.NewButton("Back to the visits", theme.NavigateBackIcon(), p.chooseLatest)
}

var dayColumns = []struct{ title, key string }{
	{"Recorded", "recorded_h"},
	{"Walking", "walking_min"},
	{"Distance", "distance_m"},
	{"Bouts", "bouts"},
	{"Usual speed", "usual_speed_m_s"},
	{"Best speed", "best_speed_m_s"},
	{"Stairs up", "stairs_up_cycles"},
	{"Peak crutch load", loadKey},
}

func (p *page) chooseDay(i int) {
	days := p.home.days
	if days == nil { // the table before is still on show for a moment
		return
	}
	p.home.chosen = i
	if p.tabled != dailyLife {
		p.tabled = dailyLife
		p.indicator.list(clinical.Day{}.Figures())
		columns := []gridColumn{{title: "Day", width: 124}}
		for _, c := range dayColumns {
			columns = append(columns, gridColumn{title: c.title, number: true})
		}
		columns[len(columns)-1].width = loadWidth
		p.setTable(columns, len(days), func(row int) []gridCell { return dayCells(days[len(days)-1-row]) },
			"* 12 h or less recorded between 07:00 and 22:00 · Walking without the crutch is not seen")
	}
	p.enableActions()
	p.draw()
	p.visits.highlight(len(days) - 1 - i)
}

func dayCells(d clinical.Day) []gridCell {
	name := d.Date.Format("Mon " + dayLayout)
	if !d.Whole() {
		name += "*"
	}
	cells, figures := []gridCell{{text: name}}, d.Figures()
	for _, c := range dayColumns {
		cell := gridCell{text: look.Unknown, strong: c.key == "walking_min"}
		if i := figures.Get(c.key); i.Value.Known() {
			cell.text = words.WithUnit(i.Text(), i.Unit)
		}
		cells = append(cells, cell)
	}
	return cells
}

// chartedDays are those of the four weeks up to the chosen day's.
func (p *page) chartedDays() []clinical.Day {
	const daysBefore, daysAfter = 27, 6
	chosen := p.home.days[p.home.chosen].Date
	return slices.DeleteFunc(slices.Clone(p.home.days), func(d clinical.Day) bool {
		after := clinical.DaysBetween(chosen, d.Date)
		return after < -daysBefore || after > daysAfter
	})
}

// chooseDayAt takes the day whose bar is at a place on the chart.
func (p *page) chooseDayAt(x float64) {
	if !p.showsWeek() {
		return
	}
	first := p.chartedDays()[0].Date
	for i, d := range p.home.days {
		if away := float64(clinical.DaysBetween(first, d.Date)+1) - x; away > -0.5 && away <= 0.5 {
			p.chooseDay(i)
			return
		}
	}
}

func (p *page) drawDays() {
	week, day, key := p.week(), p.home.days[p.home.chosen], p.indicator.key()
	shown, basis := week.Figures().Get(key), "The week of "+wording.Dates(week)
	if !shown.Value.Known() {
		shown, basis = day.Figures().Get(key), day.Date.Format(dayLayout)+" alone"
	}
	if day.Simulated {
		basis = words.Dotted(basis, "simulated: no person walked")
	}
	p.mean.Caption.SetText(shown.Label)
	p.mean.SetIn(shown.Value.Rounded(shown.Decimals), shown.Decimals, shown.Unit)
	p.sentence.SetText(week.Sentence())
	p.basis.SetText(basis)
	p.chart.Name, p.chart.Empty = figureName(p.patient.Code, "daily life", day.Simulated), "No day has this figure."
	p.chart.SetFigure(figure.DaysBeside(p.chartedDays(), key, p.history, week))
	p.notes.Objects = notesOf(p.history.Findings(week))
	for _, w := range week.Warnings() {
		p.notes.Objects = append(p.notes.Objects, caution(w.Message))
	}
	p.notes.Objects = append(p.notes.Objects, hint(shown.Label+": "+shown.Explanation))
}

// homeNote says what the patient did in the recorded week nearest to a visit, if one lies within a quarter of a year.
func (p *page) homeNote(visit clinical.VisitResult) []fyne.CanvasObject {
	if week, found := clinical.WeekNear(p.home.days, visit); found {
		return notesOf([]clinical.Finding{{Label: "In daily life, " + wording.Dates(week), Text: week.Sentence()}})
	}
	return nil
}

func (p *page) lastDay() string { return p.week().Last.Format(time.DateOnly) }
