package worn

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/foot"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/signal"
	"crutchlab/processing/internal/step"
)

// Shoe is the walk of a unit on a foot.
type Shoe struct {
	Strides []foot.Stride // their samples count from the unit's first
	// Path holds x, y and z in metres, from where the foot first lay flat, with x along the first
	// strides. It is NaN where the foot was not followed, and afterwards goes on from where it was.
	Path     [3][]float64
	Pieces   []step.Foot // the walk between the unit's gaps
	Sections int         // how many unbroken parts the path has; 0 if the foot never lay flat
}

// headingStrides is how many strides set the direction of a path.
const headingStrides = 3

// Walk follows a shoe. Its path is the smoother's, or that of direct and reverse integration.
func (u *Unit) Walk(ctx context.Context, dri bool) (Shoe, error) {
	var shoe Shoe
	for axis := range shoe.Path {
		shoe.Path[axis] = signal.Unknown(len(u.TimeS))
	}
	var at r3.Vec
	var attitude geom.Quat
	for _, run := range u.stretches() {
		walk, err := foot.Track(ctx, u.imu.Slice(run))
		if err != nil {
			return Shoe{}, err
		}
		shoe.Pieces = append(shoe.Pieces, step.Foot{Walk: walk, TimeS: u.TimeS[run.From:run.To]})
		u.Motion.Left = r3.Add(u.Motion.Left, walk.Left)
		turn := geom.Exp(r3.Vec{Z: -firstHeading(walk)})
		if len(shoe.Strides) > 0 && len(walk.Tracked) > 0 { // the heading is lost in a gap: take it as kept
			turn = geom.Exp(r3.Vec{Z: walk.Attitude[walk.Tracked[0].From].TurnTo(attitude)})
		}
		path := walk.Path
		if dri {
			path = walk.DRIPath
		}
		for _, part := range walk.Tracked {
			at = shoe.extend(run.From+part.From, at, turn, path[part.From:part.To])
			attitude = turn.Mul(walk.Attitude[part.To-1])
		}
		for _, s := range walk.Strides {
			s.From, s.To = s.From+run.From, s.To+run.From
			shoe.Strides = append(shoe.Strides, s)
		}
	}
	return shoe, nil
}

func firstHeading(walk foot.Walk) float64 {
	var way r3.Vec
	for _, s := range walk.Strides[:min(headingStrides, len(walk.Strides))] {
		way = r3.Add(way, s.Advance)
	}
	return math.Atan2(way.Y, way.X)
}

// extend writes a part of the path from a sample on, and returns where it ends.
func (s *Shoe) extend(sample int, start r3.Vec, turn geom.Quat, path []r3.Vec) (end r3.Vec) {
	for i, p := range path {
		end = r3.Add(start, turn.Rotate(r3.Sub(p, path[0])))
		s.Path[0][sample+i], s.Path[1][sample+i], s.Path[2][sample+i] = end.X, end.Y, end.Z
	}
	s.Sections++
	return end
}
