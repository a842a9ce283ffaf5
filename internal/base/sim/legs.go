package sim

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

const (
	segmentM     = 0.43 // the length of a thigh and of a shank
	ankleHeightM = 0.07
	hipAsideM    = 0.09
	footDelayS   = 0.12 // a foot lifts this long after the crutch that it moves with
)

// The segments that wear a unit. Each has x forward, y left and z up when standing.
const (
	pelvis = iota
	leftThigh
	leftShank
	leftFoot
	rightThigh
	rightShank
	rightFoot
	segments
)

var segmentSites = [segments]string{
	"pelvis", "left_thigh", "left_shank", "left_foot", "right_thigh", "right_shank", "right_foot",
}

// legs moves the feet from place to place and the pelvis along the course; the knees follow.
type legs struct {
	gait
	feet [2]limb // left, right
	sway sway    // nil gives the pelvis a plain swing from side to side
}

func newLegs(g gait) legs {
	return legs{gait: g, feet: [2]limb{
		{gait: g, leads: true, delayS: footDelayS, swingS: 0.53, leftM: hipAsideM},
		{gait: g, delayS: footDelayS, swingS: 0.53, leftM: -hipAsideM},
	}}
}

// foot returns the pose of an ankle. The foot rolls off its toes, swings, lands on its heel and lies flat.
func foot(l limb, t float64) pose {
	k := l.nearest(t)
	lift, land := l.swing(k)
	at, heading := l.between(k, ease(t, lift-0.04, land+0.04))
	at.Z = ankleHeightM + 0.03*hump(t, lift, lift+0.2, land)
	vigour := 1 + 0.08*l.own(varyLean, k)
	if l.stands(k) || l.stands(k+1) {
		vigour = 0.5
	}
	rise := max(t-lift+0.48, 0) / 0.62 // squared, so that the heel rises fastest as the toes leave
	onToes := vigour * 55 * degree * (ease(rise*rise, 0, 1) - ease(t, lift+0.08, land))
	onHeel := -vigour * 17 * degree * hump(t, lift+0.2, land, land+0.16)
	rocked := func(angle float64, fromPivot r3.Vec) r3.Vec {
		return r3.Sub(euler(0, angle, 0).Rotate(fromPivot), fromPivot)
	}
	shift := r3.Add(rocked(onToes, r3.Vec{X: -0.14, Z: ankleHeightM}), rocked(onHeel, r3.Vec{X: 0.06, Z: ankleHeightM}))
	return pose{r3.Add(at, euler(heading, 0, 0).Rotate(shift)), euler(heading, onToes+onHeel, 0)}
}

// phase is the place in the gait cycle, in radians.
func (l legs) phase(t float64) float64 {
	return 2 * math.Pi * (math.Mod(max(t, 0), l.boutS()) - l.standS) / cycleS
}

// poses returns every segment's pose, at its upper joint (the pelvis: between the hips).
func (l legs) poses(t float64) (p [segments]pose) {
	alongM, walking := l.progress(t)
	sin, cos := math.Sincos(l.phase(t))
	offset := complex(0, -0.02*sin)
	if l.sway != nil {
		offset = l.sway.at(l.phase(t))
	}
	at, heading := course(alongM+(0.045+real(offset))*walking, imag(offset)*walking)
	p[pelvis] = pose{at, euler(heading+4*degree*walking*cos, walking*degree*2*sin*cos, -2*degree*walking*sin)}
	p[leftFoot], p[rightFoot] = foot(l.feet[0], t), foot(l.feet[1], t)

	// The pelvis rides as high as both legs allow, with the corner between the two rounded off.
	var highest [2]float64
	for side, ankle := range []pose{p[leftFoot], p[rightFoot]} {
		const reachM = 2 * segmentM * 0.9997
		d := r3.Sub(ankle.at, p[pelvis].point(r3.Vec{Y: l.feet[side].leftM}))
		highest[side] = d.Z + math.Sqrt(reachM*reachM-d.X*d.X-d.Y*d.Y)
	}
	p[pelvis].at.Z = (highest[0]+highest[1])/2 - math.Hypot((highest[0]-highest[1])/2, 0.02*walking)
	if l.sway != nil { // the corner's jolt would be half a body weight, so a body with forces bobs smoothly
		const bobM, crouch = 0.015, 0.02
		midSwing := 2 * math.Pi * (footDelayS + l.feet[0].swingS/2) / cycleS
		p[pelvis].at.Z = CoMHeightM*(1-crouch*walking) + bobM*walking*math.Cos(2*(l.phase(t)-midSwing))
	}

	p[leftThigh], p[leftShank] = bend(p[pelvis].point(r3.Vec{Y: hipAsideM}), p[leftFoot])
	p[rightThigh], p[rightShank] = bend(p[pelvis].point(r3.Vec{Y: -hipAsideM}), p[rightFoot])
	return p
}

