package report

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/processing"
	"crutchlab/ui/internal/figure"
)

// printMethod says what another lab would need to know to repeat the measurement.
func (v visit) printMethod(p *page) {
	w := v.shown()
	a := w.Analysis
	var tips, calibrations []string
	for _, stream := range w.Recording.Streams {
		tip := cmp.Or(stream.Facts[crutchlab.FactDevice], w.Recording.Facts[crutchlab.FactDevice])
		if name := stream.Profile.Name; name != "" {
			tip = join(", ", tip, "profile "+name)
		}
		tips, calibrations = append(tips, tip), append(calibrations, v.calibrationOf(stream))
	}
	protocol, _ := crutchlab.FindProtocol(v.Test.Protocol)
	target := ""
	if v.Test.TargetHighPBW > 0 {
		target = fmt.Sprintf("%.0f to %.0f %% of body weight", v.Test.TargetLowPBW, v.Test.TargetHighPBW)
	}
	p.heading("How it was measured")
	p.facts(3,
		fact{"Tip", join(" · ", cmp.Or(join("; ", slices.Compact(tips)...), "Not named"), w.Trial.Source)},
		fact{"Calibration", cmp.Or(join("; ", slices.Compact(calibrations)...), "None applied: values as they came")},
		fact{"Samples", join(", ", a.RateHz.Text(0)+" Hz", fmt.Sprintf("%.1f s", a.DurationS), fmt.Sprintf("%d lost", a.MissingSamples), sectionOf(a))},
		fact{"Method", join(", ", figure.MethodName(a.Method), "version "+a.MethodVersion, strings.Join(changedParameters(a), ", "))},
		fact{"Protocol", protocol.Source},
		fact{"Target crutch load", target},
	)
}

func changedParameters(a *processing.Analysis) (settings []string) {
	for _, parameter := range a.Method.Parameters() {
		if value, set := a.Parameters[parameter.Key]; set && value != parameter.Default {
			settings = append(settings, fmt.Sprintf("%s = %g", parameter.Key, value))
		}
	}
	return settings
}

// sectionOf is empty when the whole walk was analysed.
func sectionOf(a *processing.Analysis) string {
	if a.Section.EndS > 0 && (a.Section.StartS > 0 || a.Section.EndS < a.DurationS) {
		return fmt.Sprintf("Only %.1f to %.1f s", a.Section.StartS, a.Section.EndS)
	}
	return ""
}

// adjusted reports whether a walk was analysed otherwise than the earlier visits are.
func (w Walk) adjusted() bool {
	return w.Analysis.Method != processing.Smoother || len(changedParameters(w.Analysis)) > 0 || sectionOf(w.Analysis) != ""
}

// calibrationOf lists the sensors that a stream has a calibration for, with the dates of those in the tip's history.
func (v visit) calibrationOf(stream crutchlab.Stream) string {
	inForce := parts(stream.Calibration.Over(stream.Profile.Calibration))
	own := parts(stream.Calibration)
	var described []string
	for _, sensor := range slices.Sorted(maps.Keys(inForce)) {
		origin := " from the profile"
		if _, isOwn := own[sensor]; isOwn {
			origin = ""
		}
		for _, record := range v.calibrations[stream.Facts[crutchlab.FactDevice]] {
			if reflect.DeepEqual(parts(record.Result)[sensor], inForce[sensor]) {
				origin = " " + record.Date.Format("2 Jan 2006")
			}
		}
		described = append(described, string(sensor)+origin)
	}
	return join(", ", described...)
}

// parts splits a calibration by sensor.
func parts(c crutchlab.Calibration) map[crutchlab.Sensor]crutchlab.Calibration {
	all := map[crutchlab.Sensor]crutchlab.Calibration{
		crutchlab.SensorForce: {Force: c.Force}, crutchlab.SensorInclinometer: {InclPitch: c.InclPitch, InclRoll: c.InclRoll},
		crutchlab.SensorIMU: {Acc: c.Acc, Gyr: c.Gyr}, crutchlab.SensorMagnetometer: {Mag: c.Mag},
	}
	maps.DeleteFunc(all, func(_ crutchlab.Sensor, part crutchlab.Calibration) bool { return part == crutchlab.Calibration{} })
	return all
}
