package figure

import (
	"math"
	"slices"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/gait"
)

func table(header []string, columns ...[]float64) crutchlab.Table {
	return crutchlab.Table{Channels: crutchlab.Profile{}.Channels(header), Columns: columns}
}

func TestNoLineCrossesALongGap(t *testing.T) {
	var time []float64
	for i := range 200 {
		time = append(time, float64(i)/100+5*float64(i/100))
	}
	x, y := brokenAtGaps(time, time)
	if at := slices.IndexFunc(y, math.IsNaN); at != 100 || len(x) != 201 || !slices.IsSorted(x) || y[101] != 6 {
		t.Errorf("the break is at %d of %d points", at, len(x))
	}
}

func TestChannelsAreGroupedBySensorInStandardUnits(t *testing.T) {
	two, sparse := []float64{1, 2}, []float64{math.NaN(), 7}
	rec := crutchlab.Recording{Streams: []crutchlab.Stream{{TimeS: []float64{0, 0.01}, Table: table(
		[]string{
			"time",
			"seq",
			"left.acc_x [g]",
			"left.acc_y [g]",
			"left.acc_z [g]",
			"Battery [V]",
		},
		two,
		two,
		two,
		two,
		two,
		sparse,
	)}}}
	panels := ChannelPanels(rec)
	var titles []string
	for _, p := range panels {
		titles = append(titles, p.Y.Label)
	}
	if want := []string{"Left acceleration (m/s²)", "Battery (V)", "Sample counter"}; !slices.Equal(titles, want) {
		t.Fatalf("the panels are %q, want %q", titles, want)
	}
	if z := panels[0].Traces[2]; z.Name != "z" || z.Y[0] != crutchlab.StandardGravity ||
		len(panels[1].Traces[0].Y) != 1 {
		t.Errorf("z is %+v and the battery %+v", z, panels[1].Traces)
	}
}

func TestDeviceLeanIgnoresHeadingAndScale(t *testing.T) {
	// Yaw 70°, pitch −15° and roll 8°, at twice the unit length.
	sy, cy := math.Sincos(35 * math.Pi / 180)
	sp, cp := math.Sincos(-7.5 * math.Pi / 180)
	sr, cr := math.Sincos(4 * math.Pi / 180)
	lean := deviceLean([][]float64{
		{
			2 * (cr*cp*cy + sr*sp*sy),
		},
		{2 * (sr*cp*cy - cr*sp*sy)},
		{2 * (cr*sp*cy + sr*cp*sy)},
		{2 * (cr*cp*sy - sr*sp*cy)},
	})
	if math.Abs(lean[0][0]+15) > 1e-9 || math.Abs(lean[1][0]-8) > 1e-9 {
		t.Errorf("pitch and roll are %v", lean)
	}
}

func TestFiguresOfAWalk(t *testing.T) {
	rec, _ := sim.Generate(sim.Options{Seconds: 12, RateHz: 50})
	a, err := gait.Analyze(t.Context(), rec, gait.Options{})
	if err != nil {
		t.Fatal(err)
	}
	curves := CycleCurves(a)
	if len(curves.Panels) != 2 {
		t.Fatalf("the curves have %d panels", len(curves.Panels))
	}
	if band, mean := curves.Panels[0].Bands[0], a.Curves.Load; band.X[100] != 100 ||
		band.High[30] != mean.Mean[30]+mean.SD[30] {
		t.Errorf("the band reaches %g%% and %g N", band.X[100], band.High[30])
	}
	path := Path(a).Panels[0].Traces
	if tip := path[0]; tip.X[0] != 0 || math.Abs(slices.Max(tip.X)-float64(a.DistanceM)) > 1.2 ||
		math.Abs(tip.Y[len(tip.Y)-1]) > 0.2 {
		t.Errorf("a straight %g m runs from %g to %g", a.DistanceM, tip.X[0], slices.Max(tip.X))
	}
	if counted := int(a.Indicators.Get("cycles").Value); len(path[1].X) != counted+1 {
		t.Errorf("%d contact points bound %d cycles", len(path[1].X), counted)
	}
}