// bend joins a hip to an ankle with a hinged knee that points where the foot does.
func bend(hip r3.Vec, ankle pose) (thigh, shank pose) {
	left := ankle.attitude.Rotate(r3.Vec{Y: 1})
	facing := euler(math.Atan2(-left.X, left.Y), 0, 0)
	up := inverse(facing).Rotate(r3.Sub(hip, ankle.at))
	plane := compose(facing, euler(0, 0, math.Atan2(-up.Y, up.Z)))
	lean := math.Atan2(up.X, math.Hypot(up.Y, up.Z))
	halfFlexion := math.Acos(min(r3.Norm(up)/(2*segmentM), 1))
	thigh = pose{hip, compose(plane, euler(0, lean-halfFlexion, 0))}
	return thigh, pose{thigh.point(r3.Vec{Z: -segmentM}), compose(plane, euler(0, lean+halfFlexion, 0))}
}

// straps says how each unit is worn. Only the pelvis unit is placed with care, as published:
// x up and z backward.
var straps = [segments]pose{
	pelvis:     {r3.Vec{X: -0.12, Z: 0.08}, euler(0, -82*degree, 0)},
	leftThigh:  {r3.Vec{Y: 0.07, Z: -0.3}, euler(-80*degree, -85*degree, 0)},
	leftShank:  {r3.Vec{Y: 0.04, Z: -0.35}, euler(-110*degree, -80*degree, 5*degree)},
	leftFoot:   {r3.Vec{X: 0.08, Z: -0.01}, euler(15*degree, 20*degree, -8*degree)},
	rightThigh: {r3.Vec{Y: -0.07, Z: -0.3}, euler(70*degree, -84*degree, 0)},
	rightShank: {r3.Vec{Y: -0.04, Z: -0.35}, euler(100*degree, -86*degree, -5*degree)},
	rightFoot:  {r3.Vec{X: 0.08, Z: -0.01}, euler(-170*degree, -22*degree, 6*degree)},
}

// units returns the poses of the worn units.
func (l legs) units(t float64) [segments]pose {
	p := l.poses(t)
	for i, strap := range straps {
		p[i] = pose{p[i].point(strap.at), compose(p[i].attitude, strap.attitude)}
	}
	return p
}

// flexions returns the hip, knee and ankle flexion of the left and then the right leg, in radians.
func (l legs) flexions(t float64) (angles [6]float64) {
	p := l.poses(t)
	forward := func(upper, lower int) float64 { // how far the lower segment has swung ahead of the upper
		up := compose(inverse(p[upper].attitude), p[lower].attitude).Rotate(r3.Vec{Z: 1})
		return math.Atan2(-up.X, up.Z)
	}
	for side, thigh := range []int{leftThigh, rightThigh} {
		angles[3*side] = forward(pelvis, thigh)
		angles[3*side+1] = -forward(thigh, thigh+1)
		angles[3*side+2] = forward(thigh+1, thigh+2)
	}
	return angles
}
