package crutchlab

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"
	"time"

	"gonum.org/v1/gonum/spatial/r3"
)

// Calibration turns a tip's raw readings into default units. A nil part leaves its sensor alone.
type Calibration struct {
	Force      *Curve  `json:"force,omitempty"        toml:"force,omitempty"`
	ForceZeroN float64 `json:"force_zero_n,omitempty" toml:"force_zero_n,omitempty"` // the unloaded reading
	InclPitch  *Curve  `json:"incl_pitch,omitempty"   toml:"incl_pitch,omitempty"`
	InclRoll   *Curve  `json:"incl_roll,omitempty"    toml:"incl_roll,omitempty"`
	Acc        *Fit    `json:"acc,omitempty"          toml:"acc,omitempty"`
	Gyr        *Fit    `json:"gyr,omitempty"          toml:"gyr,omitempty"`
	Mag        *Fit    `json:"mag,omitempty"          toml:"mag,omitempty"`
	Tilt       *Tilt   `json:"tilt,omitempty"         toml:"tilt,omitempty"`

	// Left and Right are for two crutches on one link. Each wins over the parts above: see [Calibration.At].
	Left  *Calibration `json:"left,omitempty"  toml:"left,omitempty"`
	Right *Calibration `json:"right,omitempty" toml:"right,omitempty"`
}

// At returns the calibration of one site.
func (c Calibration) At(site string) Calibration {
	side := map[string]*Calibration{"left": c.Left, "right": c.Right}[site]
	c.Left, c.Right = nil, nil
	if side == nil {
		return c
	}
	return side.At("").Over(c)
}

// TipAt is the name under which one of two crutches on one link has its calibrations: "Pair (left)".
func TipAt(tip, site string) string {
	suffix := " (" + site + ")"
	if tip == "" || site == "" {
		return tip
	}
	return strings.TrimSuffix(tip, suffix) + suffix
}

func sideOver(side, base *Calibration) *Calibration {
	if side == nil || base == nil {
		return cmp.Or(side, base)
	}
	both := side.Over(*base)
	return &both
}

// Over returns c with the parts that it lacks taken from base.
func (c Calibration) Over(base Calibration) Calibration {
	return Calibration{
		Force: cmp.Or(c.Force, base.Force), ForceZeroN: cmp.Or(c.ForceZeroN, base.ForceZeroN),
		InclPitch: cmp.Or(c.InclPitch, base.InclPitch), InclRoll: cmp.Or(c.InclRoll, base.InclRoll),
		Acc: cmp.Or(c.Acc, base.Acc), Gyr: cmp.Or(c.Gyr, base.Gyr), Mag: cmp.Or(c.Mag, base.Mag),
		Tilt: cmp.Or(c.Tilt, base.Tilt), Left: sideOver(c.Left, base.Left), Right: sideOver(c.Right, base.Right),
	}
}

// Validate returns an error that names a part that cannot be applied.
func (c Calibration) Validate() error {
	for i, curve := range []*Curve{c.Force, c.InclPitch, c.InclRoll} {
		if curve != nil && !curve.valid() {
			return fmt.Errorf("the %s calibration needs two or more [raw, value] points in rising order of raw",
				[]string{Force, InclPitch, InclRoll}[i])
		}
	}
	for i, fit := range []*Fit{c.Acc, c.Gyr, c.Mag} {
		if fit != nil && !fit.valid() {
			return fmt.Errorf("the %s calibration needs a finite offset and a matrix that can be inverted",
				[]string{Acc, Gyr, Mag}[i])
		}
	}
	if c.Force != nil && c.Force.Floor != nil && !finite(*c.Force.Floor) {
		return fmt.Errorf("the force's floor is %g; give the unloaded tip's raw reading", *c.Force.Floor)
	}
	if t := c.Tilt; t != nil && !(math.Hypot(t.PitchDeg, t.RollDeg) <= mostTiltDeg) {
		return fmt.Errorf("the IMU's tilt is %.1f° and %d° is the limit; state a larger turn as the profile's mounting",
			math.Hypot(t.PitchDeg, t.RollDeg), mostTiltDeg)
	}
	if !finite(c.ForceZeroN) {
		return fmt.Errorf("force_zero_n is %g; give a number of newtons", c.ForceZeroN)
	}
	for _, side := range []*Calibration{c.Left, c.Right} {
		if side != nil && side.Validate() != nil {
			return side.Validate()
		}
	}
	return nil
}

