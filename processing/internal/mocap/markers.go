package mocap

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/match"
	"crutchlab/processing/internal/signal"
)

// mostStretch is the greatest accepted change of a marker triangle's sides, over their length.
const mostStretch = 0.04

// Marker is a marker's x, y and z in the laboratory, in any one unit.
type Marker [][]float64

func (m Marker) at(i int) r3.Vec { return r3.Vec{X: m[0][i], Y: m[1][i], Z: m[2][i]} }

// Triangle returns the median of twice the area between three markers, and an error unless they
// are fixed to one rigid body and not in a line.
func Triangle(markers [3]Marker) (float64, error) {
	var sides [3][]float64
	var areas []float64
	for i := range markers[0][0] {
		a, b, c := markers[0].at(i), markers[1].at(i), markers[2].at(i)
		if area := r3.Norm(r3.Cross(r3.Sub(b, a), r3.Sub(c, a))); area > 0 || area == 0 && a != b {
			areas = append(areas, area)
			for k, side := range []r3.Vec{r3.Sub(b, a), r3.Sub(c, a), r3.Sub(c, b)} {
				sides[k] = append(sides[k], r3.Norm(side))
			}
		}
	}
	if len(areas) < 10 {
		return 0, errors.New("the three markers are hardly ever seen together; choose others, or fill their gaps in the capture program")
	}
	longest := 0.0
	for _, side := range sides {
		length := signal.Median(side)
		if stretch := (signal.Quantiles(side, 0.9)[0] - signal.Quantiles(side, 0.1)[0]) / 2 / length; !(stretch <= mostStretch) {
			return 0, fmt.Errorf("the distances between the three markers change by %.0f%%, so they are not on one rigid body; choose three that are fixed to the crutch", 100*stretch)
		}
		longest = max(longest, length)
	}
	area := signal.Median(areas)
	if area < 0.02*longest*longest {
		return 0, errors.New("the three markers lie in a line, so they give no frame; choose one that stands off the shaft")
	}
	return area, nil
}

// FromMarkers fills and filters three markers and builds their frame: y from the first to the
// second, x towards the third but square to y, and z = x × y.
func FromMarkers(times []float64, markers [3]Marker) (Track, error) {
	if _, err := Triangle(markers); err != nil {
		return Track{}, err
	}
	var columns [][]float64
	for _, marker := range markers {
		columns = append(columns, withoutOrigin(marker)...)
	}
	grid, even, err := Fill(times, columns)
	if err != nil {
		return Track{}, err
	}
	for _, column := range even {
		lowPass(column, grid[1]-grid[0])
	}
	track := Track{T: grid, Q: make([]r3.Rotation, len(grid))}
	for i := range grid {
		origin := Marker(even).at(i)
		y := r3.Unit(r3.Sub(Marker(even[3:]).at(i), origin))
		z := r3.Unit(r3.Cross(r3.Sub(Marker(even[6:]).at(i), origin), y))
		if math.IsNaN(z.X) {
			track.Q[i].Real = math.NaN()
			continue
		}
		var frame match.Horn
		frame.Add(r3.Vec{Y: 1}, y, 1)
		frame.Add(r3.Vec{Z: 1}, z, 1)
		track.Q[i], _ = frame.Rotation()
	}
	return track, nil
}

// withoutOrigin reads exact zeros as gaps, which is how some programs write them.
func withoutOrigin(m Marker) Marker {
	clean := Marker{slices.Clone(m[0]), slices.Clone(m[1]), slices.Clone(m[2])}
	for i := range m[0] {
		if m.at(i) == (r3.Vec{}) {
			clean[0][i], clean[1][i], clean[2][i] = math.NaN(), math.NaN(), math.NaN()
		}
	}
	if math.IsNaN(signal.Median(clean[0])) { // it truly is the origin
		return m
	}
	return clean
}
