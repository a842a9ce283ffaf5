package step

import (
	"math"
	"math/cmplx"
	"testing"
)

func near(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %.4f, want %.4f", what, got, want)
	}
}

func TestAStepWorkedByHandInAnyDirectionAndOnEitherSide(t *testing.T) {
	shoe := Shoe{LengthM: 0.25, WidthM: 0.10}
	for _, side := range []Side{Left, Right} {
		for _, way := range []complex128{1, 1i, cmplx.Rect(1, -2.5)} {
			turned := func(x, y float64) complex128 { return complex(x, y*side.outward()) * way }
			s := Step{
				Side: side, Last: Footprint{turned(0, 0.1), way}, Other: Footprint{turned(0.6, -0.1), way},
				Landed:       Footprint{turned(1.3, 0.1), way},
				Extrapolated: extrapolated(turned(1, 0.02), turned(1, 0.1), 0.981),
			}
			length, width := s.Size()
			forward, sideways := s.Margins(shoe)
			near(t, "the length", length, 0.7, 1e-9)
			near(t, "the width", width, 0.2, 1e-9)
			near(t, "the support area", s.SupportAreaM2(shoe), 0.075, 1e-9)
			near(t, "the hull's area", s.Support(shoe).AreaM2(), 0.145, 1e-9)
			near(t, "the forward margin", forward, 0.1087, 1e-4)
			near(t, "the sideways margin", sideways, 0.0984, 1e-4)
		}
	}
}

func TestAnUnseenFootprintLeavesItsStepUnknown(t *testing.T) {
	shoe := Shoe{LengthM: 0.25, WidthM: 0.10}
	s := Step{Last: Footprint{0, 1}, Other: unknownPrint, Landed: Footprint{1, 1}}
	length, width := s.Size()
	for _, value := range []float64{length, width, s.SupportAreaM2(shoe), s.Support(shoe).AreaM2()} {
		if !math.IsNaN(value) {
			t.Errorf("got %g", value)
		}
	}
}

func TestLowPassHalvesItsCutOffAndKeepsALevelToTheEnds(t *testing.T) {
	g := grid{n: 2000, periodS: 0.01}
	wave := g.lowPass(1).of(each(g.n, func(i int) float64 { return math.Cos(2 * math.Pi * float64(i) / 100) }))
	near(t, "the crest", wave[1000], 0.5, 1e-4)
	near(t, "the crossing", wave[1025], 0, 1e-4)
	near(t, "the level", g.lowPass(0.1).of(each(g.n, func(int) float64 { return 3 }))[0], 3, 1e-9)
}

func TestSettleSharesADisagreementByTheDoubts(t *testing.T) {
	// The stride says 1 m and the pivots 1.3 m. With equal doubts, each of the three gives 0.1 m.
	chain := []stance{{pivot: 0}, {pivot: 1.3, advance: 1}, {pivot: nowhere, advance: 1i}}
	settle(chain)
	for i, want := range []complex128{0.1, 1.2, 1.2 + 1i} {
		near(t, "the miss", cmplx.Abs(chain[i].Centre-want), 0, 1e-9)
	}
	loose := []stance{{Footprint: unknownPrint, pivot: nowhere}, {Footprint: unknownPrint, pivot: nowhere, advance: 1}}
	settle(loose)
	if loose[1].Known() {
		t.Errorf("a chain without a pivot was placed at %v", loose[1].Centre)
	}
}
