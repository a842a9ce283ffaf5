package force

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// walk is ten half-sine loadings of 200 N and 0.8 s, one every 1.4 s after 1 s, at 100 Hz.
func walk(noiseN float64) Signal {
	random := rand.New(rand.NewPCG(1, 2))
	s := Signal{PeriodS: 0.01, Least: LeastN}
	for row := range 1500 {
		t, n := float64(row)/100, noiseN*random.NormFloat64()
		if phase := math.Mod(t-1, 1.4) / 0.8; t > 1 && phase < 1 {
			n += 200 * math.Sin(math.Pi*phase)
		}
		s.TimeS, s.Values = append(s.TimeS, t), append(s.Values, n)
	}
	return s
}

func edited(s Signal, change func(t, n float64) float64) Signal {
	s.Values = slices.Clone(s.Values)
	for i, t := range s.TimeS {
		s.Values[i] = change(t, s.Values[i])
	}
	return s
}

func TestQuickSwingsAreNoNoise(t *testing.T) {
	s := edited(walk(0.5), func(t, _ float64) float64 { return 100 * max(math.Sin(2*math.Pi*t/0.75)+0.4, 0) })
	if loadings, _ := s.Loadings(); len(loadings) < 20 {
		t.Errorf("%d loadings, want 20", len(loadings))
	}
}

func TestSwayInALongLeanMakesNoLoadings(t *testing.T) {
	s := walk(0.5)
	for row := range 9000 {
		timeS := 15 + float64(row)/100
		s.TimeS, s.Values = append(s.TimeS, timeS), append(s.Values, 170+20*math.Sin(1.3*timeS))
	}
	if loadings, _ := s.Loadings(); len(loadings) != 11 {
		t.Errorf("%d loadings, want ten steps and the lean", len(loadings))
	}
}

func TestACoarseForceIsClippedOnlyWhereItsPeaksAreCutOff(t *testing.T) {
	for limitN, want := range map[float64]int{250: 0, 170: 10} {
		s := edited(walk(0.5), func(_, n float64) float64 { return 10 * math.Round(min(n+3, limitN)/10) })
		if tops := s.Clipped(); len(tops) < want || want == 0 && tops != nil {
			t.Errorf("a range of %g N cuts off %d peaks, want %d", limitN, len(tops), want)
		}
	}
}

func TestLoadingsAreFoundWhateverTheZero(t *testing.T) {
	for name, c := range map[string]struct {
		change       func(t, n float64) float64
		peakN, timeS float64
	}{
		"clean":     {func(_, n float64) float64 { return n }, 2, 0.015},
		"an offset": {func(_, n float64) float64 { return n - 40 }, 2, 0.015},
		"a drift":   {func(t, n float64) float64 { return n + 2*t }, 4, 0.02},
		"a sensor that sticks through two swings": {func(t, n float64) float64 {
			if t > 5.6 && t < 8.4 {
				return max(n, 55)
			}
			return n
		}, 56, 0.12},
	} {
		loadings, _ := edited(walk(0.5), c.change).Loadings()
		if len(loadings) != 10 {
			t.Errorf("%s: %d loadings, want 10", name, len(loadings))
			continue
		}
		for k, l := range loadings {
			startS := 1 + 1.4*float64(k)
			if math.Abs(l.StartS-startS) > c.timeS || math.Abs(l.EndS-startS-0.8) > c.timeS ||
				math.Abs(l.Peak-200) > c.peakN {
				t.Errorf("%s: loading %d is %+v", name, k, l)
			}
		}
	}
}

func TestNoiseAndKnocksAreNoLoadings(t *testing.T) {
	s := walk(1)
	random := rand.New(rand.NewPCG(3, 4))
	knock := edited(s, func(t, _ float64) float64 { return random.NormFloat64() + 300*math.Exp(-(t-5)*(t-5)/0.002) })
	if loadings, _ := knock.Loadings(); len(loadings) > 0 {
		t.Errorf("a knock gives %+v", loadings)
	}
	if noise := Noise(s.Values); math.Abs(noise-1) > 0.15 {
		t.Errorf("the noise is %g, want 1", noise)
	}
}

func TestGlitchesAreBridgedWhereverTheyFall(t *testing.T) {
	clean := walk(0.5)
	for name, burst := range map[string][]float64{
		"one":           {900},
		"two unequal":   {4100, 2300},
		"up and down":   {3000, -3000},
		"held":          slices.Repeat([]float64{1900}, 10),
		"two held":      slices.Concat(slices.Repeat([]float64{1900}, 10), slices.Repeat([]float64{700}, 10)),
		"low, and held": slices.Repeat([]float64{600}, 21),
	} {
		for from := 380; from < 520; from += 3 {
			values := slices.Clone(clean.Values)
			copy(values[from:], burst)
			found, worst := Despike(values, 0.01), 0.0
			for i, v := range values {
				worst = max(worst, math.Abs(v-clean.Values[i]))
			}
			if found != (Spikes{1, from}) || worst > 3+2.2*float64(len(burst)) {
				t.Errorf("%s at row %d: %+v, and %.0f N are left", name, from, found, worst)
			}
		}
	}
	if found := Despike(clean.Values, 0.01); found.Count > 0 {
		t.Errorf("a clean walk has %+v", found)
	}
}

func TestAHeldForceNeverPassesItsReadings(t *testing.T) {
	s := walk(0.5)
	if hold := Hold(edited(s, func(_, n float64) float64 { return math.Round(n) }).Values, 0.01); hold != 1 {
		t.Errorf("whole newtons are taken as held for %d rows", hold)
	}
	for i := range s.Values {
		s.Values[i] = s.Values[i-i%10]
	}
	highest := slices.Max(s.Values)
	if spikes, held := Clean(s.Values, 0.01); !held || spikes.Count > 0 || slices.Max(s.Values) != highest {
		t.Errorf("held %v, %+v, highest %g for %g", held, spikes, slices.Max(s.Values), highest)
	}
	if halfway := (s.Values[110] + s.Values[120]) / 2; math.Abs(s.Values[115]-halfway) > 1e-9 {
		t.Errorf("between two readings it is %g, want %g", s.Values[115], halfway)
	}
}

func TestOnlyARepeatedRailIsClipping(t *testing.T) {
	railed := edited(walk(0.5), func(_, n float64) float64 { return min(n, 170) })
	if tops := railed.Clipped(); len(tops) < 10 {
		t.Errorf("ten clipped peaks give %v", tops)
	}
	once := edited(walk(0.5), func(t, n float64) float64 {
		if t > 2 {
			return 0.8 * n
		}
		return min(n, 190)
	})
	if tops := once.Clipped(); tops != nil {
		t.Errorf("one flat top gives %v", tops)
	}
}

func TestABridgeKeepsThePeakThatAGlitchHid(t *testing.T) {
	values := walk(0).Values
	copy(values[415:], slices.Repeat([]float64{1900}, 11)) // the peak is at row 420
	Despike(values, 0.01)
	if math.Abs(values[420]-200) > 1 {
		t.Errorf("the peak is %g N, want 200", values[420])
	}
}
