package gait

import (
	"slices"
	"strings"

	"crutchlab/processing/internal/joint"
	"crutchlab/processing/internal/worn"
)

// warnMissing names the units that the ones present could have used.
func (a *Analysis) warnMissing(sites []string) {
	costs := [...]string{
		joint.Pelvis: "the hip angles", joint.Thigh: "that hip's and knee's angles", joint.Shank: "that knee's and ankle's angles",
		joint.Foot: "that leg's strides, ankle angles and gait-cycle curves",
	}
	for _, side := range worn.Sides {
		if !slices.ContainsFunc(sites, func(site string) bool { return strings.HasPrefix(site, side+"_") }) {
			a.warn("missing_unit", "There is no unit on the %s leg, so it has no strides or angles.", side)
		}
	}
	for site, segment := range worn.Missing(sites) {
		a.warn("missing_unit", "There is no unit on the %s, so %s are unknown.", worn.Name(site), costs[segment])
	}
}

// warnAbout tells of a usable unit's mounting, and of losses that the series does not share.
func (a *Analysis) warnAbout(u *worn.Unit) {
	name := worn.Name(u.Motion.Site)
	if worn.UpsideDown(u.Motion.Segment, u.Up()) && (a.Body.Method != LegsPublished || u.Motion.Segment != joint.Pelvis) {
		a.warn("upside_down", "The %s unit was worn upside down. The results allow for it.", name)
	}
	for _, gap := range u.Gaps {
		if !gap.Filled && !a.hasGap(gap.StartS, gap.EndS) {
			a.warn("gap", "No samples came from the %s unit from %.1f s to %.1f s. Nothing is estimated across the gap.", name, gap.StartS, gap.EndS)
			break
		}
	}
}

// coarseRateHz is the rate below which a heel strike falls between the samples.
const coarseRateHz = 49

func (a *Analysis) warnAboutShoe(side string, u *worn.Unit, shoe worn.Shoe) {
	switch {
	case u.AttitudeOnly():
		a.warn("no_imu", "The %s foot unit sends only its attitude, so that leg has no strides or gait-cycle curves.", side)
	case shoe.Sections == 0:
		a.warn("never_still", "The %s foot unit was never still, so its strides are unknown. Fix it firmly to the shoe.", side)
	case len(a.Feet[side]) == 0:
		a.warn("no_strides", "The %s foot took no whole stride.", side)
	case shoe.Sections > 1:
		a.warn("partial_distance", "The %s foot was lost %s, in a gap or by not lying flat, so it may have gone further.",
			side, countOf(shoe.Sections-1, "time", "times"))
	}
	if len(a.Feet[side]) > 0 && 1/u.PeriodS < coarseRateHz {
		a.warn("low_rate", "The %s foot's strides are coarse at %.0f Hz. Record at 100 Hz.", side, 1/u.PeriodS)
	}
}

func (a *Analysis) warnFaults(faults []joint.Fault) {
	const lost = "so the angles beside it are unknown"
	texts := map[joint.FaultKind][2]string{
		joint.NoStanding: {"no_standing", "The units were never still together with the patient upright, so the joint angles have no zero. Begin the trial with 5 s of standing."},
		joint.NeverStill: {"never_still", "The UNIT unit was never still while the others stood, " + lost + ". Check its strap."},
		joint.Slipped:    {"unit_slipped", "The UNIT unit was tilted quite differently at rest and in walking, " + lost + ". Check its strap, and begin by standing upright."},
		joint.NoWalking:  {"no_walking", "The joint above the UNIT moved too little to show which way is forward, so its angles are unknown. Record a few strides."},
		joint.Unlinked:   {"unit_unlinked", "The UNIT unit does not move as if joined to the one above it, so that joint is unknown. Check its strap, and that the units are not swapped."},
		joint.NoNorth:    {"no_magnetometer", "The UNIT unit has no magnetometer, which the published method needs, " + lost + ". Choose the smoother."},
		joint.Disturbed:  {"magnetic_disturbance", "The magnetic field was uneven, which misleads the published joint angles. Choose the smoother."},
		joint.NoPelvis:   {"upside_down", "The pelvis unit is missing, upside down or on its side; the published method needs its x axis up, so the joint angles are unknown. Choose the smoother."},
	}
	for _, fault := range faults {
		text := texts[fault.Kind]
		a.warn(text[0], "%s", strings.Replace(text[1], "UNIT", worn.Name(fault.Site), 1))
	}
}

// addStanding notes where the joint angles are zero.
func (a *Analysis) addStanding(standing Span) {
	a.Body.Standing = &standing
	if seconds := standing.EndS - standing.StartS; seconds < joint.StandingS-1 {
		a.warn("short_standing", "The patient stood still for only %.1f s, so the joint angles' zero is less sure. Begin the trial with 5 s of standing.", seconds)
	}
}
