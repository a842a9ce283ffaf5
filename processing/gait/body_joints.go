package gait

import (
	"context"
	"slices"

	"crutchlab"
	"crutchlab/processing/internal/joint"
	"crutchlab/processing/internal/worn"
)

// jointAngles names the planes of the hip, the knee and the ankle, in the order of [joint.Angles].
var jointAngles = [3][]JointAngle{
	{
		{Name: "hip_flexion", Label: "Hip flexion"},
		{Name: "hip_abduction", Label: "Hip abduction"},
		{Name: "hip_rotation", Label: "Hip internal rotation"},
	},
	{
		{Name: "knee_flexion", Label: "Knee flexion"},
		{Name: "knee_abduction", Label: "Knee abduction"},
		{Name: "knee_rotation", Label: "Knee internal rotation"},
	},
	{{Name: "ankle_flexion", Label: "Ankle dorsiflexion"}, {Name: "ankle_eversion", Label: "Ankle eversion"}},
}

// legAngles is both legs' joint angles on the units' own times, which may be finer than the series'.
type legAngles struct {
	joint.Result
	timeS   []float64
	periodS float64
}

func (l legAngles) has(side int) bool {
	return slices.ContainsFunc(l.Legs[side][:], func(angles joint.Angles) bool { return angles[0] != nil })
}

// jointed returns the units that have a neighbour, and so a joint to measure.
func (units wornUnits) jointed() (list []*worn.Unit) {
	for _, leg := range units {
		for segment, u := range leg {
			above := segment > 0 && leg[segment-1] != nil
			below := segment+1 < len(leg) && leg[segment+1] != nil
			if u != nil && (above || below) && !slices.Contains(list, u) {
				list = append(list, u)
			}
		}
	}
	return list
}

// solveJoints finds each angle that the units allow.
func solveJoints(ctx context.Context, units wornUnits, method LegMethod, done func(float64)) (legAngles, error) {
	jointed := units.jointed()
	if len(jointed) == 0 {
		return legAngles{}, nil
	}
	fullest := slices.MaxFunc(jointed, func(a, b *worn.Unit) int { return len(a.TimeS) - len(b.TimeS) })
	body := &joint.Body{TimeS: fullest.TimeS, PeriodS: fullest.PeriodS}
	for k, u := range jointed {
		if err := u.Orient(ctx); err != nil {
			return legAngles{}, err
		}
		motion := u.At(body.TimeS)
		for side := range units {
			if units[side][motion.Segment] == u {
				body.Legs[side][motion.Segment] = motion
			}
		}
		done(float64(k+1) / float64(len(jointed)+2))
	}
	solve := joint.FromWalk
	if method == LegsPublished {
		solve = joint.Published
	}
	return legAngles{solve(body), body.TimeS, body.PeriodS}, nil
}

// standing is where the angles are zero, or nil without any.
func (l legAngles) standing() *Span {
	if !l.has(0) && !l.has(1) {
		return nil
	}
	return &Span{l.timeS[l.Standing.From], l.timeS[l.Standing.To-1]}
}

func (l legAngles) columns() (columns []column) {
	for side, leg := range l.Legs {
		for j, planes := range leg {
			for plane, values := range planes {
				if values != nil {
					channel := crutchlab.Channel{Name: worn.Sides[side] + "_" + jointAngles[j][plane].Name, Unit: "deg"}
					columns = append(columns, column{channel, l.timeS, l.periodS, values})
				}
			}
		}
	}
	return columns
}

// newLeg sums up a leg over its gait cycles.
func newLeg(side int, strides []Stride, angles legAngles, crutches []*track) Leg {
	cycles := gaitCycles(strides)
	leg := Leg{
		Side: worn.Sides[side], Cycles: len(cycles), Indicators: strideIndicators(strides, cycles),
		Parameters: []JointParameter{}, Loads: map[string]Band{},
	}
	for _, crutch := range crutches {
		if load := band(crutch.timeS, crutch.load, cycles); load.Mean != nil {
			leg.Loads[crutch.site] = load
		}
	}
	for j, planes := range angles.Legs[side] {
		if planes[0] == nil {
			continue
		}
		for plane, angle := range jointAngles[j] {
			angle.Sagittal, angle.Curve = plane == 0, band(angles.timeS, planes[plane], cycles)
			leg.Angles = append(leg.Angles, angle)
		}
		leg.Parameters = append(leg.Parameters, jointParameters(j, cycles, angles.timeS, planes)...)
	}
	return leg
}

func jointParameters(j int, cycles []Cycle, times []float64, planes joint.Angles) (list []JointParameter) {
	events := make([]joint.Cycle, len(cycles))
	for i, c := range cycles {
		events[i] = joint.Cycle{ContactS: c.ICS, ToeOffS: c.TCS, EndS: c.EndS}
	}
	for place, p := range joint.Parameters(j) {
		if mean, sd := p.Over(events, times, planes); Value(mean).Known() {
			label := [...]string{"Hip", "Knee", "Ankle"}[j] + " " + p.Label
			list = append(list, JointParameter{joint.Code(j, place), label, p.Plane == 0, Value(mean), Value(sd)})
		}
	}
	return list
}
