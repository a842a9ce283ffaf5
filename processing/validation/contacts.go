package validation

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/internal/base/warning"
	"crutchlab/processing/gait"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/match"
	"crutchlab/processing/internal/mocap"
	"crutchlab/processing/internal/reading"
	"crutchlab/processing/internal/signal"
)

const byPlate, byMarkers = "force plate", "markers"

// onTrialClock moves a contact from the reference's clock to the trial's.
func (c *comparison) onTrialClock(contact mocap.Contact) mocap.Contact {
	for _, t := range []*float64{&contact.StartS, &contact.EndS, &contact.FromS, &contact.ToS} {
		*t -= c.TimeShiftS
	}
	return contact
}

// findStrides finds the tip in the reference's frame, and its contacts. The trial only says roughly when
// the tip was planted; the times and places are the reference's own.
func (c *comparison) findStrides(track mocap.Track, vertical r3.Vec) (tip mocap.Tip, found bool) {
	const edgeShare = 0.2
	var planted [][2]float64
	for _, s := range c.first.Stances {
		if edgeS := edgeShare * (s.EndS - s.StartS); !s.OpenStart && !s.OpenEnd {
			planted = append(planted, [2]float64{s.StartS + edgeS + c.TimeShiftS, s.EndS - edgeS + c.TimeShiftS})
		}
	}
	tip, found = track.Pivot(planted)
	if !found {
		c.warn(warning.NotCompared.New("The reference shows no point about which the planted crutch turns, " +
			"so strides and contacts are not compared."))
		return tip, false
	}
	level := geom.Exp(geom.Between(vertical, geom.Up))
	for _, contact := range track.Contacts(tip) {
		contact = c.onTrialClock(contact)
		contact.At, contact.Doubt = level.Rotate(contact.At), level.Rotate(contact.Doubt)
		if contact.ToS > c.TimeS[0] && contact.FromS < c.TimeS[len(c.TimeS)-1] {
			c.strides = append(c.strides, contact)
		}
	}
	c.ContactsBy = byMarkers
	return tip, true
}

// presses lists the loadings of all the reference's force plates, in order of time.
func presses(reference crutchlab.Recording) (all []mocap.Press, hasPlate bool, err error) {
	for _, s := range reference.Streams {
		for i, channel := range s.Channels {
			if !reading.IsPlate(channel) && channel.Name != crutchlab.Force {
				continue
			}
			if s.TimeS == nil {
				return nil, true, errors.New("the force plate's file has no times; give its sampling rate")
			}
			forceN, err := reading.TrueValues(s.Table, i, crutchlab.Force)
			if err != nil {
				return nil, true, err
			}
			all, hasPlate = append(all, mocap.Presses(match.Signal{T: reading.OwnClock(s), V: forceN})...), true
		}
	}
	slices.SortFunc(all, func(a, b mocap.Press) int { return cmp.Compare(a.FromS, b.FromS) })
	return all, hasPlate, nil
}

// load is the crutch's force or, for want of one, 1 in stance and 0 in swing.
func (c *comparison) load() mocap.Load {
	load := mocap.Load{Signal: match.Signal{T: c.TimeS, V: c.first.Load}, Newtons: c.first.LoadUnit == "N"}
	if math.IsNaN(signal.Median(load.V)) {
		load.V, load.Newtons = make([]float64, len(c.TimeS)), false
		for _, s := range c.first.Stances {
			for run := signal.Within(c.TimeS, s.StartS, s.EndS); run.From < run.To; run.From++ {
				load.V[run.From] = 1
			}
		}
	}
	return load
}

// shiftByPlate lines the trial up with force plates alone.
func (c *comparison) shiftByPlate(all []mocap.Press) error {
	if c.opts.TimeShiftS != nil {
		c.TimeShiftS = *c.opts.TimeShiftS
		return nil
	}
	var middles []float64
	for _, s := range c.first.Stances {
		middles = append(middles, (s.StartS+s.EndS)/2)
	}
	shiftS, found, sure := c.load().PlateShift(all, middles)
	switch {
	case !found:
		return errNoPress
	case !sure:
		return errors.New("the loadings of the force plate fit several of the crutch's equally well; " +
			"give the plate's time shift, or record markers with it")
	}
	c.TimeShiftS = shiftS
	return nil
}

var errNoPress = errors.New("no loading of the force plate looks like one of the crutch's; " +
	"check that it is of the same walk, and that the tip landed on the plate without a foot")

// findTimes keeps the presses that were the crutch's, and reports whether there are any.
func (c *comparison) findTimes(all []mocap.Press) bool {
	load := c.load()
	for _, p := range all {
		if load.Made(p, c.TimeShiftS) {
			c.times, c.ContactsBy = append(c.times, c.onTrialClock(p.Contact)), byPlate
		}
	}
	return c.times != nil
}

