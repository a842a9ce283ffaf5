package mocap

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/match"
	"crutchlab/processing/internal/signal"
)

const (
	plateSmoothingS = 0.01
	plateEdgeN      = 5   // a plate that reads more is touched
	leastPlateN     = 20  // at the peak of a contact
	mostPlateMiss   = 0.5 // of the plate's own RMS force: a loading that differs more is not the crutch's
	mostGainError   = 1.3 // between a tip's newtons and a plate's
)

// Press is one loading of a force plate, by the crutch or by a foot.
type Press struct {
	Contact
	force match.Signal
}

// Presses finds the loadings of a plate. Each runs between the times at which its flanks would reach 0 N.
func Presses(plate match.Signal) []Press {
	const longestFlankS = 0.05
	zero := signal.Quantiles(plate.V, 0.1)[0]
	plate = plate.Smoothed(plateSmoothingS).Map(func(v float64) float64 { return v - zero })
	var presses []Press
	for _, r := range signal.Runs(len(plate.V), func(i int) bool { return plate.V[i] > plateEdgeN }) {
		p := Press{force: match.Signal{T: plate.T[r.From:r.To], V: plate.V[r.From:r.To]}}
		p.Contact = Contact{
			StartS: math.NaN(), EndS: math.NaN(), FromS: plate.T[r.From], ToS: plate.T[r.To-1],
			At: r3.Vec{X: math.NaN()},
		}
		if p.ToS-p.FromS < leastContactS || floats.Max(p.force.V) < leastPlateN {
			continue
		}
		firm := signal.Runs(r.Len(), func(i int) bool { return p.force.V[i] > 2*plateEdgeN })
		if r.From > 0 {
			from := r.From + firm[0].From
			p.StartS = signal.Foot(plate.T, plate.V, from, 0, -1, plateEdgeN, 2*plateEdgeN, longestFlankS)
		}
		if last := len(plate.V) - 1; r.To <= last {
			from := r.From + firm[len(firm)-1].To - 1
			p.EndS = signal.Foot(plate.T, plate.V, from, last, 1, plateEdgeN, 2*plateEdgeN, longestFlankS)
		}
		presses = append(presses, p)
	}
	return presses
}

// Load is the crutch's own force, on the trial's clock.
type Load struct {
	match.Signal
	Newtons bool
}

// miss is how far the load is from a press, over the press's own size, with the best gain that is believable.
func (l Load) miss(p Press, shiftS float64) float64 {
	const marginS = 0.15 // so that a longer loading does not pass
	run := signal.Within(l.T, p.FromS-shiftS-marginS, p.ToS-shiftS+marginS)
	own, plate := l.V[run.From:run.To], p.force.Sample(l.T[run.From:run.To], match.Clock{Shift: shiftS}, math.Inf(1))
	for i, v := range plate {
		if math.IsNaN(v) {
			plate[i] = 0
		}
	}
	gain := floats.Dot(own, plate) / floats.Dot(own, own)
	if l.Newtons {
		gain = max(1/mostGainError, min(mostGainError, gain))
	}
	return floats.Norm(floats.AddScaledTo(make([]float64, len(own)), plate, -gain, own), 2) / floats.Norm(plate, 2)
}

// Made reports whether a press was the crutch's, given the plate's clock less the trial's.
func (l Load) Made(p Press, shiftS float64) bool { return l.miss(p, shiftS) < mostPlateMiss }

// PlateShift returns the plate's clock less the trial's: where most presses look most like the
// crutch's loadings. middles are the middles of its stances. sure is false when another stance fits as well.
func (l Load) PlateShift(presses []Press, middles []float64) (shiftS float64, found, sure bool) {
	const mostTried, mostRefined, reachS, plainlyBetter = 8, 8, 0.2, 0.4
	cost := func(shiftS float64) (sum float64) {
		for _, p := range presses {
			if miss := l.miss(p, shiftS); miss < mostPlateMiss {
				sum += math.Log((miss + 0.01) / (mostPlateMiss + 0.01))
			}
		}
		return sum
	}
	type candidate struct{ shiftS, cost float64 }
	var all []candidate
	for i := 0; i < len(presses); i += 1 + len(presses)/mostTried {
		for _, middle := range middles {
			shiftS := (presses[i].FromS+presses[i].ToS)/2 - middle
			if !slices.ContainsFunc(all, func(c candidate) bool { return math.Abs(c.shiftS-shiftS) < reachS/4 }) {
				all = append(all, candidate{shiftS, cost(shiftS)})
			}
		}
	}
	byCost := func(a, b candidate) int { return cmp.Compare(a.cost, b.cost) }
	slices.SortFunc(all, byCost)
	all = all[:min(len(all), mostRefined)]
	for i, c := range all {
		all[i].shiftS, all[i].cost = match.Refine(c.shiftS, reachS, cost)
	}
	slices.SortFunc(all, byCost)
	if len(all) == 0 || all[0].cost == 0 {
		return 0, false, false
	}
	other := slices.IndexFunc(all, func(c candidate) bool { return math.Abs(c.shiftS-all[0].shiftS) > reachS })
	return all[0].shiftS, true, other < 0 || all[other].cost > all[0].cost+plainlyBetter
}
