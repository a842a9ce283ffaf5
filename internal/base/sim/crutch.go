package sim

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
)

const (
	impactS    = 0.025 // how long the ferrule takes to stop the tip, and the hand to snatch it up
	overswingS = 0.07  // the pitch turns back this long before a landing and after a lift
	restLoadN  = 6.0   // the weight of the crutch and a resting hand
)

// crutch swings with the opposite foot, a little ahead of it. While planted, its tip is a fixed pivot.
type crutch struct {
	limb
	side    float64 // +1 in the left hand, −1 in the right
	peakPBW float64
}

func newCrutch(g gait, side float64) crutch {
	return crutch{
		limb: limb{gait: g, leads: side < 0, swingS: 0.62, aheadM: 0.1, leftM: 0.3 * side},
		side: side, peakPBW: 18 - 2*side,
	}
}

// angles returns the yaw, pitch and roll in radians.
func (c crutch) angles(t float64) (yaw, pitch, roll float64) {
	k := c.nearest(t)
	lift, land := c.swing(k)
	_, yaw = c.between(k, ease(t, lift, land))

	// The pitch rises through each stance and falls through each swing.
	stance := k
	if t > land-overswingS {
		stance++
	}
	from, to := c.sweep(stance)
	_, start := c.swing(stance - 1)
	end, _ := c.swing(stance)
	start, end = start-overswingS, end+overswingS
	switch {
	case t > end:
		next, _ := c.sweep(stance + 1)
		pitch = mix(to, next, ease(t, end, land-overswingS))
	case c.stands(stance):
		pitch = to
	default:
		pitch = mix(from, to, cruise(t, start, end, 0.25))
	}
	roll = c.side * (6*degree + 2*degree*hump(t, lift-0.3, (lift+land)/2, land+0.3))
	return yaw, pitch, roll
}

// sweep returns the least and the greatest pitch on place k.
func (c crutch) sweep(k int) (from, to float64) {
	if c.stands(k) {
		return -5 * degree, -5 * degree
	}
	return (-17 + 1.5*c.own(varyLean, 2*k)) * degree, (6 + 1.5*c.own(varyLean, 2*k+1)) * degree
}

// tip returns the pose of the floor end. It leaves and meets the floor at about 0.3 m/s.
func (c crutch) tip(t float64) pose {
	k := c.nearest(t)
	lift, land := c.swing(k)
	at, _ := c.between(k, ease(t, lift, land))
	at.Z = (0.06 + 0.008*c.own(varyHeight, k)) * math.Sin(math.Pi*cruise(t, lift, land+impactS, impactS))
	return pose{at, euler(c.angles(t))}
}

func (c crutch) imu(t float64) pose {
	tip := c.tip(t)
	return pose{tip.point(r3.Vec{Z: IMUHeightM}), tip.attitude}
}

// forceN returns the load along the shaft.
func (c crutch) forceN(t float64) float64 {
	k := c.nearest(t)
	if lift, _ := c.swing(k); t > lift {
		k++
	}
	_, start := c.swing(k - 1)
	end, _ := c.swing(k)
	if t <= start {
		return 0
	}
	impact := 25 * hump(t, start, start+0.02, start+0.06)
	if c.stands(k) {
		return impact + restLoadN*(ease(t, start, start+0.05)-ease(t, end-0.05, end))
	}
	u := (t - start) / (end - start)
	return impact + c.peakN(k)*math.Pow(math.Sin(math.Pi*u), 0.9)
}

func (c crutch) peakN(k int) float64 {
	if c.stands(k) {
		return restLoadN
	}
	return c.peakPBW / 100 * WeightKg * crutchlab.StandardGravity * (1 + 0.1*c.own(varyLoad, k))
}
