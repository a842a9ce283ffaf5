package report

import (
	"fmt"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/internal/base/words"
	"crutchlab/internal/wording"
	"crutchlab/processing/clinical"
	"crutchlab/processing/gait"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/pdfdoc"
)

const (
	dayLayout      = "2 January 2006"
	shortDayLayout = "2 Jan 2006"
	loadKey        = "peak_load_pbw"
	inTargetKey    = "in_target_percent"

	simulatedNotice = "SIMULATED. No person walked: these figures come from the simulator or a replayed file."

	signatureHeight = 48
	frontCautions   = 3 // the rest are on the next page
)

// printFront prints the page that stands alone: who, what was found, how it has changed, and who signs for it.
func (d document) printFront(p *page) {
	p.letterhead(d.Clinic)
	p.masthead(d.title(), d.date())
	if d.Visit.Simulated {
		p.notice(simulatedNotice)
	}
	if d.Omitted > 0 {
		p.notice(fmt.Sprintf("This is part of a visit: it leaves aside %s.", words.Count(d.Omitted, "other trial")))
	}
	d.printPatient(p)
	tests := d.tests()
	tests[0].printLead(p)
	p.heading("Tests")
	for i, test := range tests {
		test.printResult(p, i > 0)
	}
	d.printCautions(p)
	notes := d.Visit.Details.Notes
	following := p.heightOf(bodyText, notes) + signatureHeight
	tests[0].printPractice(p, following)
	tests[0].printProgress(p, following)
	p.heading("Notes")
	for line := range strings.Lines(notes) {
		p.paragraph(bodyText, line)
	}
	p.heading("")
	if d.Walks[0].Stored() {
		p.signature(d.Visit.Details.Examiner)
	}
}

func (d document) title() string {
	main := d.Visit.Main()
	_, protocol := main.Test.Completed()
	switch {
	case slices.ContainsFunc(d.Visit.Tests, func(t clinical.VisitResult) bool {
		return t.Test.Protocol != protocol.ID || clinical.Training(t.Test) != clinical.Training(main.Test)
	}):
		return "Walking assessment"
	case clinical.Training(main.Test):
		return clinical.Title(main.Test)
	case strings.HasPrefix(protocol.ID, "10mwt"):
		return "10-metre walk test"
	case protocol.ID != "" && protocol.ID != crutchlab.OwnProtocol:
		return protocol.Name
	}
	return "Walking assessment"
}

func (d document) date() string {
	if d.Visit.Date.IsZero() {
		return "Date not recorded"
	}
	return d.Visit.Date.Format(dayLayout)
}

func (d document) printPatient(p *page) {
	patient, details := d.History.Patient, d.Visit.Details
	var weights []string // one, unless the trials disagree
	for _, w := range d.Walks {
		if a := w.Analysis; a != nil && a.WeightKg > 0 {
			weights = append(weights, wording.Weight(float64(a.WeightKg)))
		}
	}
	weights = slices.Compact(slices.Sorted(slices.Values(weights)))
	if len(weights) > 0 {
		details.WeightKg = 0 // it is the one that the loads were divided by
	}
	today := slices.Concat([]string{strings.Join(weights, " and ")}, wording.Circumstances(details))
	p.identity(patient)
	p.facts(1, fact{"On the day", words.Capital(words.Dotted(today...))})
	if plan := patient.Prescription; plan != nil {
		now := ""
		if stage, inForce := plan.StageOn(d.Visit.Date); inForce {
			stage.UntilWeek = 0
			now = fmt.Sprintf(" This visit is in week %d: %s.", plan.WeekOn(d.Visit.Date), stage)
		}
		p.facts(1, fact{"Weight-bearing prescription", words.Capital(plan.String()) + "." + now})
	}
}

// printLead states the visit's main result. Training leads with its target and how well it was kept.
func (v visit) printLead(p *page) {
	sentence := v.document.History.Sentence(v.VisitResult)
	if a := v.shown().Analysis; a.Body != nil && len(a.Cycles) == 0 && v.Test.Protocol == "" {
		sentence = "Measured by body-worn units, whose results follow on the next pages."
	}
	if !clinical.Training(v.Test) {
		p.lead(clinical.Title(v.Test), sentence)
		return
	}
	p.lead("Target: "+v.Targets(), sentence)
	tiles := v.complianceTiles()
	for _, key := range []string{"standing_in_target_percent", "leg_load_pbw", "combined_peak_load_pbw", loadKey} {
		i := v.Indicators.Get(key)
		switch kg := i.Value * crutchlab.Value(v.Visit.WeightKg) / 100; {
		case key == "leg_load_pbw" && kg > 0: // to be read against a prescription
			tiles = append(tiles, tile{i.Label, kg.Text(0), "kg", i.Text() + "% of body weight"})
		case i.Value.Known():
			tiles = append(tiles, tile{label: i.Label, value: i.Text(), unit: i.Unit})
		}
	}
	const mostTiles = 4
	if len(tiles) > 0 {
		p.tiles(tiles[:min(len(tiles), mostTiles)]...)
	}
}

