package report

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/base/words"
	"crutchlab/internal/wording"
	"crutchlab/processing/gait"
)

// printMethod says what another lab would need to know to repeat the measurement.
func (d document) printMethod(p *page, tests []visit) {
	var tips, calibrations, samples, methods, protocols []string
	note := func(list *[]string, text string) {
		if text != "" && !slices.Contains(*list, text) {
			*list = append(*list, text)
		}
	}
	lost := 0
	for _, test := range tests {
		_, protocol := test.Test.Completed()
		note(&protocols, protocol.Source)
		for _, w := range test.recorded() {
			a := w.Analysis
			lost += a.MissingSamples
			note(&samples, a.RateHz.Text(0)+" Hz")
			note(&methods, words.Join(", ", wording.MethodName(a.Method), "version "+a.MethodVersion,
				strings.Join(changedParameters(a), ", ")))
			note(&methods, words.Labelled(w.name()+": ", sectionOf(a)))
			for _, stream := range w.Recording.Streams {
				note(&tips, cmp.Or(stream.Facts[crutchlab.FactDevice], w.Recording.Facts[crutchlab.FactDevice]))
				note(&calibrations, d.calibrationOf(stream))
			}
		}
	}
	p.heading("How it was measured")
	p.facts(4,
		fact{"Tip", cmp.Or(words.Join(", ", tips...), "Not named")},
		fact{"Samples", fmt.Sprintf("%s, %d lost", words.Join(" and ", samples...), lost)},
		fact{"Calibration", words.Capital(cmp.Or(words.Join("; ", calibrations...), "none applied"))},
		fact{"Method", words.Join("; ", methods...)},
	)
	p.paragraph(smallText, words.Labelled("Test protocols: ", words.Join(". ", protocols...)))
}

func changedParameters(a *gait.Analysis) (settings []string) {
	for _, parameter := range a.Method.Parameters() {
		if value, set := a.Parameters[parameter.Key]; set && value != parameter.Default {
			settings = append(settings, fmt.Sprintf("%s = %g", parameter.Key, value))
		}
	}
	return settings
}

// sectionOf is empty when the whole walk was analysed.
func sectionOf(a *gait.Analysis) string {
	if a.Section.EndS > 0 && (a.Section.StartS > 0 || a.Section.EndS < a.DurationS) {
		return fmt.Sprintf("only %.1f to %.1f s", a.Section.StartS, a.Section.EndS)
	}
	return ""
}

// adjusted reports whether a walk was analysed otherwise than the earlier visits are.
func adjusted(w app.Walk) bool {
	a := w.Analysis
	return a != nil && w.Trial.Entered == "" &&
		(a.Method != gait.Smoother || len(changedParameters(a)) > 0 || sectionOf(a) != "")
}

// calibrationOf lists a stream's calibrated sensors, with the dates of those in the tip's history.
func (d document) calibrationOf(stream crutchlab.Stream) string {
	inForce := parts(stream.Calibration.Over(stream.Profile.Calibration))
	own := parts(stream.Calibration)
	var described []string
	for _, sensor := range slices.Sorted(maps.Keys(inForce)) {
		origin := " from the profile"
		if _, isOwn := own[sensor]; isOwn {
			origin = ""
		}
		for _, record := range d.Calibrations[stream.Facts[crutchlab.FactDevice]] {
			if reflect.DeepEqual(parts(record.Result)[sensor], inForce[sensor]) {
				origin = " " + record.Date.Format("2 Jan 2006")
			}
		}
		described = append(described, string(sensor)+origin)
	}
	return words.Join(", ", described...)
}

// parts splits a calibration by sensor.
func parts(c crutchlab.Calibration) map[crutchlab.Sensor]crutchlab.Calibration {
	all := map[crutchlab.Sensor]crutchlab.Calibration{
		crutchlab.SensorForce:        {Force: c.Force},
		crutchlab.SensorInclinometer: {InclPitch: c.InclPitch, InclRoll: c.InclRoll},
		crutchlab.SensorIMU:          {Acc: c.Acc, Gyr: c.Gyr},
		crutchlab.SensorMagnetometer: {Mag: c.Mag},
	}
	maps.DeleteFunc(all, func(_ crutchlab.Sensor, part crutchlab.Calibration) bool {
		return part == crutchlab.Calibration{}
	})
	return all
}
