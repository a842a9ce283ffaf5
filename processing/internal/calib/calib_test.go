package calib

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
)

func near(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, 1e-6) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestFitLineByHand(t *testing.T) {
	// Σ(x − 1.5)(y − 15) = 49 and Σ(x − 1.5)² = 5, so the slope is 9.8 and the line passes through (0, 0.3).
	points := []Pair{{Raw: 0, True: 0}, {Raw: 1, True: 11}, {Raw: 2, True: 19}, {Raw: 3, True: 30}}
	line, err := FitLine(points)
	if err != nil {
		t.Fatal(err)
	}
	a := Compare(*line, points)
	near(t, "line", []float64{line.At(0), line.At(1)}, 0.3, 10.1)
	near(t, "agreement", []float64{a.Worst, a.RMS, a.Bias, a.R2}, 0.9, math.Sqrt(0.45), 0, 1-0.45/120.5)
}

func TestABendIsPlacedWhereTwoLinesCross(t *testing.T) {
	var points []Pair
	for raw := range 8 { // 10·raw, and from 3.5 on 30·raw − 70
		points = append(points, Pair{Raw: float64(raw), True: float64(max(10*raw, 30*raw-70))})
	}
	curve := fitCurve(points, mostBreaks).curve
	if len(curve.Points) != 3 {
		t.Fatalf("got %v", curve.Points)
	}
	near(t, "bend", curve.Points[1][:], 3.5, 35)
	if line := fitCurve(points, 0).curve; len(line.Points) != 2 {
		t.Errorf("with no bend allowed, got %v", line.Points)
	}
}

func TestDecomposeByHand(t *testing.T) {
	// The inverse of S·T, with S = diag(2, 4, 5) and T₂₁ = 0.1.
	model, ok := Decompose(crutchlab.Fit{Matrix: [3][3]float64{{0.5, 0, 0}, {-0.05, 0.25, 0}, {0, 0, 0.2}}})
	if !ok {
		t.Fatal("no model")
	}
	near(t, "gains", model.Gains[:], 2, 4, 5)
	near(t, "skew", model.Skew[:], 0.1, 0, 0)
}

func TestSixFacesByHand(t *testing.T) {
	var poses []Pose
	for _, face := range []r3.Vec{{X: 100}, {X: -100}, {Y: 125}, {Y: -125}, {Z: 80}, {Z: -80}} {
		poses = append(poses, Pose{Acc: r3.Add(face, r3.Vec{X: 10, Y: -20, Z: 30})})
	}
	fit, err := fitAccelerometer(poses)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "offset", fit.fit().Offset[:], 10, -20, 30)
	near(t, "gains", []float64{fit.m[0].X, fit.m[1].Y, fit.m[2].Z, fit.m[1].X}, 0.01, 0.008, 0.0125, 0)
}

func TestAQuarterTurnCarriesGravityToTheNextAxis(t *testing.T) {
	quarter := turn{before: r3.Vec{Z: 1}, after: r3.Vec{Y: 1}}
	for range 90 {
		quarter.steps = append(quarter.steps, r3.Vec{X: degree})
	}
	near(t, "true gain", missesDeg([]turn{quarter}, identity), 0)
	near(t, "a tenth too much", missesDeg([]turn{quarter}, identity.scaled(1.1)), 9)
}
