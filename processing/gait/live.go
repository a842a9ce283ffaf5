package gait

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/contact"
	"crutchlab/processing/internal/force"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/judge"
	"crutchlab/processing/internal/series"
	"crutchlab/processing/internal/tip"
)

// Live estimates one crutch's state from its samples as they arrive, without looking ahead.
// It is not safe for concurrent use.
type Live struct {
	forceColumn int   // −1 without a force
	imuColumns  []int // the accelerometer's and then the gyroscope's; nil without both
	loadUnit    string
	deadZone    crutchlab.DeadZone
	weightKg    Value

	force          force.Live
	motion         contact.Live
	forceAt, imuAt float64 // the times of their last values
	lastAcc        r3.Vec
	imuAliveAt     float64 // when its reading last changed

	state    LiveState
	landings int
	judged   bool    // this stance's landing was seen, so its peak is whole
	peak     float64 // of this stance so far

	watch            *judge.Watch
	faults           judge.Faults
	timeS, judgedAtS float64
	impossibleN      float64 // the last peak, if no crutch can carry it
	peakBefore       Value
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

const (
	liveGapS    = 0.35 // the longest time between two samples that is integrated
	imuSilentS  = 1    // an IMU whose reading has not changed for so long is not relied on
	garbledSize = 1e7  // a sum of squares that no IMU reads
)

// NewLive prepares for the rows of a stream with these channels, as a [crutchlab.Converter]
// gives them, and follows the crutch at a site. The facts and the profile give the IMU's height.
func NewLive(channels []crutchlab.Channel, site string, facts crutchlab.Facts, profile crutchlab.Profile) *Live {
	index := func(name string) int {
		return crutchlab.Table{Channels: channels}.Index(crutchlab.Channel{Name: name}.At(site).Name)
	}
	never := math.Inf(-1)
	l := &Live{
		forceColumn: index(crutchlab.Force), motion: contact.NewLive(tip.Height(facts, nil, profile)),
		forceAt: never, imuAt: never, imuAliveAt: never, watch: &judge.Watch{}, judgedAtS: never,
	}
	stated, _ := facts.Number(crutchlab.FactWeight)
	l.weightKg, _ = judgeWeight(stated)
	if l.forceColumn >= 0 {
		l.loadUnit = channels[l.forceColumn].Unit
		if channels[l.forceColumn].Physical() {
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

// SetDeadZone tells of the force's dead zone, which [crutchlab.Stream.DeadZone] gives for the raw channels.
func (l *Live) SetDeadZone(zone crutchlab.DeadZone) { l.deadZone = zone }

// LoadUnit is "N", the raw unit of an uncalibrated force, or "" when there is no force.
func (l *Live) LoadUnit() string { return l.loadUnit }

// ResetCounts zeroes the cycles, stances and distance, as at the start of a capture. What has
// been learnt about attitude and the unloaded level stays.
func (l *Live) ResetCounts() {
	l.landings, l.judged = 0, false
	l.state.Cycles, l.state.Stances = 0, 0
	l.state.LastPeak, l.state.DistanceM = crutchlab.Unknown(), crutchlab.Unknown()
	if l.imuColumns != nil {
		l.state.DistanceM = 0
	}
}

// Update takes the next calibrated row and its time. Empty cells are NaN. It allocates nothing.
func (l *Live) Update(timeS float64, row []float64) LiveState {
	if !Value(timeS).Known() {
		return l.vouched()
	}
	l.timeS = timeS
	acc, gyr := l.readIMU(row)
	landed := l.updateMotion(timeS, acc, gyr)
	blind := math.Abs(timeS-l.imuAliveAt) > imuSilentS || l.faults.IMU()
	l.updateForce(timeS, row, blind)
	stance := l.motion.Planted
	if blind {
		stance = l.force.Loaded
		landed = stance && !l.state.Stance
	}
	if l.state.Stance && !stance && l.judged {
		l.state.Stances++
		l.state.LastPeak, l.judged = Value(l.deadZone.Load(l.peak)), false
		l.judgePeak(l.state.LastPeak)
	}
	if landed {
		l.state.Cycles, l.landings = l.landings, l.landings+1
		l.judged, l.peak = true, math.Inf(-1)
	}
	l.state.Stance = stance
	if stance && l.state.Load.Known() {
		l.peak = max(l.peak, l.force.Smooth)
	}
	if math.IsInf(float64(l.state.LastPeak), 0) {
		l.state.LastPeak = crutchlab.Unknown()
	}
	l.watch.Add(judge.Sample{
		TimeS: timeS, Acc: acc, Gyr: gyr, Load: float64(l.state.Load), Loaded: l.force.Loaded,
		Planted: l.motion.Planted,
	})
	return l.vouched()
}

// readIMU is NaN without an IMU.
func (l *Live) readIMU(row []float64) (acc, gyr r3.Vec) {
	at := [6]int{-1, -1, -1, -1, -1, -1}
	copy(at[:], l.imuColumns)
	acc = r3.Vec{X: cell(row, at[0]), Y: cell(row, at[1]), Z: cell(row, at[2])}
	gyr = r3.Vec{X: cell(row, at[3]), Y: cell(row, at[4]), Z: cell(row, at[5])}
	return acc, gyr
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
		l.force.Update(dt, l.deadZone.Above(value), l.motion.Swinging, blind)
		l.forceAt, l.state.Load = timeS, Value(l.deadZone.Load(l.force.Load))
	}
}

func (l *Live) updateMotion(timeS float64, acc, gyr r3.Vec) (landed bool) {
	if l.imuColumns == nil {
		return false
	}
	dt := timeS - l.imuAt
	if dt < 0 || dt > liveGapS || !l.state.PitchDeg.Known() {
		l.motion.Restart()
		l.judged = l.judged && timeS-l.imuAliveAt > imuSilentS
		l.state.PitchDeg, l.state.RollDeg = crutchlab.Unknown(), crutchlab.Unknown()
	}
	if size := r3.Norm2(acc) + r3.Norm2(gyr); !(size > 0 && size < garbledSize) { // empty, dead or garbled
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