// Curve is straight lines between [raw, value] points, extended at both ends.
type Curve struct {
	Points [][2]float64 `json:"points" toml:"points"`
	// RawUnit is the only unit that the curve applies to. Empty is any.
	RawUnit string `json:"raw_unit,omitempty" toml:"raw_unit,omitempty"`
	// Floor is the raw reading of a force sensor for every load in its [DeadZone], if it has one.
	Floor *float64 `json:"floor,omitempty" toml:"floor,omitempty"`
}

// At returns the value for a raw reading, or NaN when the curve has under two points.
func (c Curve) At(raw float64) float64 {
	if len(c.Points) < 2 {
		return math.NaN()
	}
	i := sort.Search(len(c.Points)-2, func(i int) bool { return raw < c.Points[i+1][0] })
	a, b := c.Points[i], c.Points[i+1]
	return a[1] + (raw-a[0])*(b[1]-a[1])/(b[0]-a[0])
}

func (c Curve) valid() bool {
	for i, p := range c.Points {
		if !finite(p[0]+p[1]) || i > 0 && p[0] <= c.Points[i-1][0] {
			return false
		}
	}
	return len(c.Points) >= 2
}

// Fit corrects a three-axis sensor, in its own frame: matrix · (raw − offset).
type Fit struct {
	Offset [3]float64    `json:"offset" toml:"offset"`
	Matrix [3][3]float64 `json:"matrix" toml:"matrix"`
	// RawUnit is the only unit that the fit applies to. Empty is any.
	RawUnit string `json:"raw_unit,omitempty" toml:"raw_unit,omitempty"`
}

// Apply returns the corrected reading.
func (f Fit) Apply(raw [3]float64) [3]float64 {
	return multiply(f.Matrix, [3]float64{raw[0] - f.Offset[0], raw[1] - f.Offset[1], raw[2] - f.Offset[2]})
}

func (f Fit) valid() bool {
	det := determinant(f.Matrix)
	return det != 0 && finite(det+f.Offset[0]+f.Offset[1]+f.Offset[2])
}

