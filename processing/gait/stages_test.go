package gait

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab"
	"crutchlab/processing/internal/tip"
)

// move is a stand on the tip, and then a swing of 0.5 s to the next contact.
type move struct{ stanceS, lengthM, climbM, turnDeg float64 }

func moves(n int, m move) []move { return slices.Repeat([]move{m}, n) }

// trackOf is a crutch that makes these moves exactly, and then stands for 2 s.
func trackOf(parts ...[]move) *track {
	t := &track{periodS: 0.1}
	var c tip.Contact
	c.OpenStart, c.TravelM, c.Step.X = true, math.NaN(), math.NaN()
	for _, m := range append(slices.Concat(parts...), move{stanceS: 2}) {
		c.EndS = c.StartS + m.stanceS
		t.contacts = append(t.contacts, c)
		startS := c.EndS + 0.5
		c = tip.Contact{Follows: true, Step: r3.Vec{X: m.lengthM, Z: m.climbM}, TravelM: m.lengthM, TurnDeg: m.turnDeg}
		c.StartS = startS
	}
	t.contacts[len(t.contacts)-1].OpenEnd = true
	for i := range int(10*(c.StartS-0.5)) + 1 {
		t.timeS = append(t.timeS, float64(i)/10)
	}
	t.pitch = make([]float64, len(t.timeS))
	t.roll, t.yaw = t.pitch, t.pitch
	t.odometer = newOdometer(t.contacts, nil)
	return t
}

func analysisOf(t *track, test crutchlab.Test, marksS ...float64) *Analysis {
	rec := crutchlab.Recording{
		Facts: crutchlab.Trial{Test: test}.Facts(nil), Streams: []crutchlab.Stream{{TimeS: t.timeS}},
	}
	for _, timeS := range marksS {
		rec.Marks = append(rec.Marks, crutchlab.Marker{TimeS: timeS, Source: crutchlab.MarkKey})
	}
	return measureWalk(newPlan(rec, Options{}), []*track{t}).result()
}

func wantFigures(t *testing.T, a *Analysis, tolerance float64, want map[string]float64) {
	t.Helper()
	for key, value := range want {
		if got := a.Indicators.Get(key); !(math.Abs(float64(got.Value)-value) <= tolerance) {
			t.Errorf("%s = %v (%s), want %v", key, got.Value, got.Why, value)
		}
	}
}

var pace = move{stanceS: 1, lengthM: 1}

func TestThePhasesOfATimedUpAndGo(t *testing.T) {
	turning := move{stanceS: 1, lengthM: 0.4, turnDeg: 60}
	crutch := trackOf(moves(1, move{stanceS: 4, lengthM: 1}), moves(2, pace), moves(3, turning), moves(3, pace),
		moves(2, turning))
	wantFigures(t, analysisOf(crutch, crutchlab.Test{Protocol: "tug"}, 1, 21), 1e-9, map[string]float64{
		"test_time_s": 20, "tug_rise_s": 3, "tug_out_s": 4.5, "tug_turn_s": 3.5, "tug_turn_contacts": 3,
		"tug_back_s": 5.5, "tug_sit_s": 3.5,
	})
	for _, marks := range [][]float64{nil, {1, 6}} {
		if got := analysisOf(crutch, crutchlab.Test{Protocol: "tug"},
			marks...).Indicators.Get("test_time_s"); got.Value.Known() {
			t.Errorf("the marks %v give %v s", marks, got.Value)
		}
	}
}

func TestAWalkToTheStartLineIsNotTimed(t *testing.T) {
	stand, tenMetres := moves(1, move{stanceS: 8, lengthM: 1}), crutchlab.Test{Protocol: "10mwt"}
	wantFigures(t, analysisOf(trackOf(moves(3, pace), stand, moves(10, pace)), tenMetres), 0.01,
		map[string]float64{"speed_m_s": 1 / 1.5})
	wantFigures(t, analysisOf(trackOf(moves(5, pace), stand, moves(5, pace)), tenMetres), 0.01,
		map[string]float64{"test_time_s": 12 + 7}) // a rest in the test counts
	slow := move{stanceS: 1.4, lengthM: 1}
	twice := analysisOf(trackOf(moves(10, slow), stand, moves(10, pace)), tenMetres)
	if twice.Indicators.Get("speed_m_s").Value.Known() || twice.Warnings[0].Code != "marks_unclear" {
		t.Errorf("two walks give %+v, %v", twice.Timing, twice.Warnings)
	}
}

