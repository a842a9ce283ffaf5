package gait

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/contact"
	"crutchlab/processing/internal/force"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/tip"
)

// Live estimates one crutch's state from its samples as they arrive, without looking ahead.
// It is not safe for concurrent use.
type Live struct {
	forceColumn int   // −1 without a force
	imuColumns  []int // the accelerometer's and then the gyroscope's; nil without both
	loadUnit    string

	force          force.Live
	motion         contact.Live
	forceAt, imuAt float64 // the times of their last values
	lastAcc        r3.Vec
	imuAliveAt     float64 // when its reading last changed

	state    LiveState
	landings int
	judged   bool    // this stance's landing was seen, so its peak is whole
	peak     float64 // of this stance so far
}

// LiveState is what [Live] knows after a sample. What the channels cannot give is unknown.
type LiveState struct {
	PitchDeg, RollDeg Value
	Load              Value // force above the unloaded level, in [Live.LoadUnit]
	Stance            bool
	Stances           int   // how many have ended, standing apart; when it rises, LastPeak is new
	LastPeak          Value // the greatest Load of the last stance that ended
	Cycles            int
	DistanceM         Value
}

// liveGapS is the longest time between two samples that is integrated.
const liveGapS = 0.35

// NewLive prepares for the rows of a stream with these channels, as a [crutchlab.Converter]
// gives them, and follows the crutch at a site. The facts and the profile give the IMU's height.
func NewLive(channels []crutchlab.Channel, site string, facts crutchlab.Facts, profile crutchlab.Profile) *Live {
	index := func(name string) int {
		return crutchlab.Table{Channels: channels}.Index(crutchlab.Channel{Name: name}.At(site).Name)
	}
	never := math.Inf(-1)
	l := &Live{
		forceColumn: index(crutchlab.Force), motion: contact.NewLive(tip.Height(facts, nil, profile)),
		forceAt: never, imuAt: never, imuAliveAt: never,
	}
	if l.forceColumn >= 0 {
		if l.loadUnit = channels[l.forceColumn].Unit; channels[l.forceColumn].Physical() {
			l.loadUnit, l.force.Least = "N", force.LeastN
		}
	}
	for _, name := range append(crutchlab.Axes(crutchlab.Acc), crutchlab.Axes(crutchlab.Gyr)...) {
		i := index(name)
		if i < 0 || !channels[i].Physical() {
			l.imuColumns = nil
			break
		}
		l.imuColumns = append(l.imuColumns, i)
	}
	l.state = LiveState{PitchDeg: crutchlab.Unknown(), RollDeg: crutchlab.Unknown(), Load: crutchlab.Unknown()}
	l.ResetCounts()
	return l
}

// LoadUnit is "N", the raw unit of an uncalibrated force, or "" when there is no force.
func (l *Live) LoadUnit() string { return l.loadUnit }

// ResetCounts zeroes the cycles, stances and distance, as at the start of a capture. What has
// been learnt about attitude and the unloaded level stays.
func (l *Live) ResetCounts() {
	l.landings, l.judged = 0, false
	l.state.Cycles, l.state.Stances, l.state.LastPeak, l.state.DistanceM = 0, 0, crutchlab.Unknown(), crutchlab.Unknown()
	if l.imuColumns != nil {
		l.state.DistanceM = 0
	}
}

// Update takes the next calibrated row and its time. Empty cells are NaN. It allocates nothing.
func (l *Live) Update(timeS float64, row []float64) LiveState {
	if !Value(timeS).Known() {
		return l.state
	}
	landed := l.updateMotion(timeS, row)
	blind := math.Abs(timeS-l.imuAliveAt) > 1
	l.updateForce(timeS, row, blind)
	stance := l.motion.Planted
	if blind {
		stance = l.force.Loaded
		landed = stance && !l.state.Stance
	}
	if l.state.Stance && !stance && l.judged {
		l.state.Stances, l.state.LastPeak, l.judged = l.state.Stances+1, Value(l.peak), false
	}
	if landed {
		l.state.Cycles, l.landings = l.landings, l.landings+1
		l.judged, l.peak = true, math.Inf(-1)
	}
	if l.state.Stance = stance; stance && l.state.Load.Known() {
		l.peak = max(l.peak, l.force.Smooth)
	}
	if math.IsInf(float64(l.state.LastPeak), 0) {
		l.state.LastPeak = crutchlab.Unknown()
	}
	return l.state
}

// cell is NaN for what is missing or absurd.
func cell(row []float64, column int) float64 {
	if column < 0 || column >= len(row) || math.Abs(row[column]) > series.Absurd {
		return math.NaN()
	}
	return row[column]
}

func (l *Live) updateForce(timeS float64, row []float64, blind bool) {
	value, dt := cell(row, l.forceColumn), timeS-l.forceAt
	if dt < 0 || dt > liveGapS {
		dt, l.state.Load = 0, crutchlab.Unknown()
	}
	if !math.IsNaN(value) {
		l.force.Update(dt, value, l.motion.Swinging, blind)
		l.forceAt, l.state.Load = timeS, Value(l.force.Load)
	}
}

func (l *Live) updateMotion(timeS float64, row []float64) (landed bool) {
	if l.imuColumns == nil {
		return false
	}
	at, dt := l.imuColumns, timeS-l.imuAt
	acc := r3.Vec{X: cell(row, at[0]), Y: cell(row, at[1]), Z: cell(row, at[2])}
	gyr := r3.Vec{X: cell(row, at[3]), Y: cell(row, at[4]), Z: cell(row, at[5])}
	if dt < 0 || dt > liveGapS || !l.state.PitchDeg.Known() {
		l.motion.Restart()
		l.judged, l.state.PitchDeg, l.state.RollDeg = l.judged && timeS-l.imuAliveAt > 1, crutchlab.Unknown(), crutchlab.Unknown()
	}
	if size := r3.Norm2(acc) + r3.Norm2(gyr); !(size > 0 && size < 1e7) { // empty, dead or garbled
		return false
	}
	if acc != l.lastAcc && l.state.PitchDeg.Known() {
		l.imuAliveAt = timeS
	}
	l.imuAt, l.lastAcc = timeS, acc
	landed, stepM := l.motion.Update(dt, acc, gyr, l.state.Load.Known() && l.force.Bearing())
	if landed && !math.IsNaN(stepM) {
		l.state.DistanceM += Value(stepM)
	}
	_, pitch, roll := l.motion.Attitude().Euler()
	l.state.PitchDeg, l.state.RollDeg = Value(pitch*geom.Degrees), Value(roll*geom.Degrees)
	return landed
}
