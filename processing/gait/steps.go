package gait

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/internal/base/words"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/step"
	"crutchlab/processing/internal/worn"
)

// Step is one landing of either foot. Its sizes are estimates, to be read as means over a walk.
type Step struct {
	Side     string  `json:"side"`
	ContactS float64 `json:"contact_s"`
	LengthM  Value   `json:"length_m"` // ahead of the other foot, along the landing foot's stride
	WidthM   Value   `json:"width_m"`  // between the shoes' centres; negative when the feet cross
	GapM     Value   `json:"gap_m"`    // the rangers' mean reading as the feet passed

	SupportAreaM2 Value `json:"support_area_m2"` // the quadrilateral on the heels and toes, plus one shoe
	HullAreaM2    Value `json:"hull_area_m2"`    // the convex hull of both shoes
	// The margins of stability: how far the extrapolated centre of mass is behind the landed
	// foot's toe, and inside its outer edge, as the other foot leaves the floor.
	MosAPM Value `json:"mos_ap_m"`
	MosMLM Value `json:"mos_ml_m"`

	// The same with the tips that were on the floor; unknown without a crutch.
	CrutchHullAreaM2 Value `json:"crutch_hull_area_m2"`
	CrutchMosAPM     Value `json:"crutch_mos_ap_m"`
	CrutchMosMLM     Value `json:"crutch_mos_ml_m"`

	Source  string `json:"source"` // "range" or "pelvis"
	Flags   []Flag `json:"flags"`
	Counted bool   `json:"counted"` // it enters the means
}

// The flags that only a step has.
const (
	flagUnseen           Flag = "unseen"            // a footprint that it needs could not be placed
	flagEstimatedContact Flag = "estimated_contact" // the landing foot has no unit
	flagCrutchLoaded     Flag = "crutch_loaded"     // a crutch hid its width and margins
)

const (
	fromRangers = "range"
	fromPelvis  = "pelvis"
)

// stepsResult is what the stages for steps found.
type stepsResult struct {
	steps    []Step
	floor    *Floor
	supports []singleSupport
	columns  []column
	warnings []crutchlab.Warning
	measures crutchlab.BodyMeasures
	crutch   bool // a tip's contacts were recorded
}

// placed is one unbroken piece of a walk, in a frame of its own.
type placed struct {
	source   string
	steps    []step.Step
	crutches []step.Crutch
	centre   step.Centre // empty from rangers
	legsN    []float64   // the upward force on both feet, at the centre's times
}

// measureSteps measures steps by a shoe's rangers or, without them, by the pelvis and both feet.
// With both, the rangers give the sizes and the pelvis the margins. The pelvis unit may be nil.
func measureSteps(rec crutchlab.Recording, w *walk, pelvis *worn.Unit, feet [2]footResult) stepsResult {
	side, stream, scanned := worn.RangerShoe(rec)
	followed := pelvis != nil && len(feet[0].strides) > 0 && len(feet[1].strides) > 0
	if !scanned && !followed {
		return stepsResult{}
	}
	r := stepsResult{crutch: !w.absent}
	var err error
	r.measures, err = rec.BodyMeasures()
	if err != nil {
		r.warnings = append(r.warnings, warning.ImpossibleMeasure.New(err))
	}
	var pieces []placed
	if followed {
		pieces = followPelvis(w, pelvis, feet, r.measures)
		r.steps = r.list(pieces, w)
		r.columns, r.supports = centreColumns(pieces, w, pelvis, r.measures), singleSupports(pieces, w, feet)
		r.warnings = append(r.warnings, pelvisWarnings(pieces, w, r.measures)...)
	}
	if scanned {
		pieces = scanFeet(w, stream, side, feet, r.measures)
		r.steps = withMargins(r.list(pieces, w), r.steps)
	}
	r.floor = r.draw(pieces, w)
	r.warnings = append(r.warnings, r.stepWarnings(scanned)...)
	return r
}

func (r stepsResult) shoe() (shoe step.Shoe, known bool) {
	m := r.measures
	if m.FootLengthM == 0 || m.FootWidthM == 0 {
		return step.Shoe{LengthM: math.NaN(), WidthM: math.NaN()}, false
	}
	return step.Shoe{LengthM: m.FootLengthM, WidthM: m.FootWidthM}, true
}

func (r stepsResult) list(pieces []placed, w *walk) []Step {
	var steps []Step
	for _, piece := range pieces {
		for _, s := range piece.steps {
			if w.section.Contains(s.ContactS) {
				steps = append(steps, r.newStep(s, piece, w))
			}
		}
	}
	return steps
}