// complianceTiles gives each crutch with a target of its own a tile, since one share could hide a side that missed.
func (v visit) complianceTiles() (tiles []tile) {
	add := func(label string, list gait.Indicators) {
		if in := list.Get(inTargetKey); in.Value.Known() {
			under, over := list.Get("under_target_percent"), list.Get("over_target_percent")
			tiles = append(tiles, tile{label, in.Text(), in.Unit, under.Text() + "% under, " + over.Text() + "% over"})
		}
	}
	if !v.sidesHave(inTargetKey) {
		add(v.Indicators.Get(inTargetKey).Label, v.Indicators)
		return tiles
	}
	for _, site := range v.sites() {
		add(words.Capital(site)+" crutch in target", v.Sides[site])
	}
	return tiles
}

// printPractice shows a training's load step by step, if the page has room for that and the progress chart.
func (v visit) printPractice(p *page, following float64) {
	const height, progressHeight = 115, 190
	if !clinical.Training(v.Test) || p.room()-following < height+headingHeight+progressHeight {
		return
	}
	w := v.shown()
	load := figure.LoadPanel(w.Recording, w.Analysis)
	p.heading("Crutch load in practice: " + w.name())
	if len(load.Traces) > 0 {
		p.figures(height, figure.Figure{X: figure.Axis{Label: "Time (s)"}, Panels: []figure.Panel{load}})
	}
	p.heading("")
}

// printResult prints one test: its result, its trials, and what is published of such a result.
func (v visit) printResult(p *page, withChange bool) {
	h := v.document.History
	outcome := v.Outcome()
	var lines []resultLine
	add := func(style pdfdoc.Style, text string) {
		if text != "" {
			lines = append(lines, resultLine{style, text})
		}
	}
	add(bodyText, words.Dotted(v.trialsLine(), v.loadLine()))
	if target := v.Targets(); target != "" && (withChange || !clinical.Training(v.Test)) {
		add(bodyText, "Target: "+target+". Cycles in target: "+v.Text(inTargetKey)+".")
	}
	if withChange && !outcome.Value.Known() {
		add(bodyText, h.Sentence(v.VisitResult))
	} else if withChange {
		add(bodyText, words.Capital(h.Progress(v.VisitResult, outcome.Key).Comparison()))
	}
	add(bodyText, strings.Join(wording.Remarks(v.VisitResult), " "))
	for _, f := range clinical.Interpret(h.Patient, v.VisitResult) {
		if f.Label == gait.Catalogue().Get("distance_walked_index_percent").Label { // it is the reason for the test
			add(bodyText, f.Label+": "+f.Text+".")
			add(smallText, f.Source+".")
		} else {
			add(smallText, f.Label+": "+f.Text+". "+f.Source+".")
		}
	}
	add(smallText, wording.LegCaveat(v.VisitResult))
	result := v.Text(outcome.Key)
	if !outcome.Value.Known() {
		result = outcome.Text()
	} else if outcome.Key == inTargetKey {
		result = words.Capital(result) + " in target"
	}
	p.result(clinical.Title(v.Test), wording.Support(v.Visit), result, lines)
}

// trialsLine gives each counted trial's own time or outcome, and how they were averaged.
func (v visit) trialsLine() string {
	const most = 8
	var trials []string
	for _, r := range v.Results {
		own := r.Outcome()
		switch {
		case r.Trial.Excluded != "":
		case r.TimeS().Known():
			trials = append(trials, r.Name()+": "+r.TimeS().Text(2)+" s")
		case clinical.Training(v.Test):
			trials = append(trials, r.Name()+": "+crutchlab.Value(r.Trial.DurationS).Text(0)+" s of practice")
		case own.Value.Known() && len(v.Trials) > 1:
			trials = append(trials, r.Name()+": "+words.WithUnit(own.Text(), own.Unit))
		default:
			trials = append(trials, r.Name())
		}
	}
	if len(trials) == 0 {
		return ""
	}
	if len(trials) > most {
		trials = append(trials[:most], fmt.Sprint("and ", len(trials)-most, " more"))
	}
	basis := strings.TrimPrefix(strings.TrimPrefix(v.Basis(), "one trial"), ", ")
	if len(v.Trials) > 1 && v.TimeS.Known() {
		basis = strings.Replace(basis, " trials", " trials "+v.TimeS.Text(2)+" s", 1)
	}
	return words.Dotted(append(trials, basis)...)
}

