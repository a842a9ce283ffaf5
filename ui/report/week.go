package report

import (
	"context"
	"fmt"
	"slices"

	"crutchlab/internal/app"
	"crutchlab/internal/base/words"
	"crutchlab/internal/wording"
	"crutchlab/processing/clinical"
	"crutchlab/storage"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/pdfdoc"
)

// WriteWeek prints, on one page, the week of a patient's daily life that ends on a recorded day, such as
// "2026-12-21", or on the latest if that is empty. Progress, which may be nil, is told the fraction done.
func WriteWeek(
	ctx context.Context, path string, paper Paper, library *storage.Library, patient, lastDay string,
	progress func(fraction float64),
) error {
	r, err := app.New(library).Week(ctx, patient, lastDay, progress)
	if err != nil {
		return err
	}
	const title = "A week of daily life"
	week, person := r.Week, r.History.Patient
	p := blankPage(paper, title)
	p.letterhead(r.Clinic)
	p.masthead(title, wording.Dates(week))
	subject := words.Dotted(person.Code, person.Name, words.Labelled("born ", person.Born()))
	if week.Days[0].Simulated {
		p.notice(simulatedNotice)
		subject = "SIMULATED · " + subject
	}
	p.identity(person)
	p.lead("Walking with the crutch", week.Sentence())
	var caveat string
	for _, f := range r.History.Findings(week) {
		p.finding(f)
		caveat = words.Join(" ", caveat, f.Source)
	}
	p.heading("When")
	p.timelines(week.Days)
	p.heading("Day by day")
	p.weekTable(week)
	notes := words.Join(" ", weekMethod(week), caveat)
	const leastHeight, mostHeight, roomForOneMore = 70.0, 150.0, 170
	for i, w := range week.Warnings() {
		if i >= frontCautions-1 && p.room()-p.heightOf(smallText, notes) < roomForOneMore {
			notes += " More cautions are shown in Patients."
			break
		}
		p.bullet(w.Message)
	}
	if room := p.room() - p.heightOf(smallText, notes) - 12; room >= leastHeight {
		p.y += 4
		p.figures(min(room, mostHeight), figure.Days(week.Days, "walking_min"),
			figure.DaysBeside(week.Days, "usual_speed_m_s", r.History, week))
	}
	p.paragraph(smallText, notes)
	return p.save(path, subject)
}

func weekMethod(week clinical.Week) string {
	text := "Walking without the crutch is not seen. * A day with 12 h or less recorded between 07:00 and 22:00 " +
		"is not in the means. Speeds are those of level bouts over 10 s: their mean, and their 90th percentile."
	for _, d := range week.Days {
		if rule := d.BoutRule; rule.LeastCycles > 0 {
			return text + fmt.Sprintf(" A bout has at least %s of up to %g s each, and ends at a pause of %g s.",
				words.Count(rule.LeastCycles, "cycle"), rule.LongestCycleS, rule.BreakS)
		}
	}
	return text
}

func dayName(d clinical.Day) string {
	if d.Whole() {
		return d.Date.Format("Mon 2 Jan")
	}
	return d.Date.Format("Mon 2 Jan") + "*"
}

// slotS is the time that one bar of a timeline stands for. A bout is too short to be drawn to scale.
const slotS = 600.0

// walkingShares gives the share of each slot of a day that lies in its bouts.
func walkingShares(d clinical.Day) (shares [24 * 3600 / int(slotS)]float64) {
	for _, b := range d.Bouts {
		for i := int(b.StartS / slotS); i < len(shares) && float64(i)*slotS < b.EndS; i++ {
			shares[i] += (min(b.EndS, float64(i+1)*slotS) - max(b.StartS, float64(i)*slotS)) / slotS
		}
	}
	return shares
}

// timelines draws each day from midnight to midnight: what was recorded, and in it the walking.
func (p *page) timelines(days []clinical.Day) {
	const rowHeight, labelWidth, hours = 11.0, 56.0, 24
	const barHeight, leastHeight = 8.0, 0.4
	width := p.width - labelWidth - 10
	at := func(seconds float64) float64 { return margin + labelWidth + width*min(seconds/3600/hours, 1) }
	for _, d := range days {
		top := p.take(rowHeight)
		p.doc.Text(margin, top+7.5, smallText, dayName(d))
		p.doc.Fill(pdfdoc.Box{X: at(0), Y: top + 4.8, W: width, H: 0.4}, rule)
		for _, span := range d.Recorded {
			from, to := at(span.StartS), at(span.EndS)
			p.doc.Fill(pdfdoc.Box{X: from, Y: top + 1, W: to - from, H: barHeight}, rule)
		}
		for i, share := range walkingShares(d) {
			if share > 0 {
				height, fromS := max(barHeight*share, leastHeight), float64(i)*slotS
				box := pdfdoc.Box{X: at(fromS), Y: top + 1 + barHeight - height, W: at(slotS) - at(0), H: height}
				p.doc.Fill(box, accent)
			}
		}
	}
	top := p.take(2 * rowHeight)
	for hour := 0; hour <= hours; hour += 3 {
		label := fmt.Sprintf("%02d:00", hour)
		p.doc.Text(at(float64(hour)*3600)-p.doc.TextWidth(smallText, label)/2, top+8, smallText, label)
	}
	p.doc.Text(at(0), top+19, smallText,
		"Grey is recorded time. A bar is the share of 10 minutes spent walking with the crutch.")
}

// weekTable has a column for each day and one for the means, and a row for each figure that some day has.
func (p *page) weekTable(week clinical.Week) {
	columns := []tableColumn{{weight: 3.1}}
	for _, d := range week.Days {
		name := d.Date.Format("Mon 2")
		if !d.Whole() {
			name += "*"
		}
		columns = append(columns, tableColumn{title: name, weight: 0.85, numeric: true})
	}
	columns = append(columns, tableColumn{title: "Mean", weight: 0.85, numeric: true, strong: true})
	var rows [][]string
	for _, mean := range week.Figures() {
		label := mean.Label
		if mean.Unit != "" {
			label += " (" + mean.Unit + ")"
		}
		row := []string{label}
		for _, d := range week.Days {
			row = append(row, d.Figures().Get(mean.Key).Text())
		}
		has := func(d clinical.Day) bool { return d.Figures().Get(mean.Key).Value.Known() }
		if slices.ContainsFunc(week.Days, has) {
			rows = append(rows, append(row, mean.Text()))
		}
	}
	p.table(columns, rows)
}
