package crutchlab

import (
	"math"
	"strconv"
	"strings"
	"time"
)

// The facts that CrutchLab reads. Any other is kept and exported.
const (
	FactWeight        = "weight_kg"
	FactIMUHeight     = "imu_height_m"
	FactTimedDistance = "timed_distance_m"
	FactRate          = "rate_hz"
	FactDevice        = "device"    // the tip's own name; calibrations are filed under it
	FactSimulated     = "simulated" // "true" when no person walked while the samples were taken
	FactProtocol      = "protocol"  // a [Protocol] ID
	FactStarted       = "started"   // when the recording began, as in RFC 3339
	FactTargetLow     = "target_low_pbw"
	FactTargetHigh    = "target_high_pbw"
)

// Facts are the "# key: value" lines of a file or a device.
type Facts map[string]string

// Number returns a fact as a finite number. A decimal comma is accepted.
func (f Facts) Number(key string) (float64, bool) {
	value, err := strconv.ParseFloat(strings.Replace(strings.TrimSpace(f[key]), ",", ".", 1), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, false
	}
	return value, true
}

// SetNumber stores a number as a fact.
func (f Facts) SetNumber(key string, value float64) { f[key] = strconv.FormatFloat(value, 'g', -1, 64) }

// Simulated reports whether the facts mark their samples as not coming from a person's walk.
func (f Facts) Simulated() bool { return strings.EqualFold(f[FactSimulated], "true") }

// ParseFact reads a "# key: value" line. Other comments give false.
func ParseFact(line string) (key, value string, ok bool) {
	text, isComment := strings.CutPrefix(strings.TrimSpace(line), "#")
	key, value, found := strings.Cut(text, ":")
	key = strings.ToLower(strings.TrimSpace(key))
	if !isComment || !found || !isWord(key) {
		return "", "", false
	}
	return key, strings.TrimSpace(value), true
}

// Trial returns what a file's facts say of its walk, as a trial that is in no library.
// It undoes [Trial.Facts].
func (f Facts) Trial(source string) Trial {
	t := Trial{Source: source, Status: Complete, Simulated: f.Simulated(), Test: Test{Protocol: f[FactProtocol]}}
	t.Started, _ = time.Parse(time.RFC3339, f[FactStarted]) // zero when unknown
	t.Visit.WeightKg, _ = f.Number(FactWeight)
	t.Test.TimedDistanceM, _ = f.Number(FactTimedDistance)
	t.Test.TargetLowPBW, _ = f.Number(FactTargetLow)
	t.Test.TargetHighPBW, _ = f.Number(FactTargetHigh)
	return t
}
