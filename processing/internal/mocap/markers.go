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
		return 0, errors.New("the three markers are hardly ever seen together; " +
			"choose others, or fill their gaps in the capture program")
	}
	longest := 0.0
	for _, side := range sides {
		length := signal.Median(side)
		ends := signal.Quantiles(side, 0.1, 0.9)
		if stretch := (ends[1] - ends[0]) / 2 / length; !(stretch <= mostStretch) {
			return 0, fmt.Errorf("the distances between the three markers change by %.0f%%, so they are not on one "+
				"rigid body; choose three that are fixed to the crutch", 100*stretch)
		}
		longest = max(longest, length)
	}
	area := signal.Median(areas)
	if area < 0.02*longest*longest {
		return 0, errors.New("the three markers lie in a line, so they give no frame; " +
			"choose one that stands off the shaft")
	}
	return area, nil
}

// FromMarkers fills and filters three markers and builds their frame: y from the first to the
// second, x towards the third but square to y, and z = x × y. Its origin is the first marker.
func FromMarkers(times []float64, markers [3]Marker, metres float64) (Track, error) {
	if _, err := Triangle(markers); err != nil {
		return Track{}, err
	}
	var track Track
	var paths [3][]r3.Vec
	for i, marker := range markers {
		var err error
		if track.T, paths[i], err = marker.Path(times, metres); err != nil {
			return Track{}, err
		}
	}
	track.P, track.Q = paths[0], make([]r3.Rotation, len(track.T))
	for i, origin := range track.P {
		y := r3.Unit(r3.Sub(paths[1][i], origin))
		z := r3.Unit(r3.Cross(r3.Sub(paths[2][i], origin), y))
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

// Path fills and filters a marker whose unit is some metres long, on the even times of [Fill].
func (m Marker) Path(times []float64, metres float64) (grid []float64, path []r3.Vec, err error) {
	grid, even, err := Fill(times, withoutOrigin(m))
	if err != nil {
		return nil, nil, err
	}
	for _, column := range even {
		lowPass(column, grid[1]-grid[0])
	}
	path = make([]r3.Vec, len(grid))
	for i := range path {
		path[i] = r3.Scale(metres, Marker(even).at(i))
	}
	return grid, path, nil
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
