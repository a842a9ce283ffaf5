package figure

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/internal/wording"
	"crutchlab/processing/gait"
)

// MethodPanels overlays one crutch's pitch, and its roll, as each analysis estimates them and as
// the device itself does, if it sends a quaternion.
func MethodPanels(rec crutchlab.Recording, site string, analyses []*gait.Analysis) []Panel {
	device, _ := rec.Site(site)
	lean := deviceLean(device.Calibrated().Vector(crutchlab.Quat))
	var panels []Panel
	for i, angle := range []string{"pitch", "roll"} {
		panel := Panel{Y: Axis{Label: sideName(&gait.Analysis{Site: site}, angle+" (°)"), MinSpan: 5}}
		for _, a := range analyses {
			if side := a.Sides[site]; side != nil {
				a = side
			}
			order := slices.Index(gait.Methods(), a.Method)
			trace := Trace{Name: wording.MethodName(a.Method), Color: order, Style: Style(order)}
			panel.add(trace, a.Series.Column(crutchlab.Time), a.Series.Column(angle))
		}
		panel.add(Trace{Name: "Device's own", Color: 3, Style: Dashed}, device.TimeS, lean[i])
		panels = append(panels, panel)
	}
	return panels
}

// deviceLean turns the columns of a crutch-to-world quaternion into pitch and roll, in degrees.
// Seen from the crutch, up is (−sin pitch, cos pitch·sin roll, cos pitch·cos roll).
func deviceLean(columns [][]float64) (lean [2][]float64) {
	if columns == nil {
		return lean
	}
	for i := range columns[0] {
		q := quat.Number{Real: columns[0][i], Imag: columns[1][i], Jmag: columns[2][i], Kmag: columns[3][i]}
		up := r3.Rotation(quat.Scale(1/quat.Abs(q), quat.Conj(q))).Rotate(r3.Vec{Z: 1})
		lean[0] = append(lean[0], math.Atan2(-up.X, math.Hypot(up.Y, up.Z))*180/math.Pi)
		lean[1] = append(lean[1], math.Atan2(up.Y, up.Z)*180/math.Pi)
	}
	return lean
}
