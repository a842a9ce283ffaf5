package timebase

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"crutchlab"
	"crutchlab/internal/base/fault"
	"crutchlab/internal/base/infer"
	"crutchlab/internal/base/timing"
	"crutchlab/internal/base/warning"
	"crutchlab/storage/files/internal/reader"
)

// SettleUnit finds the unit of a time column that states none, and the start of one in Unix time.
// Where two units stay possible, it leaves the question as the file's doubt.
func SettleUnit(f *reader.File) {
	clock := usable(f, crutchlab.Time)
	if clock < 0 {
		return
	}
	if f.Unstated[clock] && !f.Restarts {
		unit, reading, err := bareUnit(f, clock)
		f.Doubt = cmp.Or(f.Doubt, err)
		if err == nil && unit != f.Channels[clock].Unit {
			f.Channels[clock].Unit = unit
			f.Warn(warning.AssumedTime.New(f.Header[clock], reading))
		}
	}
	if unixS, ok := unixStart(f); ok && f.Started.IsZero() {
		f.Started = time.UnixMicro(int64(math.Round(unixS * 1e6)))
	}
}

// bareUnit judges a time column that states no unit: by the file's stated rate, by where its numbers
// start, or by the rate that its step would give. It also returns its finding in words.
func bareUnit(f *reader.File, clock int) (unit, reading string, err error) {
	const (
		shortestStepS, longestStepS = 2e-5, 0.5
		fewestRows                  = 10  // to judge a step by
		slowLogRows                 = 600 // up to here, a step of 1 or 2 may well be seconds
		slowestFineHz               = 4
	)
	ticks, unit := f.Columns[clock], f.Channels[clock].Unit
	first, step := firstFinite(ticks), period(ticks)
	if byRate := unitByRate(step, statedRate(f)); byRate != "" {
		return byRate, byRate + ", which gives the file's stated rate", nil
	}
	byStep := infer.ClockUnit(step)
	switch unix := unixUnit(first); {
	case unit == "100us" && byStep == "us" && 1e4/step < slowestFineHz: // Xsens's SampleTimeFine is either
		return "us", "us", nil
	case unit == "100us" || step == 0:
		return unit, "", nil
	case unix != "":
		return unix, "Unix time in " + unix, nil
	case step < shortestStepS && 3e4 < first && first < 7e4: // the years 1982 to 2091
		return "d", "a spreadsheet's dates", nil
	case step < shortestStepS:
	case step <= longestStepS || len(ticks) <= fewestRows || step <= 2 && len(ticks) <= slowLogRows:
		return "s", "", nil
	case step > 2 && byStep != "":
		return byStep, fmt.Sprintf("%s, which gives %.4g Hz", byStep, 1/(step*secondsPer(byStep))), nil
	}
	return "", "", fault.At(0,
		fmt.Sprintf("column %q states no unit and steps by %.6g, which could be read in several ways", f.Header[clock],
			step),
		`name it "time [ms]", "time [us]", "time [d]" or "time [s]", or choose a profile`,
		fault.UnitAnswers(crutchlab.Time, "s", "ms", "100us", "us", "d")...)
}

func unitByRate(step, rateHz float64) string {
	const tolerance = 0.2
	for _, unit := range []string{"s", "ms", "100us", "us", "ns"} {
		if math.Abs(step*secondsPer(unit)*rateHz-1) < tolerance {
			return unit
		}
	}
	return ""
}

// unixUnit returns the unit in which a number is a Unix time of the years 2001 to 2096, or "".
func unixUnit(tick float64) string {
	for _, unit := range []string{"s", "ms", "us", "ns"} {
		if seconds := tick * secondsPer(unit); 1e9 < seconds && seconds < 4e9 {
			return unit
		}
	}
	return ""
}

// unixStart returns the first row's Unix time, from the time column or from one named for the epoch.
func unixStart(f *reader.File) (float64, bool) {
	for i, c := range f.Channels {
		first := firstFinite(f.Columns[i][:min(f.Rows(), 100)])
		unit := unixUnit(first)
		if (f.IsTime[i] || strings.Contains(strings.ToLower(c.Name), "epoch")) && unit != "" && c.Unit == unit {
			return first * secondsPer(unit), true
		}
	}
	return 0, false
}

// FirstS returns the time of a file's first row on its own clock, in seconds. It is 0 without a clock.
func FirstS(f *reader.File) (seconds float64, clocked bool) {
	clock := usable(f, crutchlab.Time)
	if clock < 0 {
		return 0, false
	}
	return firstFinite(f.Columns[clock]) * secondsPer(f.Channels[clock].Unit), true
}

func firstFinite(values []float64) float64 {
	if i := slices.IndexFunc(values, finite); i >= 0 {
		return values[i]
	}
	return math.NaN()
}

func secondsPer(unit string) float64 {
	one, channels := []float64{1}, []crutchlab.Channel{{Name: crutchlab.Time, Unit: unit}}
	crutchlab.NewConverter(channels, crutchlab.Profile{}, crutchlab.Calibration{}).Convert(one)
	return one[0]
}

// period is the usual step among a clock's first values, or 0 when it never advances.
func period(ticks []float64) float64 {
	const enough = 20_000
	step, _ := timing.Period(ticks[:min(len(ticks), enough)])
	if !(step > 0) {
		return 0
	}
	return step
}