// onStair reports whether a stride went up or down a step, by the rule for a crutch's cycles.
func onStair(advance r3.Vec) bool {
	c := Cycle{StrideM: Value(geom.Level(advance)), ClimbM: Value(advance.Z)}
	return terrainOf(c, c, c).stairs()
}

func stepFlags(s step.Step) []Flag {
	flags := []Flag{}
	for _, f := range []struct {
		flag Flag
		set  bool
	}{
		{FlagTurn, s.TurnRad*geom.Degrees > turnDeg},
		{FlagStairs, onStair(s.Advance)},
		{FlagRest, s.BesideRest},
		{flagUnseen, !s.Known()},
		{flagEstimatedContact, s.EstimatedContact},
		{flagCrutchLoaded, s.Leaned},
	} {
		if f.set {
			flags = append(flags, f.flag)
		}
	}
	return flags
}

// straightAndLevel reports whether the methods hold for a step with these flags.
func straightAndLevel(flags []Flag) bool {
	return !slices.Contains(flags, FlagTurn) && !slices.Contains(flags, FlagStairs)
}

func (r stepsResult) newStep(s step.Step, piece placed, w *walk) Step {
	none := crutchlab.Unknown()
	result := Step{
		Side: worn.Sides[s.Side], ContactS: s.ContactS, Source: piece.source, Flags: stepFlags(s), GapM: Value(s.GapM),
		LengthM: none, WidthM: none, SupportAreaM2: none, HullAreaM2: none, MosAPM: none, MosMLM: none,
		CrutchHullAreaM2: none, CrutchMosAPM: none, CrutchMosMLM: none,
	}
	shoe, sized := r.shoe()
	if !straightAndLevel(result.Flags) || !s.Known() || !sized && piece.source == fromRangers {
		return result
	}
	result.Counted = !s.BesideRest && w.timed.holds(Cycle{ICS: s.ContactS})
	lengthM, widthM := s.Size()
	result.LengthM = Value(lengthM)
	if piece.source == fromPelvis && r.measures.CoMHeightM == 0 {
		return result
	}
	forwardM, sidewaysM := s.Margins(shoe)
	result.WidthM, result.MosAPM, result.MosMLM = Value(widthM), Value(forwardM), Value(sidewaysM)
	result.SupportAreaM2, result.HullAreaM2 = Value(s.SupportAreaM2(shoe)), Value(s.Support(shoe).AreaM2())
	if tips, placed := piece.tips(s); placed {
		forwardM, sidewaysM = s.Margins(shoe, tips...)
		result.CrutchMosAPM, result.CrutchMosMLM = Value(forwardM), Value(sidewaysM)
		result.CrutchHullAreaM2 = Value(s.Support(shoe, tips...).AreaM2())
	}
	return result
}

// sameLandingS is the time within which two methods' landings are the same one.
const sameLandingS = 0.2

// withMargins gives steps the margins that another method found for the same landings.
func withMargins(steps, others []Step) []Step {
	for i, s := range steps {
		for len(others) > 0 && others[0].ContactS < s.ContactS-sameLandingS {
			others = others[1:]
		}
		if len(others) > 0 && others[0].Side == s.Side && others[0].ContactS < s.ContactS+sameLandingS {
			steps[i].MosAPM, steps[i].MosMLM = others[0].MosAPM, others[0].MosMLM
			steps[i].CrutchMosAPM, steps[i].CrutchMosMLM = others[0].CrutchMosAPM, others[0].CrutchMosMLM
		}
	}
	return steps
}

func (r stepsResult) stepWarnings(scanned bool) (all []crutchlab.Warning) {
	count := func(flags ...Flag) (n int) {
		for _, s := range r.steps {
			if slices.ContainsFunc(flags, func(flag Flag) bool { return slices.Contains(s.Flags, flag) }) {
				n++
			}
		}
		return n
	}
	steps := words.Count(len(r.steps), "step")
	if _, sized := r.shoe(); !sized && scanned {
		all = append(all, warning.NoFootSize.New("the steps"))
	} else if !sized {
		all = append(all, warning.NoFootSize.New("the support and the margins"))
	}
	if n := count(flagUnseen); n > 0 && scanned {
		all = append(all, warning.FeetOutOfRange.New(n, steps))
	}
	if n := count(flagCrutchLoaded); n > 0 {
		all = append(all, warning.CrutchLoaded.New(n, steps))
	}
	if n := count(FlagTurn, FlagStairs); n > 0 {
		all = append(all, warning.StepsLeftOut.New(words.Count(n, "step")))
	}
	if r.crutch && len(r.steps) > 0 && (r.floor == nil || len(r.floor.Tips) == 0) {
		all = append(all, warning.NoTipPlace.New())
	}
	return all
}
