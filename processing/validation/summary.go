package validation

import (
	"fmt"
	"math"
	"strings"
)

// Summary says in a few sentences how the reference was lined up.
func (v *Result) Summary() string {
	var text []string
	if v.Reference != "tape" {
		text = append(text, v.alignmentInWords())
	}
	if v.TapeM > 0 {
		text = append(text, fmt.Sprintf("The distance is compared with %g m by tape.", v.TapeM))
	}
	if v.ContactsBy == byMarkers {
		text = append(text, "Contact times are from the markers, which give them only to some hundredths of a second.")
	} else if v.ContactsBy == byPlate && v.Reference != byPlate {
		text = append(text, "Contact times are from the force plate.")
	}
	if s := v.Shaft; s != nil {
		counted := ", which is within how well markers are placed and does not count as error"
		if s.Counted {
			counted = ", which counts as error"
		}
		text = append(text, fmt.Sprintf("Against the shaft through %s and %s, the IMU is tilted by %.1f°%s.",
			s.Markers[0], s.Markers[1], math.Hypot(s.PitchDeg, s.RollDeg), counted))
	} else if v.Rotation != nil {
		text = append(text, "The frames were aligned by the IMU, so any tilt that it has on the shaft does not show.")
	}
	return strings.Join(text, " ")
}

func (v *Result) alignmentInWords() string {
	what, way := v.Reference, "ahead of"
	if len(v.Markers) == 1 {
		what = "the rigid body"
	}
	if v.Markers != nil {
		what += " " + strings.Join(v.Markers, ", ")
	}
	if v.ComparedS.Known() {
		what += " over " + v.ComparedS.Text(1) + " s"
	} else {
		what = "a " + what
	}
	if v.TimeShiftS < 0 {
		way = "behind"
	}
	text := fmt.Sprintf("Compared with %s. The reference's clock is %.3f s %s the trial's",
		what, math.Abs(v.TimeShiftS), way)
	if v.RotationDeg.Known() {
		text += ", and its frame is turned by " + v.RotationDeg.Text(2) + "°"
	}
	return text + "."
}
