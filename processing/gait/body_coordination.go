package gait

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"crutchlab"
	"crutchlab/processing/internal/signal"
	"crutchlab/processing/internal/worn"
)

// Coordination says which foot a crutch moves with.
type Coordination struct {
	Crutch string `json:"crutch"` // its [Analysis.Site]
	Foot   string `json:"foot"`   // "left", "right", "both" when the feet land together, or "none"
	// DelayS is the time from the foot's landing to the tip's; negative when the crutch lands first.
	DelayS   Value `json:"delay_s"`
	DelaySDS Value `json:"delay_sd_s"`
	Landings int   `json:"landings"` // how many went in
}

// String puts it in a sentence.
func (c Coordination) String() string {
	crutch, foot := "The crutch", "the "+c.Foot+" foot"
	if c.Crutch != "" {
		crutch = "The " + c.Crutch + " crutch"
	}
	if c.Foot == "both" {
		foot = "both feet"
	}
	when := "later"
	if c.DelayS < 0 {
		when = "earlier"
	}
	if c.Foot == "none" {
		return crutch + " keeps in step with no foot that was measured."
	}
	return fmt.Sprintf("%s moves with %s and lands %.2f ± %.2f s %s.",
		crutch, foot, math.Abs(float64(c.DelayS)), c.DelaySDS, when)
}

const (
	leastLocking  = 0.7 // the length of the mean phase vector; 1 is a fixed phase
	togetherShare = 0.1 // feet that land within this share of a cycle move together
	furthestShare = 0.3 // a lone foot further off than this is not the crutch's partner
	twoPointShare = 0.1 // our own limit: none is published
)

// footLag is when a crutch lands in one foot's cycle.
type footLag struct {
	Coordination
	share float64 // of the cycle, from −0.5 to 0.5
}

// coordinate pairs each crutch with the foot whose landings lie nearest to its own. Of two crutches
// that alternate it also tells the gait: in two-point each lands with a foot, and in four-point apart.
func coordinate(w *walk, feet [2]footResult) (all []Coordination, pattern string) {
	all, crutches := []Coordination{}, []*walk{w}
	if w.pair != nil {
		crutches = slices.SortedFunc(slices.Values(w.pair.sides), func(a, b *walk) int {
			return cmp.Compare(a.site, b.site)
		})
	}
	var shares []float64
	for _, crutch := range crutches {
		lag, enough := nearestFoot(crutch, feet)
		if enough {
			all = append(all, lag.Coordination)
		}
		if enough && lag.Foot != "none" {
			shares = append(shares, math.Abs(lag.share))
		}
	}
	switch {
	case w.pair == nil || w.pair.symmetry == nil || w.pair.symmetry.Pattern != PatternAlternating || len(shares) == 0:
		return all, ""
	case slices.Max(shares) < twoPointShare:
		return all, "two-point"
	case slices.Min(shares) >= twoPointShare:
		return all, "four-point"
	}
	return all, ""
}

// nearestFoot reports whether there were enough landings to tell.
func nearestFoot(crutch *walk, feet [2]footResult) (nearest footLag, enough bool) {
	var lags []footLag
	landings := 0
	for side, name := range worn.Sides {
		lag, locked := measureLag(crutch.counted, feet[side].strides)
		lag.Crutch, lag.Foot, landings = crutch.site, name, max(landings, lag.Landings)
		if locked {
			lags = append(lags, lag)
		}
	}
	slices.SortFunc(lags, func(a, b footLag) int { return cmp.Compare(math.Abs(a.share), math.Abs(b.share)) })
	nearest.Coordination = Coordination{crutch.site, "none", crutchlab.Unknown(), crutchlab.Unknown(), landings}
	switch {
	case len(lags) == 2 && math.Abs(math.Remainder(lags[0].share-lags[1].share, 1)) < togetherShare:
		nearest = lags[0]
		nearest.Foot = "both"
	case len(lags) == 2 || len(lags) == 1 && math.Abs(lags[0].share) < furthestShare:
		nearest = lags[0]
	}
	return nearest, landings >= fewCycles
}

// measureLag averages phases as angles, so that landings just before and just after the foot's,
// or about half a cycle from it, do not cancel.
func measureLag(cycles []Cycle, strides []Stride) (lag footLag, locked bool) {
	var contacts, shares, periods []float64
	for _, s := range strides {
		if s.ContactS.Known() {
			contacts = append(contacts, float64(s.ContactS))
		}
	}
	for _, c := range cycles {
		i, _ := signal.Locate(contacts, c.ICS)
		if i+1 >= len(contacts) || c.ICS < contacts[i] || contacts[i+1]-contacts[i] > restRatio*c.DurationS() {
			continue
		}
		period := contacts[i+1] - contacts[i]
		shares, periods = append(shares, (c.ICS-contacts[i])/period), append(periods, period)
	}
	angle, locking := circularMean(shares, func(share float64) float64 { return 2 * math.Pi * share })
	lag.share, lag.Landings = angle/(2*math.Pi), len(shares)
	for i, share := range shares {
		periods[i] *= lag.share + math.Remainder(share-lag.share, 1)
	}
	mean, sd := signal.MeanSD(periods)
	lag.DelayS, lag.DelaySDS = Value(mean), Value(sd)
	return lag, len(shares) >= fewCycles && locking >= leastLocking
}