func (v visit) loadLine() string {
	if !v.Indicators.Get(loadKey).Value.Known() {
		return ""
	}
	return "peak crutch load " + wording.PeakLoad(v.VisitResult)
}

// warnings lists the tests' warnings, gravest first, naming the test unless it is true of all.
func (d document) warnings() []crutchlab.Warning {
	var all []crutchlab.Warning
	about, tests := map[crutchlab.Warning][]string{}, d.tests()
	for _, test := range tests {
		for _, w := range test.Warnings() {
			all, about[w] = append(all, w), append(about[w], test.nameAmong(tests))
		}
	}
	all = warning.Ranked(all)
	for i, w := range all {
		if names := about[w]; len(names) < len(tests) && !strings.HasPrefix(w.Message, "Trial ") {
			all[i].Message = strings.Join(names, "; ") + ": " + w.Message
		}
	}
	if len(d.History.Visits) > 1 && slices.ContainsFunc(d.Walks, adjusted) {
		all = slices.Insert(all, 0, crutchlab.Warning{
			Severity: crutchlab.Caution,
			Message: "This visit was analysed with another method, parameters or section than the earlier ones, " +
				"so a change may come from that.",
		})
	}
	return all
}

// nameAmong is the test's short title, with its aid if that is all that tells it from another.
func (v visit) nameAmong(tests []visit) string {
	title := figure.ShortTitle(v.Test)
	if slices.ContainsFunc(tests, func(other visit) bool {
		return figure.ShortTitle(other.Test) == title && clinical.AidChanged(other.Visit, v.Visit)
	}) {
		return words.Join(", ", title, clinical.AidName(v.Visit))
	}
	return title
}

// splitWarnings parts the few cautions of the first page from the warnings of the next.
func (d document) splitWarnings() (front, rest []crutchlab.Warning) {
	all := d.warnings()
	n := 0
	for n < min(len(all), frontCautions) && all[n].Severity != crutchlab.Note {
		n++
	}
	return all[:n], all[n:]
}

func (d document) printCautions(p *page) {
	front, rest := d.splitWarnings()
	p.heading("Read with care")
	for _, w := range front {
		p.bullet(w.Message)
	}
	if len(rest) > 0 && rest[0].Severity != crutchlab.Note {
		p.bullet("More cautions follow with the measurements.")
	}
	p.heading("")
}

// printCrutchUse takes the chart's place at a first visit, if the page has room.
func (v visit) printCrutchUse(p *page, following float64) {
	const height = 150
	var tiles []tile
	for _, key := range []string{loadKey, "stride_m", "cadence_per_min", "ap_amplitude_deg"} {
		if i := v.Indicators.Get(key); i.Value.Known() {
			tiles = append(tiles, tile{label: i.Label, value: i.Text(), unit: i.Unit})
		}
	}
	if len(tiles) > 0 && !clinical.Training(v.Test) && p.room()-following > height {
		p.heading("How the crutch was used: " + figure.ShortTitle(v.Test))
		p.tiles(tiles...)
	}
}

// printProgress gives the chart the room that the page has left, less what must follow it.
func (v visit) printProgress(p *page, following float64) {
	const leastHeight, mostHeight, headings = 105.0, 190.0, 56
	h := v.document.History
	course := h.Progress(v.VisitResult, v.Outcome().Key)
	if len(course.Visits) < 2 {
		if v.Results[0].Trial.ID != 0 && len(course.Visits) == 1 && course.Indicator.Value.Known() {
			v.printCrutchUse(p, following)
			p.heading("Progress")
			p.paragraph(bodyText, "This is the first result of this test. Later reports chart the change from it.")
		}
		return
	}
	var findings []clinical.Finding
	var sources []string
	for _, f := range course.Findings {
		if wording.IsThreshold(f) { // which the changes have quoted
			sources = append(sources, f.Label+": "+f.Text+". "+f.Source+".")
			continue
		}
		findings = append(findings, f)
		following += p.findingHeight(f)
	}
	credit := strings.Join(sources, " ")
	p.heading("Progress: " + clinical.Title(v.Test))
	room := p.room() - following - p.heightOf(smallText, credit) - headings
	p.figures(min(max(room, leastHeight), mostHeight), figure.Progress(course))
	for _, f := range findings {
		p.finding(f)
	}
	p.paragraph(smallText, credit)
}
