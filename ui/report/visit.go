package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"crutchlab"
	"crutchlab/processing"
	"crutchlab/ui/internal/figure"
)

const dayLayout = "2 January 2006"

// print puts the results and their caveats first, and the signals last if they fit the two pages.
func (v visit) print(p *page) {
	firstPage := p.doc.Pages()
	if v.Simulated {
		p.notice("SIMULATED. No person walked: these figures come from the simulator or a replayed file.")
	}
	if len(v.Trials) == 0 {
		p.notice("No trial counts towards the results. The table of trials says why.")
	}
	v.printPatient(p)
	v.printHeadline(p)
	v.printIndicators(p)
	v.printWarnings(p)
	v.printCurves(p)
	v.printTrials(p)
	v.printProgress(p)
	v.printMethod(p)
	const signalsHeight = 170
	if w := v.shown(); p.doc.Pages() == firstPage || p.room() > signalsHeight+30 {
		p.heading("The whole walk: " + w.name())
		p.figures(signalsHeight, figure.Signals(w.Recording, w.Analysis))
	}
}

func (v visit) title() string {
	switch protocol, _ := crutchlab.FindProtocol(v.Test.Protocol); {
	case strings.HasPrefix(protocol.ID, "10mwt"):
		return "10-metre walk test"
	case protocol.DurationS > 0 || protocol.TimedM > 0:
		return protocol.Name
	case v.TimeS.Known():
		return "Timed walk"
	}
	return "Crutch walk report"
}

func (v visit) date() string {
	if v.Date.IsZero() {
		return "Date not recorded"
	}
	return v.Date.Format(dayLayout + ", 15:04")
}

// subject names whom the report is about.
func (v visit) subject() string {
	subject := join(" · ", v.history.Patient.Code, v.history.Patient.Name)
	if subject == "" {
		subject = v.walks[0].name()
	}
	if v.Simulated {
		return "SIMULATED · " + subject
	}
	return subject
}

func (v visit) printPatient(p *page) {
	patient := v.history.Patient
	edss := ""
	if v.Visit.EDSS != nil {
		edss = fmt.Sprintf("EDSS %.1f", *v.Visit.EDSS)
	}
	var weights []string // one, unless the trials disagree
	for _, w := range v.walks {
		if kg := w.Analysis.WeightKg; kg.Known() && !slices.Contains(weights, kg.Text(1)+" kg") {
			weights = append(weights, kg.Text(1)+" kg")
		}
	}
	p.facts(3,
		fact{"Patient", join(" · ", patient.Name, patient.Code)},
		fact{"Details", join(", ", given("born %g", float64(patient.BirthYear)), patient.Sex, given("%g cm", patient.HeightCm))},
		fact{"Condition", join(", ", string(patient.Condition), edss)},
		fact{"Test", processing.TestName(v.Test)},
		fact{"Weight", cmp.Or(strings.Join(weights, ", "), "Not given")},
		fact{"Aid", join(", ", v.Visit.Aid, v.Visit.Side, given("%g in use", float64(v.Visit.Crutches)))},
	)
}

// printWarnings says each once, naming the trials unless it is true of all.
func (v visit) printWarnings(p *page) {
	const most = 8
	var messages []string
	names := map[string][]string{}
	for _, w := range v.walks {
		for _, warning := range w.Analysis.Warnings {
			if v.leftOut(w) != "" && len(v.Trials) > 0 {
				continue
			}
			if names[warning.Message] == nil {
				messages = append(messages, warning.Message)
			}
			names[warning.Message] = append(names[warning.Message], w.name())
		}
	}
	if _, compared := v.history.Previous(); compared && slices.ContainsFunc(v.walks, Walk.adjusted) {
		messages = slices.Insert(messages, 0, "This visit was analysed with another method, parameters or section than the earlier ones, so a change may come from that.")
	}
	p.heading("Warnings")
	for _, message := range messages[:min(len(messages), most)] {
		if about := slices.Compact(names[message]); len(about) > 0 && len(about) < len(v.Trials) {
			message = strings.Join(about, ", ") + ": " + message
		}
		p.bullet(message)
	}
	if len(messages) > most {
		p.bullet(strconv.Itoa(len(messages)-most) + " more are shown in Review.")
	}
	p.heading("")
}

func (v visit) printCurves(p *page) {
	w := v.shown()
	curves := figure.CycleCurves(w.Analysis)
	var apart []figure.Figure
	for _, panel := range curves.Panels {
		apart = append(apart, figure.Figure{X: curves.X, Panels: []figure.Panel{panel}})
	}
	p.heading("Crutch load and pitch over the cycle: " + w.name())
	height := 135.0
	if room := p.room() - 30; room > 100 { // a little smaller is better than a gap at the foot of the page
		height = min(height, room)
	}
	p.figures(height, apart...)
}

func (v visit) printTrials(p *page) {
	const most = 10
	var rows [][]string
	for _, w := range v.walks[:min(len(v.walks), most)] {
		a, note := w.Analysis, w.Analysis.Timing.Source.Label()
		if section := sectionOf(a); section != "" {
			note = section + "; " + note
		}
		if reason := v.leftOut(w); reason != "" {
			note = "Left out: " + reason
		}
		rows = append(rows, []string{
			w.name(), (a.Timing.EndS - a.Timing.StartS).Text(2), a.Indicators.Get("speed_m_s").Text(),
			a.Indicators.Get("cycles").Text(), a.DistanceM.Text(1), "", note,
		})
	}
	p.heading("Trials")
	p.table([]tableColumn{
		{title: "Trial", weight: 2}, {title: "Time (s)", weight: 1.1, numeric: true}, {title: "Speed (m/s)", weight: 1.4, numeric: true},
		{title: "Cycles", weight: 1, numeric: true}, {title: "Walked (m)", weight: 1.4, numeric: true}, {weight: 0.3}, {title: "Timing", weight: 5},
	}, rows)
	if len(v.walks) > most {
		p.paragraph(smallText, fmt.Sprintf("The first %d of %d trials are listed.", most, len(v.walks)))
	}
	if len(v.Trials) > 1 {
		p.paragraph(smallText, fmt.Sprintf("The results are means of %d trials. Over a set distance, speed is that distance over the mean time.", len(v.Trials)))
	}
}

func (v visit) printProgress(p *page) {
	key := "speed_m_s"
	if v.Indicators.Get("test_distance_m").Value.Known() {
		key = "test_distance_m"
	}
	p.heading("Progress")
	if _, compared := v.history.Previous(); !compared {
		p.paragraph(bodyText, "There is no earlier visit with the same test, pace and aid to compare with.")
		return
	}
	progress := v.history.Progress(key)
	p.figures(130, figure.Progress(progress), figure.Progress(v.history.Progress("peak_load_pbw")))
	printFindings(p, progress.Findings)
}

// join joins the parts that are not empty.
func join(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}

// given formats a number that is 0 when it was not given.
func given(format string, value float64) string {
	if value == 0 {
		return ""
	}
	return fmt.Sprintf(format, value)
}
