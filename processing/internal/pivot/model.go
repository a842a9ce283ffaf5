package pivot

import (
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
)

// Support is what is known of the tip at one moment.
type Support uint8

// The kinds of support, from least to most.
const (
	Free    Support = iota // not planted; after LongestSwingS of this, only the speed's bounds hold the tilt
	Likely                 // planted, if the estimated velocity agrees
	Loaded                 // likely, and planted anyway once a swing would be over
	Still                  // planted, unless the estimated velocity says that it is in full swing
	Planted                // a pivot
)

// Hold is a support with the detail that is known once the stances are.
type Hold struct {
	Support Support
	SlipSD  float64 // m/s: doubt beyond [Model.PivotSD], as while a landing rings out
	Ahead   r3.Vec  // the level direction of travel, in the sensor's frame; zero when it is not known
	// Creep and Peak are the tip's speed ahead for each metre of [Model.CreepM] and [Model.PeakM], and Spring
	// its speed upwards for each of [Model.SpringM].
	Creep, Peak, Spring float64
}

// Model is what the filter believes about the sensor and how it is carried.
type Model struct {
	Axis      r3.Vec  // the unit vector up the shaft, in the sensor's frame
	HeightM   float64 // of the IMU above the tip, along the axis
	HeightSDM float64 // 0 keeps the height fixed
	Offset    r3.Vec  // of the IMU from the axis

	RadiusM, SideRadiusM float64 // how far the tip rolls for each radian of lean, ahead and sideways
	CreepM               float64 // how far it slides ahead in a stance
	PeakM                float64 // how much that slide gathers in mid-stance, which moves the tip no further
	SpringM              float64 // how far the ferrule gives in a stance

	// Rattle is the share of a brief spike of acceleration that is false, since the samples caught a few
	// crests of a ringing or were clipped. Rattle holds for its level part, and Impact for the
	// vertical part of a landing's.
	Rattle, Impact float64

	// A true reading is (1 + gain)·reading − bias, axis by axis. Only a [Smoother] applies the gains.
	GyroBias, AccBias r3.Vec
	GyroGain, AccGain r3.Vec
	GyroBiasSD        float64 // rad/s; 0 allows for a cheap sensor that has just been switched on
	AccBiasSD         float64 // m/s²; 0 allows for a calibrated sensor
	FixedAccBias      bool    // without pivots, a bias would only soak up the walker's own acceleration

	// PivotSD, in m/s, is how closely the planted tip follows this model. 0 allows for a tip of which
	// the height alone is known.
	PivotSD float64
	// NodeS, if set, is the time between two updates of the covariance, where a rough result will do.
	NodeS float64

	// For units on the body; zero is right for a crutch.
	RestSD      float64 // rad/s: the doubt in the mean rate of a rest
	FreeSpeedSD float64 // m/s·√s: how freely the sensor moves when [Free]
	EvenJolts   bool    // a jolt's error has no direction, as when a heel strikes and the shoe shakes
	StepS       float64 // the longest step of a [Smoother]
}

// Arm leads from the tip to the IMU, in the sensor's frame.
func (m *Model) Arm() r3.Vec { return geom.AddScaled(m.Offset, m.HeightM, m.Axis) }

// pivotVelocity is the IMU's velocity in the sensor's frame while the tip is planted, given the rate
// ω and the vertical in that frame:
//
//	ω × arm + side radius·(ω × up) + ((radius − side radius)·ahead·(ω × up) + creep)·ahead + spring·up
func (m *Model) pivotVelocity(rate, up r3.Vec, hold *Hold) r3.Vec {
	rolling := r3.Cross(rate, up)
	v := geom.AddScaled(r3.Cross(rate, m.Arm()), m.SideRadiusM, rolling)
	ahead := (m.RadiusM-m.SideRadiusM)*r3.Dot(hold.Ahead, rolling) + m.CreepM*hold.Creep + m.PeakM*hold.Peak
	return geom.AddScaled(geom.AddScaled(v, ahead, hold.Ahead), m.SpringM*hold.Spring, up)
}

func (m *Model) shift(by *vector) {
	m.GyroBias, m.AccBias = r3.Add(m.GyroBias, by.get(gyroBias)), r3.Add(m.AccBias, by.get(accBias))
	m.HeightM += by[height]
}
