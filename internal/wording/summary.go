package wording

import (
	"fmt"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/words"
	"crutchlab/processing/clinical"
)

const simulated = "SIMULATED: no person walked."

var disclaimer = "Measured with CrutchLab " + crutchlab.Version + ", which is not a certified medical device."

// heading says what a summary is, and whose.
func heading(what string, p crutchlab.Patient) string {
	return words.Join(", ", what, p.Code, p.Name, words.Labelled("born ", p.Born()))
}

// Summary writes a visit as plain text for a health record, with the figures that its report prints.
func Summary(h clinical.History, v clinical.Visit) string {
	var lines []string
	add := func(parts ...string) {
		if line := words.Join("; ", parts...); line != "" {
			lines = append(lines, line)
		}
	}
	if v.Simulated {
		add(simulated)
	}
	add(heading("Walking assessment of "+v.Date.Format("2 January 2006"), h.Patient))
	add(Circumstances(v.Details)...)
	if stage, prescribed := h.Patient.Prescription.StageOn(v.Date); prescribed {
		add(fmt.Sprintf("Prescribed for the %s leg in week %d: %s.",
			h.Patient.Prescription.Leg, h.Patient.Prescription.WeekOn(v.Date), stage))
	}
	for _, test := range v.Tests {
		lines = append(lines, "")
		add(clinical.Title(test.Test), Support(test.Visit))
		for _, line := range testLines(h, test) {
			add(words.Labelled("  ", line))
		}
	}
	lines = append(lines, "")
	add(words.Labelled("Notes: ", v.Details.Notes))
	add(words.Labelled("Examiner: ", v.Details.Examiner))
	add(disclaimer)
	return strings.Join(lines, "\n") + "\n"
}

func testLines(h clinical.History, test clinical.VisitResult) []string {
	var lines []string
	if target := test.Targets(); target != "" {
		lines = append(lines, "Target: "+target+".")
	}
	lines = append(lines, LegCaveat(test), h.Sentence(test))
	if len(test.Trials) > 0 {
		lines = append(lines, words.Capital(words.Join(": ", test.Basis(), trialTimes(test)))+".")
	}
	if test.Test.HasTarget() && !clinical.Training(test.Test) && test.Indicators.Get(inTargetKey).Value.Known() {
		lines = append(lines, "Cycles in target: "+test.Text(inTargetKey)+".")
	}
	if test.Indicators.Get(loadKey).Value.Known() {
		lines = append(lines, "Peak crutch load: "+PeakLoad(test)+".")
	}
	if leg := LegLoad(test.Indicators, test.Visit.WeightKg); leg != "" {
		lines = append(lines, leg+".")
	}
	for _, f := range slices.Concat(furtherChanges(h, test), clinical.Interpret(h.Patient, test)) {
		lines = append(lines, f.Label+": "+f.Text+".")
	}
	lines = append(lines, Remarks(test)...)
	for _, w := range test.Warnings() {
		if w.Severity != crutchlab.Note {
			lines = append(lines, "Caution: "+w.Message)
		}
	}
	return lines
}

// furtherChanges leaves out the change since the visit before, which the sentence gives, and the thresholds.
func furtherChanges(h clinical.History, test clinical.VisitResult) []clinical.Finding {
	course := h.Progress(test, test.Outcome().Key)
	if course.Previous == nil {
		return nil
	}
	return slices.DeleteFunc(course.Findings[1:], IsThreshold)
}

// IsThreshold tells a published threshold from the changes among a course's findings.
func IsThreshold(f clinical.Finding) bool {
	return f.Source != "" && !strings.HasPrefix(f.Label, "Since")
}

// trialTimes lists the time of each timed trial that counts.
func trialTimes(v clinical.VisitResult) string {
	var times []string
	for _, r := range v.Results {
		if r.Trial.Excluded == "" && r.TimeS().Known() {
			times = append(times, r.TimeS().Text(2)+" s")
		}
	}
	return strings.Join(times, ", ")
}

// WeekSummary writes a week as plain text for a health record.
func WeekSummary(h clinical.History, w clinical.Week) string {
	var lines []string
	if w.Days[0].Simulated {
		lines = append(lines, simulated)
	}
	lines = append(lines, heading("Daily life of "+Dates(w), h.Patient), w.Sentence())
	for _, f := range h.Findings(w) {
		lines = append(lines, words.Join(" ", f.Label+": "+f.Text+".", f.Source))
	}
	for _, caution := range w.Warnings() {
		lines = append(lines, "Caution, "+caution.Message)
	}
	return strings.Join(append(lines, "Walking without the crutch is not seen.", disclaimer), "\n") + "\n"
}
