package gait

import (
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/internal/base/words"
	"crutchlab/processing/internal/joint"
	"crutchlab/processing/internal/worn"
)

// missingWarnings names the units that the ones present could have used.
func missingWarnings(rec crutchlab.Recording) (all []crutchlab.Warning) {
	costs := [...]string{
		joint.Pelvis: "the hip angles",
		joint.Thigh:  "that hip's and knee's angles",
		joint.Shank:  "that knee's and ankle's angles",
		joint.Foot:   "that leg's strides, ankle angles and gait-cycle curves",
	}
	sites := rec.Sites()
	_, _, scanned := worn.RangerShoe(rec) // its rangers stand in for a unit on the other shoe
	for _, side := range worn.Sides {
		if scanned || slices.ContainsFunc(sites, func(site string) bool { return strings.HasPrefix(site, side+"_") }) {
			continue
		}
		lost := "its strides and angles"
		if slices.Contains(sites, worn.Site(0, joint.Pelvis)) {
			lost = "its strides and angles, and the steps,"
		}
		all = append(all, warning.MissingUnit.New(side+" leg", lost))
	}
	for site, segment := range worn.Missing(sites) {
		all = append(all, warning.MissingUnit.New(worn.Name(site), costs[segment]))
	}
	return all
}

// unitWarnings tells of a usable unit's mounting, and of a loss that is not among the gaps already told.
func unitWarnings(u *worn.Unit, method LegMethod, told []Gap) (all []crutchlab.Warning) {
	name := worn.Name(u.Motion.Site)
	allowedFor := method != LegsPublished || u.Motion.Segment != joint.Pelvis
	if worn.UpsideDown(u.Motion.Segment, u.Up()) && allowedFor {
		all = append(all, warning.UpsideDown.New(name))
	}
	for _, gap := range u.Gaps {
		if !gap.Filled && !hasGap(told, gap.StartS, gap.EndS, notableGapS) {
			return append(all, warning.UnitGap.New(name, gap.StartS, gap.EndS))
		}
	}
	return all
}

// coarseShoeRateHz is the rate below which a heel strike falls between the samples.
const coarseShoeRateHz = 49

func shoeWarnings(side string, u *worn.Unit, shoe worn.Shoe, strides []Stride) (all []crutchlab.Warning) {
	switch {
	case u.AttitudeOnly():
		all = append(all, warning.AttitudeOnly.New(side))
	case shoe.Sections == 0:
		all = append(all, warning.ShoeNeverStill.New(side))
	case len(strides) == 0:
		all = append(all, warning.NoStrides.New(side))
	case shoe.Sections > 1:
		all = append(all, warning.FootLost.New(side, words.Count(shoe.Sections-1, "time")))
	}
	if len(strides) > 0 && 1/u.PeriodS < coarseShoeRateHz {
		all = append(all, warning.CoarseShoeStrides.New(side, 1/u.PeriodS))
	}
	return all
}

func (l legAngles) warnings() (all []crutchlab.Warning) {
	for _, fault := range l.Faults {
		all = append(all, jointWarning(fault))
	}
	if standing := l.standing(); standing != nil && standing.lengthS() < joint.StandingS-1 {
		all = append(all, warning.ShortStanding.New(standing.lengthS()))
	}
	return all
}

func jointWarning(fault joint.Fault) crutchlab.Warning {
	switch name := worn.Name(fault.Site); fault.Kind {
	case joint.NoStanding:
		return warning.NoStanding.New()
	case joint.NeverStill:
		return warning.NeverStill.New(name)
	case joint.Slipped:
		return warning.UnitSlipped.New(name)
	case joint.NoWalking:
		return warning.NoWalking.New(name)
	case joint.Unlinked:
		return warning.UnitUnlinked.New(name)
	case joint.NoNorth:
		return warning.NoMagnetometer.New(name)
	case joint.Disturbed:
		return warning.MagneticDisturbance.New()
	default:
		return warning.PelvisNotUpright.New()
	}
}