func overlapS(a mocap.Contact, fromS, toS float64) float64 {
	return min(a.ToS, toS) - max(a.FromS, fromS)
}

// stanceAt returns the stance that shares most time with a contact, or −1.
func stanceAt(stances []gait.Stance, contact mocap.Contact) int {
	best, longestS := -1, 0.0
	for i, s := range stances {
		if sharedS := overlapS(contact, s.StartS, s.EndS); sharedS > longestS {
			best, longestS = i, sharedS
		}
	}
	return best
}

// trueContacts are those of the markers if there are any, timed by the force plate if it saw the crutch.
// Then those off the plate get no times, so that one figure never mixes two instruments.
func (c *comparison) trueContacts() []mocap.Contact {
	if c.strides == nil {
		return c.times
	}
	contacts := slices.Clone(c.strides)
	for i := 0; c.times != nil && i < len(contacts); i++ {
		contacts[i].StartS, contacts[i].EndS = math.NaN(), math.NaN()
		for _, pressed := range c.times {
			if overlapS(pressed, contacts[i].FromS, contacts[i].ToS) > 0 {
				contacts[i].StartS, contacts[i].EndS = pressed.StartS, pressed.EndS
			}
		}
	}
	return contacts
}

// seenUntil reports whether markers followed the tip from one contact to the next.
func (c *comparison) seenUntil(from, to mocap.Contact) bool {
	swing := signal.Within(c.TimeS, from.ToS, to.FromS)
	return !slices.ContainsFunc(c.PitchDeg[swing.From:swing.To], math.IsNaN)
}

// strideBetween is unknown when the crutch turned so far that the doubt about its tip's place matters.
func strideBetween(from, to mocap.Contact) crutchlab.Value {
	const mostDoubtM = 0.01
	stride := r3.Sub(to.At, from.At)
	stride.Z = 0
	if math.Abs(r3.Dot(r3.Sub(to.Doubt, from.Doubt), r3.Unit(stride))) > mostDoubtM {
		return crutchlab.Unknown()
	}
	return crutchlab.Value(r3.Norm(stride))
}

func (c *comparison) compareContacts(m *MethodErrors, stances []gait.Stance) {
	contacts, unknown := c.trueContacts(), crutchlab.Unknown()
	var ownM, trueM crutchlab.Value
	for k, contact := range contacts {
		e := ContactErrors{
			ICS: crutchlab.Value(contact.StartS), TCS: crutchlab.Value(contact.EndS), StrideM: unknown,
			ICErrorS: unknown, TCErrorS: unknown, StrideErrorM: unknown,
		}
		next := -1
		if k+1 < len(contacts) && c.strides != nil && c.seenUntil(contact, contacts[k+1]) {
			e.StrideM = strideBetween(contact, contacts[k+1])
			next = stanceAt(stances, contacts[k+1])
		}
		at := stanceAt(stances, contact)
		if at < 0 || k > 0 && at == stanceAt(stances, contacts[k-1]) {
			m.Missed, m.Contacts = m.Missed+1, append(m.Contacts, e)
			continue
		}
		s := stances[at]
		if !s.OpenStart {
			e.ICErrorS = crutchlab.Value(s.StartS) - e.ICS
		}
		if !s.OpenEnd && next != at {
			e.TCErrorS = crutchlab.Value(s.EndS) - e.TCS
		}
		if next > at {
			strideM := math.Hypot(float64(stances[next].X-s.X), float64(stances[next].Y-s.Y))
			e.StrideErrorM, m.Extra = crutchlab.Value(strideM)-e.StrideM, m.Extra+next-at-1
		}
		if e.StrideErrorM.Known() {
			ownM, trueM = ownM+e.StrideM+e.StrideErrorM, trueM+e.StrideM
		}
		m.Contacts = append(m.Contacts, e)
	}
	of := func(part func(ContactErrors) crutchlab.Value) Errors {
		return summarise(len(m.Contacts), func(i int) float64 { return float64(part(m.Contacts[i])) })
	}
	m.Stride = of(func(e ContactErrors) crutchlab.Value { return e.StrideErrorM })
	m.IC = of(func(e ContactErrors) crutchlab.Value { return e.ICErrorS })
	m.TC = of(func(e ContactErrors) crutchlab.Value { return e.TCErrorS })
	m.Stance = of(func(e ContactErrors) crutchlab.Value { return e.TCErrorS - e.ICErrorS })
	m.DistanceM, m.ReferenceDistanceM = unknown, unknown
	if trueM > 0 {
		m.DistanceM, m.ReferenceDistanceM = ownM, trueM
	}
}
