package step

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat"

	"crutchlab/processing/internal/foot"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/signal"
)

// Foot is a shoe's walk, with the times of its samples.
type Foot struct {
	foot.Walk
	TimeS []float64
}

// Ranger is one distance sensor on a shoe's inner edge, with its readings.
type Ranger struct {
	Name   string
	XM, ZM float64   // its place in the shoe frame
	TimeS  []float64 // when each reading was taken, its delay removed
	RangeM []float64 // NaN, 0 or over [ReachM] is nothing in sight
}

// Scanner is the shoe that carries rangers. Its IMU's axes are those of the shoe frame, which starts
// on the floor under the back of the heel: x to the toe, y left, z up.
type Scanner struct {
	Foot
	Shoe    Shoe
	Side    Side
	IMU     r3.Vec // its place in the shoe frame
	Rangers []Ranger
}

// Echo is a point of the other foot.
type Echo struct {
	At              complex128
	HeightM, RangeM float64
}

// Fit places the other foot from the echoes of a pass. The scanning shoe swung from one footprint to the next.
type Fit func(s Scanner, echoes []Echo, from, to Footprint) Footprint

const (
	// ReachM is the furthest that a ranger sees.
	ReachM      = 0.2
	leastEchoes = 2
	// contactLeadS is how long before this foot's toe-off the other is taken to land.
	contactLeadS = 0.12
)

// Scan returns two steps for each swing of the shoe, in order of time: the other foot's landing before
// it, and the shoe's own. The other foot's walk, if it has a unit, times its contacts.
func Scan(s Scanner, fit Fit, other foot.Walk) []Step {
	var steps []Step
	var before foot.Stride
	lastSeen := unknownPrint
	for _, stride := range s.Strides {
		from, to := s.footprint(stride.From), s.footprint(stride.To)
		seen, gapM := unknownPrint, math.NaN()
		echoes := s.Echoes(stride)
		if len(echoes) >= leastEchoes {
			seen, gapM = fit(s, echoes, from, to), meanRangeM(echoes)
		}
		if before.To == stride.From && !math.IsNaN(stride.ToeOffS) {
			contactS, measured := contactBetween(other, before.ContactS, stride.ContactS)
			if !measured {
				contactS = stride.ToeOffS - contactLeadS
			}
			steps = append(steps, Step{
				Side: s.Side.Other(), ContactS: contactS, EstimatedContact: !measured,
				Last: lastSeen, Other: from, Landed: seen, GapM: gapM, Extrapolated: nowhere, Advance: stride.Advance,
				BesideRest: before.BesideRest && stride.BesideRest, TurnRad: greaterTurn(before, stride),
			})
		}
		if !math.IsNaN(stride.ContactS) {
			steps = append(steps, Step{
				Side: s.Side, ContactS: stride.ContactS, Last: from, Other: seen, Landed: to, GapM: gapM,
				Extrapolated: nowhere, BesideRest: stride.BesideRest, TurnRad: math.Abs(stride.Turn),
				Advance: stride.Advance,
			})
		}
		before, lastSeen = stride, seen
	}
	sortByContact(steps)
	return steps
}

func greaterTurn(a, b foot.Stride) float64 { return max(math.Abs(a.Turn), math.Abs(b.Turn)) }

// contactBetween returns a foot's last landing between two times.
func contactBetween(walk foot.Walk, fromS, toS float64) (contactS float64, found bool) {
	for _, stride := range walk.Strides {
		if stride.ContactS >= toS {
			break
		}
		if stride.ContactS > fromS {
			contactS, found = stride.ContactS, true
		}
	}
	return contactS, found
}

// footprint is the scanning shoe's own, at a sample at which it lies flat.
func (s Scanner) footprint(sample int) Footprint {
	attitude := s.Attitude[sample]
	centre := attitude.Rotate(r3.Sub(r3.Vec{X: s.Shoe.LengthM / 2}, s.IMU))
	return Footprint{floor(r3.Add(s.Path[sample], centre)), direction(floor(attitude.Rotate(r3.Vec{X: 1})))}
}

