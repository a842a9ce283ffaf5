package pivot

import (
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
)

// The places of a [Model]'s constants in [Constants]. A vector takes three.
const (
	ArmAt        = 0
	RadiusAt     = 3
	SideRadiusAt = 4
	CreepAt      = 5
	SpringAt     = 6
	AccBiasAt    = 7
	AccGainAt    = 10
	GyroGainAt   = 13
	RattleAt     = 16
	ImpactAt     = 17
	PeakAt       = 18
	Count        = 19
)

// Constants lists what does not change during a walk, or a value for each such thing.
type Constants [Count]float64

// Vec returns the vector at a place.
func (c *Constants) Vec(at int) r3.Vec { return r3.Vec{X: c[at], Y: c[at+1], Z: c[at+2]} }

// SetVec sets the vector at a place.
func (c *Constants) SetVec(at int, v r3.Vec) { c[at], c[at+1], c[at+2] = v.X, v.Y, v.Z }

func (c *Constants) addScaled(k float64, other *Constants) {
	for i := range c {
		c[i] += k * other[i]
	}
}

// Square is a matrix with a row and a column for each constant.
type Square [Count]Constants

// addOuter adds k·c·cᵀ to the diagonal and what lies below it.
//
//go:norace
func (m *Square) addOuter(k float64, c *Constants) {
	for i := range m {
		if c[i] == 0 {
			continue
		}
		row, scale := m[i][:i+1], k*c[i]
		for j := range row {
			row[j] += scale * c[j]
		}
	}
}

// mirror copies what lies below the diagonal to above it.
func (m *Square) mirror() {
	for i := range m {
		for j := range i {
			m[j][i] = m[i][j]
		}
	}
}

// Variance is cᵀ·m·c: the variance of a sum with the weights c, when m is a covariance.
func (m *Square) Variance(c *Constants) (sum float64) {
	for i := range m {
		for j := range m {
			sum += c[i] * m[i][j] * c[j]
		}
	}
	return sum
}

// Constants returns the model's.
func (m *Model) Constants() (c Constants) {
	c.SetVec(ArmAt, m.Arm())
	c[RadiusAt], c[SideRadiusAt], c[CreepAt], c[SpringAt] = m.RadiusM, m.SideRadiusM, m.CreepM, m.SpringM
	c.SetVec(AccBiasAt, m.AccBias)
	c.SetVec(AccGainAt, m.AccGain)
	c.SetVec(GyroGainAt, m.GyroGain)
	c[RattleAt], c[ImpactAt], c[PeakAt] = m.Rattle, m.Impact, m.PeakM
	return c
}

// SetConstants changes the model's.
func (m *Model) SetConstants(c *Constants) {
	m.HeightM = r3.Dot(c.Vec(ArmAt), m.Axis)
	m.Offset = geom.AddScaled(c.Vec(ArmAt), -m.HeightM, m.Axis)
	m.RadiusM, m.SideRadiusM, m.CreepM, m.SpringM = c[RadiusAt], c[SideRadiusAt], c[CreepAt], c[SpringAt]
	m.AccBias, m.AccGain, m.GyroGain = c.Vec(AccBiasAt), c.Vec(AccGainAt), c.Vec(GyroGainAt)
	m.Rattle, m.Impact, m.PeakM = c[RattleAt], c[ImpactAt], c[PeakAt]
}