func TestMinutesRestsAndLaps(t *testing.T) {
	tired := move{stanceS: 1, lengthM: 0.8}
	crutch := trackOf(moves(100, pace), moves(1, move{stanceS: 16, lengthM: 1}), moves(140, tired))
	a := analysisOf(crutch, crutchlab.Test{Protocol: "6mwt", LapM: 30}, 45, 90, 350)
	if len(a.Minutes) != 6 || len(a.Rests) != 1 || math.Abs(float64(a.Minutes[1].DistanceM)-40) > 0.01 {
		t.Fatalf("minutes %+v, rests %+v", a.Minutes, a.Rests)
	}
	wantFigures(t, a, 0.05, map[string]float64{
		"distance_walked_index_percent": 100 * (32/float64(a.Minutes[0].DistanceM) - 1),
		"rest_s":                        15, "laps": 3, "lap_distance_m": 90 + 10*0.8/1.5,
	})
	taped := analysisOf(crutch, crutchlab.Test{Protocol: "6mwt", TapeDistanceM: 210})
	wantFigures(t, taped, 0, map[string]float64{"test_distance_m": 210})
	if !taped.Timing.ByTape || taped.Timing.EstimatedM != a.Timing.DistanceM {
		t.Errorf("with a tape the timing is %+v", taped.Timing)
	}
	short := analysisOf(trackOf(moves(220, pace)), crutchlab.Test{Protocol: "6mwt"})
	if len(short.Minutes) != 5 || short.Indicators.Get("distance_walked_index_percent").Value.Known() {
		t.Errorf("an unfinished test has %d minutes and an index", len(short.Minutes))
	}
}

func TestTerrainAndBouts(t *testing.T) {
	stair, ramp := move{stanceS: 1.5, lengthM: 0.3, climbM: 0.17}, move{stanceS: 1, lengthM: 1, climbM: -0.08}
	stand, fidget := moves(1, move{stanceS: 20, lengthM: 1}), moves(6, move{stanceS: 2, lengthM: 0.08})
	crutch := trackOf(moves(5, pace), moves(4, stair), moves(3, ramp), fidget, stand, stand, moves(3, pace))
	a := analysisOf(crutch, crutchlab.Test{Protocol: crutchlab.DayProtocol})
	var terrains []Terrain
	for _, c := range a.Cycles[:11] {
		terrains = append(terrains, c.Terrain)
	}
	repeat := func(n int, terrain Terrain) []Terrain { return slices.Repeat([]Terrain{terrain}, n) }
	if want := slices.Concat(repeat(4, Level), repeat(4, StairsUp), repeat(3, RampDown)); !slices.Equal(terrains,
		want) {
		t.Errorf("the terrains are %v", terrains)
	}
	if len(a.Bouts) != 2 || a.Bouts[0].Cycles != 11 || a.Bouts[1].Cycles != 3 || a.Bouts[1].Terrain != Level ||
		math.Abs(float64(a.DistanceM)-13.2) > 1e-9 {
		t.Errorf("%v m in the bouts %+v", a.DistanceM, a.Bouts)
	}
	wantFigures(t, a, 1e-9, map[string]float64{
		"cycle_s": 1.5, "stride_m": 1, "stairs_cycle_s": 2, "stairs_up_cycles": 4, "cycles": 14,
	})
}

func TestABarometerChecksTheClimb(t *testing.T) {
	for trueClimbM, believed := range map[float64]bool{3.4: true, 0: false} {
		crutch := trackOf(moves(20, move{stanceS: 1.5, lengthM: 0.3, climbM: 0.17}))
		for i := range crutch.timeS {
			heightM := trueClimbM * float64(i) / float64(len(crutch.timeS))
			crutch.pressure = append(crutch.pressure, 101325-12*heightM+float64(i%2))
		}
		a := analysisOf(crutch, crutchlab.Test{})
		if a.ClimbM.Known() != believed || (a.Cycles[5].Terrain == StairsUp) != believed {
			t.Errorf("with %g m by barometer the climb is %v and the terrain %q", trueClimbM, a.ClimbM,
				a.Cycles[5].Terrain)
		}
	}
}