// Echoes turns each reading of a swing into a point: p + R·(ranger − IMU + range·beam).
func (s Scanner) Echoes(stride foot.Stride) []Echo {
	if math.IsNaN(stride.ToeOffS + stride.ContactS) {
		return nil
	}
	var echoes []Echo
	floorM := s.Path[stride.From].Z - s.IMU.Z
	for _, ranger := range s.Rangers {
		swing := signal.Within(ranger.TimeS, stride.ToeOffS, stride.ContactS)
		for k := swing.From; k < swing.To; k++ {
			rangeM := ranger.RangeM[k]
			if !inSight(rangeM) {
				continue
			}
			point := s.inWorld(r3.Sub(s.beam(ranger, rangeM), s.IMU), ranger.TimeS[k])
			echoes = append(echoes, Echo{floor(point), point.Z - floorM, rangeM})
		}
	}
	return echoes
}

func inSight(rangeM float64) bool { return rangeM > 0 && rangeM <= ReachM }

// beam returns the point of the shoe frame that a ranger sees at a range.
func (s Scanner) beam(ranger Ranger, rangeM float64) r3.Vec {
	return r3.Vec{X: ranger.XM, Y: -s.Side.outward() * (s.Shoe.WidthM/2 + rangeM), Z: ranger.ZM}
}

// inWorld returns where a point that is fixed to the IMU was at a time between two samples.
func (f Foot) inWorld(arm r3.Vec, timeS float64) r3.Vec {
	at := func(i int) r3.Vec { return r3.Add(f.Path[i], f.Attitude[i].Rotate(arm)) }
	i, fraction := signal.Locate(f.TimeS, timeS)
	return geom.Lerp(at(i), at(min(i+1, len(f.TimeS)-1)), fraction)
}

func meanRangeM(echoes []Echo) float64 {
	sum := 0.0
	for _, e := range echoes {
		sum += e.RangeM
	}
	return sum / float64(len(echoes))
}

// strayShare is how far from their mean the published fit lets ranges lie.
const strayShare = 0.3

// Published is Rossanigo's fit: the line through the echoes is the other shoe's inner edge, centred on their mean.
func Published(s Scanner, echoes []Echo, from, to Footprint) Footprint {
	meanM := meanRangeM(echoes)
	way := direction(to.Centre - from.Centre)
	var along, across []float64
	for _, e := range echoes {
		if math.Abs(e.RangeM-meanM) <= strayShare*meanM {
			at := (e.At - from.Centre) * cmplx.Conj(way)
			along, across = append(along, real(at)), append(across, imag(at))
		}
	}
	if len(along) < leastEchoes {
		return unknownPrint
	}
	_, slope := stat.LinearRegression(along, across, nil, false)
	heading := direction(complex(1, slope))
	edge := complex(stat.Mean(along, nil), stat.Mean(across, nil))
	centre := edge + heading*complex(0, -s.Side.outward()*s.Shoe.WidthM/2)
	return Footprint{from.Centre + centre*way, heading * way}
}

// The steadier fit's model of a shoe and of the leg above it.
const (
	shoeTopM    = 0.04 // below this an echo is the shoe's
	legFootM    = 0.09 // above this it is the leg's
	legBehind   = 0.28 // the leg's place behind the shoe's centre, in shoe lengths
	centreDepth = 0.3  // the centre's place beyond the median echo, in shoe widths
	strayShoes  = 0.75 // an echo further from the median, in shoe lengths, is not of this foot
)

// Steadier takes no angle from the echoes, which are about five: it mirrors the scanning foot's toe-out.
func Steadier(s Scanner, echoes []Echo, from, to Footprint) Footprint {
	way := direction(to.Centre - from.Centre)
	heading := way * cmplx.Conj(direction(from.Heading+to.Heading)*cmplx.Conj(way))
	var along, across []float64
	for _, e := range echoes {
		at := (e.At - from.Centre) * cmplx.Conj(heading)
		onLeg := min(max((e.HeightM-shoeTopM)/(legFootM-shoeTopM), 0), 1)
		along, across = append(along, real(at)+onLeg*legBehind*s.Shoe.LengthM), append(across, imag(at))
	}
	middleM := signal.Median(along)
	along = slices.DeleteFunc(along, func(m float64) bool { return math.Abs(m-middleM) > strayShoes*s.Shoe.LengthM })
	if len(along) < leastEchoes {
		return unknownPrint
	}
	centre := complex(stat.Mean(along, nil), signal.Median(across)-s.Side.outward()*centreDepth*s.Shoe.WidthM)
	return Footprint{from.Centre + centre*heading, heading}
}
