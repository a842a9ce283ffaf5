package worn

import (
	"iter"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/joint"
)

// Sides names the legs in the order of [joint.Body].
var Sides = [2]string{"left", "right"}

// Site names the unit on a segment of one side.
func Site(side int, segment joint.Segment) string {
	if segment == joint.Pelvis {
		return "pelvis"
	}
	return Sides[side] + [...]string{joint.Thigh: "_thigh", joint.Shank: "_shank", joint.Foot: "_foot"}[segment]
}

// Name writes a site for people.
func Name(site string) string { return strings.ReplaceAll(site, "_", " ") }

// Sites lists the seven places for a unit: the pelvis, the left leg downwards, then the right.
func Sites() iter.Seq2[string, joint.Segment] {
	return func(yield func(string, joint.Segment) bool) {
		for side := range Sides {
			for segment := joint.Segment(side); segment <= joint.Foot; segment++ {
				if !yield(Site(side, segment), segment) {
					return
				}
			}
		}
	}
}

// Missing lists the units that a leg with a thigh or a shank unit lacks. Shoes alone are a whole set.
func Missing(present []string) iter.Seq2[string, joint.Segment] {
	var wanted []string
	for side := range Sides {
		if slices.Contains(present, Site(side, joint.Thigh)) || slices.Contains(present, Site(side, joint.Shank)) {
			for segment := range joint.Foot + 1 {
				wanted = append(wanted, Site(side, segment))
			}
		}
	}
	return func(yield func(string, joint.Segment) bool) {
		for site, segment := range Sites() {
			if slices.Contains(wanted, site) && !slices.Contains(present, site) && !yield(site, segment) {
				return
			}
		}
	}
}

// UpsideDown reports whether the axis that is usually worn upwards points down: x on the pelvis,
// thigh and shank, and z on the foot. Up is the vertical in the sensor's frame, at any length.
func UpsideDown(segment joint.Segment, up r3.Vec) bool {
	usual := up.X
	if segment == joint.Foot {
		usual = up.Z
	}
	return usual < -math.Sqrt2/2*geom.Norm(up)
}
