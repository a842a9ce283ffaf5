package calib

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"crutchlab"
	"crutchlab/processing/internal/signal"
)

const (
	leastAngles       = 4
	leastAngleSpanDeg = 15
	sameAngleDeg      = 3 // poses nearer to each other count as one
	// MostNonLinearity is the greatest accepted distance of a pose from the line, as a share of the span.
	MostNonLinearity = 0.06
)

// SelectAngles reduces a record to one pair for each still pose, in rising order of angle. A slow
// sweep without pauses gives a pair for each band of angle instead.
func SelectAngles(p Pairs) ([]Pair, error) {
	groups := p.holds()
	if groups == nil {
		groups = p.pauses()
	}
	points := centres(groups)
	const again = "hold the crutch still at seven angles about 15° apart"
	if count := levels(points, sameAngleDeg); count < leastAngles {
		return nil, fmt.Errorf("too few different angles: %d found and a line needs %d to be checked; %s", count,
			leastAngles, again)
	}
	if _, span := extent(column(points, trueOf)); span < leastAngleSpanDeg {
		return nil, fmt.Errorf("the poses are too similar: they span %.0f° and a line needs %d°; %s", span,
			leastAngleSpanDeg, again)
	}
	if !(math.Abs(stat.Correlation(column(points, rawOf), column(points, trueOf), nil)) > leastCorrelation) {
		return nil, errors.New("the inclinometer's reading does not follow the angle; " +
			"check its cable, and that the crutch leans about the right axis")
	}
	if stuck(points, 1) || stuck(points, -1) {
		return nil, errors.New("the inclinometer is saturated: its reading stops changing at the largest angles; " +
			"repeat with smaller ones")
	}
	return points, nil
}

func (p Pairs) pauses() [][]Pair {
	var groups [][]Pair
	if p.Timed {
		speeds := p.speeds()
		limit := min(0.1, max(0.02, 2*signal.Quantiles(speeds, 0.2)[0]))
		_, span := extent(column(p.All, trueOf))
		for _, run := range signal.Runs(len(speeds), func(i int) bool { return speeds[i] <= limit }) {
			pause := p.All[run.From:run.To]
			if pause[len(pause)-1].TimeS-pause[0].TimeS >= 0.5 && stat.StdDev(column(pause, trueOf), nil) < 0.02*span {
				groups = append(groups, pause)
			}
		}
	}
	if len(slices.Concat(groups...)) < len(p.All)/4 {
		return bands(p.All, 15)
	}
	return groups
}

// FitLine returns the least-squares line from raw readings to degrees.
func FitLine(points []Pair) (*crutchlab.Curve, error) {
	raws, angles := column(points, rawOf), column(points, trueOf)
	intercept, slope := stat.LinearRegression(raws, angles, nil, false)
	low, high := slices.Min(raws), slices.Max(raws)
	line := crutchlab.Curve{Points: [][2]float64{{low, intercept + slope*low}, {high, intercept + slope*high}}}
	_, span := extent(angles)
	if a := Compare(line, points); !(a.Worst <= MostNonLinearity*span) {
		return nil, fmt.Errorf("the fit is poor: one pose lies %.1f° from the line and %.1f° is the limit; "+
			"check the angles and repeat",
			a.Worst, MostNonLinearity*span)
	}
	return &line, nil
}