// multiply skips zero terms, so that an empty cell in one axis does not spread to the others.
func multiply(m [3][3]float64, v [3]float64) [3]float64 {
	var product [3]float64
	for i, row := range m {
		for j, factor := range row {
			if factor != 0 {
				product[i] += factor * v[j]
			}
		}
	}
	return product
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// Tilt says how an IMU sits askew on the shaft: the pitch and roll that it shows, after its
// [Mounting], while the shaft is vertical.
type Tilt struct {
	PitchDeg float64 `json:"pitch_deg" toml:"pitch_deg"`
	RollDeg  float64 `json:"roll_deg"  toml:"roll_deg"`
}

const mostTiltDeg = 45 // beyond it, another of the sensor's axes lies nearer to the shaft

// after returns the rotation that applies a mounting and then takes out the tilt: Ry(pitch)·Rx(roll)·mounting.
func (t Tilt) after(mounting [3][3]float64) [3][3]float64 {
	pitch := r3.NewRotation(t.PitchDeg*math.Pi/180, r3.Vec{Y: 1})
	roll := r3.NewRotation(t.RollDeg*math.Pi/180, r3.Vec{X: 1})
	var both [3][3]float64
	for axis := range 3 {
		v := pitch.Rotate(roll.Rotate(r3.Vec{X: mounting[0][axis], Y: mounting[1][axis], Z: mounting[2][axis]}))
		both[0][axis], both[1][axis], both[2][axis] = v.X, v.Y, v.Z
	}
	return both
}

// Sensor names what one calibration procedure corrects.
type Sensor string

// The sensors that can be calibrated.
const (
	SensorForce        Sensor = "force"
	SensorInclinometer Sensor = "inclinometer"
	SensorIMU          Sensor = "imu"
	SensorMagnetometer Sensor = "magnetometer"
	SensorMounting     Sensor = "mounting" // how the IMU and the inclinometer sit on the shaft
)

// CalibrationRecord is one calibration of one sensor of a tip, as kept in the tip's history.
type CalibrationRecord struct {
	ID        int64              `json:"id"`
	Tip       string             `json:"tip"` // the device's [FactDevice]
	Sensor    Sensor             `json:"sensor"`
	Procedure string             `json:"procedure"`
	Date      time.Time          `json:"date"`
	Operator  string             `json:"operator"`
	Result    Calibration        `json:"result"`
	Residuals map[string]float64 `json:"residuals"` // keys end in their unit, as in "rms_n"
	Raw       Table              `json:"-"`         // the samples that it was fitted to

	Equipment string    `json:"equipment,omitempty"` // the reference equipment, in the operator's words
	Withdrawn time.Time `json:"withdrawn,omitzero"`  // when it was taken out of use; zero while it counts
}

// DeadZone is the load, in newtons, that a force sensor does not feel. All lighter loads give one
// reading, the floor, which the curve calls this many newtons. That is no offset: a reading at the
// floor is 0 N, and one above it is true as it stands. Zero is a sensor without a dead zone.
//
// Calibrated force therefore jumps at the edge of the zone. To follow its shape or to take out a
// drift of the unloaded level, work on [DeadZone.Above], and end with [DeadZone.Load].
type DeadZone float64

const (
	floorNoiseN    = 3  // a reading this near to the floor is at it: 0.02 V on the published tip
	leastUnstatedN = 10 // the range in which an unloaded reading is taken for an unstated floor
	mostUnstatedN  = 50
)

// Load returns the load for a reading that lies some newtons above the unloaded level.
func (d DeadZone) Load(aboveN float64) float64 {
	if aboveN > floorNoiseN {
		return aboveN + float64(d)
	}
	return aboveN
}

// Above is the inverse of [DeadZone.Load].
func (d DeadZone) Above(loadN float64) float64 {
	if loadN > floorNoiseN {
		return max(floorNoiseN, loadN-float64(d))
	}
	return loadN
}

// DeadZone returns that of a raw stream's first force. The stream need hold no samples, but they can show
// a floor that the curve does not state.
func (s Stream) DeadZone() DeadZone {
	i := slices.IndexFunc(s.Channels, func(c Channel) bool { return c.Quantity() == Force })
	if i < 0 {
		return 0
	}
	c := s.Calibration.At(s.Channels[i].Site()).Over(s.Profile.Calibration.At(s.Channels[i].Site()))
	if c.Force == nil || !suits(c.Force.RawUnit, s.Channels[i]) {
		return 0
	}
	if zone := c.deadZone(); zone > 0 || c.ForceZeroN != 0 || i >= len(s.Columns) || !c.Force.open() {
		return zone
	}
	return c.Force.unstatedZone(c.Force.unloadedN(s.Columns[i]))
}

// ForceZeroFrom returns the [Calibration.ForceZeroN] that makes the tip read 0 N, given the
// calibrated forces that it reads now, while unloaded. It also returns how far they wander.
func (s Stream) ForceZeroFrom(forcesN []float64) (zeroN, wanderN float64) {
	zone := s.DeadZone()
	low, high, sum := math.Inf(1), math.Inf(-1), 0.0
	for _, forceN := range forcesN {
		aboveN := zone.Above(forceN)
		low, high, sum = min(low, aboveN), max(high, aboveN), sum+aboveN
	}
	before := cmp.Or(s.Calibration.ForceZeroN, s.Profile.Calibration.ForceZeroN, float64(zone))
	return before + sum/float64(len(forcesN)), high - low
}

// The published curve of tip v1 was stored, with trials and in profiles, before a curve could state its floor.
const (
	publishedFirstN = 17.7974
	publishedFloorV = 0.04
)

func (c Calibration) deadZone() DeadZone {
	curve := c.Force
	switch {
	case curve == nil || len(curve.Points) < 2:
		return 0
	case curve.Floor != nil:
		return DeadZone(max(0, curve.At(*curve.Floor)))
	case curve.Points[0] == [2]float64{0, publishedFirstN}:
		return DeadZone(curve.At(publishedFloorV))
	}
	return curve.unstatedZone(c.ForceZeroN)
}

func (c Curve) lightestN() float64 {
	return min(c.Points[0][1], c.Points[len(c.Points)-1][1])
}

// open reports whether a force curve stops short of 0 N without stating a floor. That is what a
// fit leaves when it drops the loads in a dead zone.
func (c Curve) open() bool {
	return c.Floor == nil && len(c.Points) >= 2 && c.lightestN() >= leastUnstatedN
}

// unstatedZone takes an unloaded reading for the floor, if it lies where an open curve has no points.
func (c Curve) unstatedZone(unloadedN float64) DeadZone {
	if c.open() && unloadedN >= leastUnstatedN && unloadedN <= min(mostUnstatedN, c.lightestN()+leastUnstatedN) {
		return DeadZone(unloadedN)
	}
	return 0
}

// unloadedN is the median of the lightest readings, or NaN without any.
func (c Curve) unloadedN(raw []float64) float64 {
	const mostLooked, strayShare = 20000, 0.02
	var forcesN []float64
	for i := 0; i < len(raw); i += 1 + len(raw)/mostLooked {
		if finite(raw[i]) {
			forcesN = append(forcesN, c.At(raw[i]))
		}
	}
	if len(forcesN) == 0 {
		return math.NaN()
	}
	slices.Sort(forcesN)
	lightest := forcesN[int(strayShare*float64(len(forcesN)))]
	return forcesN[sort.SearchFloat64s(forcesN, lightest+floorNoiseN)/2]
}
