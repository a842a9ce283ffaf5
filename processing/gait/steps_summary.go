package gait

import (
	"slices"

	"crutchlab/processing/internal/worn"
)

// stepMeasure is one figure of a step, and of the means over steps.
type stepMeasure struct {
	key, label, unit string
	decimals         int
	meaning          string
	of               func(Step) Value
	needsPelvis      bool
	needsCrutch      bool
}

var stepMeasures = []stepMeasure{
	{
		key: "step_length_m", label: "Step length", unit: "m", decimals: 2, of: func(s Step) Value { return s.LengthM },
		meaning: "How far a foot lands ahead of the other.",
	},
	{
		key: "step_width_m", label: "Step width", unit: "m", decimals: 2, of: func(s Step) Value { return s.WidthM },
		meaning: "Distance between the shoes' centres, across the stride.",
	},
	{
		key: "support_area_m2", label: "Support area", unit: "m²", decimals: 3,
		of:      func(s Step) Value { return s.SupportAreaM2 },
		meaning: "The quadrilateral on the heels and toes, plus one shoe.",
	},
	{
		key: "hull_area_m2", label: "Support polygon", unit: "m²", decimals: 2,
		of:      func(s Step) Value { return s.HullAreaM2 },
		meaning: "Area of the outline round both shoes.",
	},
	{
		key: "crutch_hull_area_m2", label: "Support polygon with crutch", unit: "m²", decimals: 2, needsCrutch: true,
		of:      func(s Step) Value { return s.CrutchHullAreaM2 },
		meaning: "Area of the outline round both shoes and the tips on the floor.",
	},
	{
		key: "mos_ap_m", label: "Forward margin", unit: "m", decimals: 2, needsPelvis: true,
		of:      func(s Step) Value { return s.MosAPM },
		meaning: "How far the extrapolated centre of mass is behind the landed foot's toe.",
	},
	{
		key: "crutch_mos_ap_m", label: "Forward margin with crutch", unit: "m", decimals: 2,
		needsPelvis: true, needsCrutch: true, of: func(s Step) Value { return s.CrutchMosAPM },
		meaning: "The same to a tip on the floor, where that is further.",
	},
	{
		key: "mos_ml_m", label: "Sideways margin", unit: "m", decimals: 2, needsPelvis: true,
		of:      func(s Step) Value { return s.MosMLM },
		meaning: "How far the extrapolated centre of mass is inside the landed foot's outer edge.",
	},
	{
		key: "crutch_mos_ml_m", label: "Sideways margin with crutch", unit: "m", decimals: 2,
		needsPelvis: true, needsCrutch: true, of: func(s Step) Value { return s.CrutchMosMLM },
		meaning: "The same to a tip on the floor, where that is further.",
	},
}

// indicators gives the means over the counted ones of some steps. It is empty for a walk without steps.
func (r stepsResult) indicators(steps []Step) (list Indicators) {
	if len(r.steps) == 0 {
		return nil
	}
	for _, m := range stepMeasures {
		if m.needsCrutch && !r.crutch || m.needsPelvis && r.columns == nil {
			continue
		}
		var values []Value
		for _, s := range steps {
			if s.Counted {
				values = append(values, m.of(s))
			}
		}
		i := Indicator{Key: m.key, Label: m.label, Unit: m.unit, Decimals: m.decimals, Explanation: m.meaning}
		i.Group = groupSteps
		list = append(list, i.withMeanOf(values, r.whyUnknown(m)))
	}
	return list
}

// withMeanOf gives an indicator the mean of values, if most of them are known, or else a reason.
func (i Indicator) withMeanOf(values []Value, why string) Indicator {
	f := meanOver(values, itself, leastKnownShare).because(why)
	i.Value, i.SD, i.Why = f.value, f.sd, f.why
	return i
}

func (r stepsResult) whyUnknown(m stepMeasure) string {
	flagged := func(flag Flag) bool {
		return slices.ContainsFunc(r.steps, func(s Step) bool { return slices.Contains(s.Flags, flag) })
	}
	switch _, sized := r.shoe(); {
	case !sized:
		return "Needs the shoe's size"
	case r.measures.CoMHeightM == 0 && r.columns != nil:
		return "Needs the pelvis's height"
	case m.needsCrutch:
		return "Needs the tip's place"
	case flagged(flagCrutchLoaded):
		return "Hidden by the crutch"
	case flagged(flagUnseen):
		return "Feet out of range"
	}
	return noDirection
}

// legIndicators gives the means over one foot's landings, and that leg's load.
func (r stepsResult) legIndicators(side int) Indicators {
	own := slices.DeleteFunc(slices.Clone(r.steps), func(s Step) bool { return s.Side != worn.Sides[side] })
	list := r.indicators(own)
	if len(r.supports) == 0 {
		return list
	}
	var peaks []Value
	for _, s := range r.supports {
		if s.side == side && s.counted {
			peaks = append(peaks, s.peakPBW)
		}
	}
	load := Indicator{
		Key: "leg_load_pbw", Label: "Peak leg load, estimated", Unit: "% BW",
		Explanation: "The ground force less the crutches', at its greatest while the leg stands alone.",
	}
	return append(list, load.withMeanOf(peaks, "Needs the weight and every crutch's load"))
}
