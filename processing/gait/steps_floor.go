package gait

import (
	"cmp"
	"math/cmplx"
	"slices"

	"crutchlab/processing/internal/worn"
)

// Floor is a walk from above. It shows the longest unbroken piece, from its first footprint and
// along its first stride. A point is x + iy in metres, with y to the left.
type Floor struct {
	Prints []Print
	Tips   []complex128 // where the tips stood
	// The centre of mass's path; empty without a pelvis unit.
	TimeS  []float64
	Centre []complex128
}

// Print is where a foot landed.
type Print struct {
	Side     string
	ContactS float64
	Outline  []complex128
	Support  []complex128 // round both feet and the tips on the floor; nil in turns and on stairs
}

// draw leaves out whatever the steps' figures withhold. It returns nil if that is everything.
func (r stepsResult) draw(pieces []placed, w *walk) *Floor {
	shoe, sized := r.shoe()
	if len(pieces) == 0 || !sized || pieces[0].source == fromPelvis && r.measures.CoMHeightM == 0 {
		return nil
	}
	piece := slices.MaxFunc(pieces, func(a, b placed) int { return cmp.Compare(len(a.steps), len(b.steps)) })
	var floor Floor
	var origin, turn complex128
	moved := func(points ...complex128) (all []complex128) {
		for _, p := range points {
			all = append(all, (p-origin)*turn)
		}
		return all
	}
	for _, s := range piece.steps {
		if !s.Known() || s.Leaned || !w.section.Contains(s.ContactS) {
			continue
		}
		if turn == 0 {
			origin, turn = (s.Last.Centre+s.Other.Centre)/2, cmplx.Conj(s.Direction())
		}
		foot := Print{Side: worn.Sides[s.Side], ContactS: s.ContactS, Outline: moved(shoe.Corners(s.Landed)...)}
		if straightAndLevel(stepFlags(s)) {
			tips, _ := piece.tips(s)
			foot.Support = moved(s.Support(shoe, tips...)...)
		}
		floor.Prints = append(floor.Prints, foot)
	}
	if len(floor.Prints) == 0 {
		return nil
	}
	for _, crutch := range piece.crutches {
		for _, c := range crutch.Contacts {
			if span := (Span{c.StartS, c.EndS}); !cmplx.IsNaN(c.At) && span.overlapS(w.section) > 0 {
				floor.Tips = append(floor.Tips, moved(c.At)...)
			}
		}
	}
	floor.TimeS, floor.Centre = piece.centre.TimeS, moved(piece.centre.Position...)
	return &floor
}
