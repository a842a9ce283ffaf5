package clock

import (
	"math"
	"math/rand/v2"
	"testing"
)

// follow maps samples taken at 100 Hz and returns the worst error after some settling time.
func follow(t *testing.T, seconds, settleS float64, deviceS, delayS func(trueS float64) float64) float64 {
	t.Helper()
	var points []Point
	arrivalS := 0.0
	for n := range int(seconds * 100) {
		trueS := float64(n) / 100
		arrivalS = max(arrivalS, 1000+trueS+delayS(trueS))
		points = append(points, Point{deviceS(trueS), arrivalS})
	}
	s := New(points[:25])
	worstS, lastS := 0.0, 0.0
	for n, p := range points {
		hostS := s.Map(p)
		if hostS < lastS {
			t.Fatalf("time runs back at sample %d", n)
		}
		lastS = hostS
		if float64(n)/100 >= settleS {
			worstS = max(worstS, math.Abs(hostS-1000-float64(n)/100))
		}
	}
	return worstS
}

func TestOffsetAndDriftUnderJitter(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	jitter := func(trueS float64) float64 {
		stallS := max(0, 1.5-math.Mod(trueS+30, 60)) // a second and a half each minute
		return 0.02*random.ExpFloat64() + stallS
	}
	for _, drift := range []float64{0, 50e-6, -500e-6, 0.005, -0.01} {
		deviceS := func(trueS float64) float64 { return 77 + trueS*(1+drift) }
		// The link keeps order, so a sample also waits behind slower ones; that least delay remains.
		worstS := follow(t, 600, 10, deviceS, jitter)
		t.Logf("drift %g: worst error %.1f ms", drift, 1e3*worstS)
		if worstS > 0.015 {
			t.Errorf("with a drift of %g the error reaches %.1f ms", drift, 1e3*worstS)
		}
		worstS = follow(t, 600, 5, deviceS, func(float64) float64 { return 0.002 * random.Float64() })
		if worstS > 0.001 {
			t.Errorf("on a quiet link, with a drift of %g, the error reaches %.1f ms", drift, 1e3*worstS)
		}
	}
}

func TestClockThatPausesIsFoundAgain(t *testing.T) {
	s := New([]Point{{0, 10}})
	hostS := 0.0
	for n := range 1000 {
		deviceS := float64(n) / 100
		hostS = s.Map(Point{deviceS, 10 + deviceS + 3*float64(min(n/300, 1))})
	}
	if math.Abs(hostS-22.99) > 0.001 {
		t.Errorf("the last sample is at %g s, want 22.99", hostS)
	}
}

func TestBurstKeepsTheDevicesOwnTime(t *testing.T) {
	for _, speed := range []float64{3, 20, 1e5} {
		var points []Point
		for n := range 3000 {
			points = append(points, Point{float64(n) / 100, 10 + float64(n)/100/speed})
		}
		s := New(points[:min(int(25*speed), len(points))])
		for _, p := range points {
			if got := s.Map(p); math.Abs(got-10-p.DeviceS) > 1e-6 {
				t.Fatalf("at %g times real time, %g s becomes %g s", speed, p.DeviceS, got-10)
			}
		}
	}
}

func TestBacklogIsPlacedBeforeItArrived(t *testing.T) {
	for _, speed := range []float64{3, 1e5} {
		var points []Point
		for n := 0; len(points) < 25 || points[n-1].ArrivalS < 10.25 || Racing(points); n++ {
			takenS := float64(n)/100 - 2 // 12 s before the link opens
			points = append(points, Point{float64(n) / 100, max(takenS, 10+float64(n)/100/speed)})
		}
		if got := New(points).Map(points[0]); math.Abs(got+2) > 1e-6 {
			t.Errorf("drained at %g times real time, the first sample is at %g s, want -2", speed, got)
		}
	}
}

func TestPaceCorrectsOnlyAClockThatIsWrong(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	jitter := func(float64) float64 { return 0.01 * random.ExpFloat64() }
	for name, c := range map[string]struct {
		claims float64 // device seconds in a true one
		delayS func(trueS float64) float64
		want   float64
	}{
		"right":           {1, jitter, 1},
		"1% fast":         {1.01, jitter, 1},
		"3% slow":         {0.97, jitter, 1 / 0.97},
		"80 Hz for 100":   {1.25, jitter, 0.8},
		"in bunches":      {1, func(s float64) float64 { return 0.5 - math.Mod(s, 0.5) }, 1},
		"a stall":         {1, func(s float64) float64 { return 1.5 * math.Floor(1/(1+math.Abs(s-1))+0.01) }, 1},
		"a pause":         {1, func(s float64) float64 { return 0.4 * min(math.Floor(s), 1) }, 1},
		"a backlog":       {1, func(s float64) float64 { return max(0, 8-s*2/3) }, 1},
		"later congested": {1, func(s float64) float64 { return max(0, s-10) / 10 }, 1},
	} {
		p, arrivalS := NewPace(FastestClock), 0.0
		for n := range 3000 {
			trueS := float64(n) / 100
			arrivalS = max(arrivalS, 1+trueS+c.delayS(trueS))
			p.See(Point{trueS * c.claims, arrivalS})
			if got := p.Correct(trueS * c.claims); c.want == 1 && got != trueS*c.claims {
				t.Fatalf("%s: at %g s a right clock is corrected by %g", name, trueS, p.Scale())
			}
		}
		if math.Abs(p.Scale()-c.want) > 0.002 {
			t.Errorf("%s: the scale is %g, want %g", name, p.Scale(), c.want)
		}
	}
}
