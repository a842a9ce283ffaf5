package gait

import (
	"cmp"

	"crutchlab"
	"crutchlab/processing/internal/foot"
	"crutchlab/processing/internal/step"
	"crutchlab/processing/internal/worn"
)

// A shoe of the usual size stands in for one that is not given. It serves to list the landings, and no more.
const usualShoeLengthM, usualShoeWidthM = 0.27, 0.1

// scanFeet places the other foot from a shoe's rangers.
func scanFeet(w *walk, stream crutchlab.Stream, side step.Side, feet [2]footResult, m crutchlab.BodyMeasures) []placed {
	fit := step.Steadier
	if w.options.Legs == LegsPublished {
		fit = step.Published
	}
	m.FootLengthM, m.FootWidthM = cmp.Or(m.FootLengthM, usualShoeLengthM), cmp.Or(m.FootWidthM, usualShoeWidthM)
	var pieces []placed
	other := foot.Walk{Strides: feet[side.Other()].shoe.Strides}
	for _, scanner := range worn.Scanners(stream, side, feet[side].shoe, m) {
		piece := placed{source: fromRangers, steps: step.Scan(scanner, fit, other), crutches: stepCrutches(w, m)}
		step.PlaceTips(piece.steps, piece.crutches)
		pieces = append(pieces, piece)
	}
	return pieces
}
