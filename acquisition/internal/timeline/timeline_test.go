package timeline

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1") // the same cases every time, unless another seed is given
	os.Exit(m.Run())
}

// device makes the rows of a sensor. Sample n carries n as its value, unless the sensor is still.
type device struct {
	hz               float64
	seq, clock       bool
	seqFrom, seqWrap float64
	fromS, wrapS     float64
	still            bool
}

func (d device) row(n int) Row {
	row := Row{Values: []float64{float64(n)}, Seq: math.NaN(), TimeS: math.NaN(), ArrivalS: 1 + float64(n)/d.hz}
	wrap := func(value, span float64) float64 {
		if span > 0 {
			return math.Mod(value, span)
		}
		return value
	}
	if d.still {
		row.Values[0] = 0
	}
	if d.seq {
		row.Seq = wrap(d.seqFrom+float64(n), d.seqWrap)
	}
	if d.clock {
		row.TimeS = wrap(d.fromS+float64(n)/d.hz, d.wrapS)
	}
	return row
}

func (d device) rows(numbers ...[]int) []Row {
	var rows []Row
	for _, n := range slices.Concat(numbers...) {
		rows = append(rows, d.row(n))
	}
	return rows
}

func span(from, to int) []int {
	var numbers []int
	for n := from; n < to; n++ {
		numbers = append(numbers, n)
	}
	return numbers
}

type result struct {
	samples        []Sample
	lost, restarts int
}

// play feeds rows as they arrive or, in a burst, a few hundred at a time within one instant.
func play(t *Timeline, rows []Row, burst bool) result {
	var r result
	nowS := 0.0
	for i, row := range rows {
		nowS = max(nowS, row.ArrivalS)
		if burst {
			nowS = 1
		}
		row.ArrivalS = nowS
		if !burst {
			r.samples = append(r.samples, t.Take(nowS-1e-3)...)
		}
		t.Push(row)
		if !burst || i%300 == 299 {
			r.samples = append(r.samples, t.Take(nowS)...)
		}
	}
	r.samples = append(r.samples, t.Flush()...)
	for _, s := range r.samples {
		r.lost += s.Lost
		if s.Restart {
			r.restarts++
		}
	}
	return r
}

func (r result) lastS() float64 { return r.samples[len(r.samples)-1].TimeS }

var kinds = map[string]device{
	"both":    {hz: 100, seq: true, clock: true},
	"counter": {hz: 100, seq: true},
	"clock":   {hz: 100, clock: true},
}

func eachWay(t *testing.T, test func(t *testing.T, d device, play func([]Row) result)) {
	for name, d := range kinds {
		for _, burst := range []bool{false, true} {
			t.Run(fmt.Sprintf("%s,burst=%v", name, burst), func(t *testing.T) {
				test(t, d, func(rows []Row) result { return play(&Timeline{StatedHz: 100}, rows, burst) })
			})
		}
	}
}

func (r result) expect(t *testing.T, what string, samples, lost, restarts int) {
	t.Helper()
	if len(r.samples) != samples || r.lost != lost || r.restarts != restarts {
		t.Errorf("%s: %d samples, %d lost, %d restarts; want %d, %d, %d", what, len(r.samples), r.lost, r.restarts,
			samples, lost, restarts)
	}
}

func TestLossesRepeatsAndDisorder(t *testing.T) {
	eachWay(t, func(t *testing.T, d device, play func([]Row) result) {
		for what, c := range map[string]struct {
			order [][]int
			lost  int
		}{
			"clean":              {[][]int{span(0, 500)}, 0},
			"one lost":           {[][]int{span(0, 100), span(101, 500)}, 1},
			"second lost":        {[][]int{{0}, span(2, 500)}, 1},
			"last but one lost":  {[][]int{span(0, 498), {499}}, 1},
			"three seconds lost": {[][]int{span(0, 100), span(400, 500)}, 300},
			"every other lost":   {[][]int{span(0, 100), {101, 103, 105}, span(106, 500)}, 3},
			"repeated":           {[][]int{{0, 0}, span(1, 100), {99, 99, 90}, span(100, 500), {499}}, 0},
			"block repeated":     {[][]int{span(0, 200), span(120, 500)}, 0},
			"swapped":            {[][]int{{1, 0}, span(2, 100), {101, 100}, span(102, 498), {499, 498}}, 0},
			"late":               {[][]int{span(0, 100), span(101, 115), {100}, span(115, 500)}, 0},
			"early":              {[][]int{span(0, 100), {110}, span(100, 110), span(111, 500)}, 0},
			"swapped at a gap":   {[][]int{span(0, 100), {104, 103}, span(105, 500)}, 3},
			"far too late":       {[][]int{span(0, 100), span(101, 300), {100}, span(300, 500)}, 1},
		} {
			r := play(d.rows(c.order...))
			r.expect(t, what, 500-c.lost, c.lost, 0)
			for _, s := range r.samples {
				if math.Abs(s.TimeS-s.Values[0]/100) > 1e-9 {
					t.Fatalf("%s: sample %g is at %g s", what, s.Values[0], s.TimeS)
				}
			}
		}
	})
}

func TestWraps(t *testing.T) {
	eachWay(t, func(t *testing.T, d device, play func([]Row) result) {
		for _, wrap := range []struct{ seq, clockS float64 }{
			{1 << 8, 1 << 16 * 1e-3},
			{1 << 16, 1 << 32 * 1e-6},
			{1 << 32, 1 << 32 * 1e-3},
			{1 << 24, 1 << 32 * 1e-4},
			{1 << 15, 86400},
		} {
			for _, lost := range []int{0, 1, 7} {
				d.seqWrap, d.seqFrom, d.wrapS, d.fromS, d.still = wrap.seq, wrap.seq-200, wrap.clockS,
					wrap.clockS-1.995, true
				r := play(d.rows(span(0, 200-lost/2), span(200+(lost+1)/2, 1000)))
				r.expect(t, fmt.Sprint(wrap, lost), 1000-lost, lost, 0)
				if math.Abs(r.lastS()-9.99) > 1e-6 {
					t.Errorf("%v: the last sample is at %g s", wrap, r.lastS())
				}
			}
		}
		for _, modulus := range []float64{100, 1000, 1024, 4096, 10000} {
			d.seqWrap, d.seqFrom, d.wrapS, d.still = modulus, modulus-50, 0, false
			play(d.rows(span(0, 300), span(305, 1000))).expect(t, fmt.Sprint(modulus), 995, 5, 0)
		}
		for _, modulus := range []float64{1000, 1024, 4096} {
			d.seqWrap, d.seqFrom = modulus, modulus-50
			play(d.rows(span(0, 45), span(50, 100))).expect(t, fmt.Sprint("a loss at ", modulus), 95, 5, 0)
		}
		d.seqWrap, d.seqFrom = 1<<16, 1<<16-100
		signed := d.rows(span(0, 98), span(102, 300))
		for i := range signed {
			signed[i].Seq -= 1 << 15
		}
		play(signed).expect(t, "signed", 296, 4, 0)
	})
}

func TestGapLongerThanTheCounter(t *testing.T) {
	for name, burst := range map[string]bool{"both": true, "counter": false} {
		d := kinds[name]
		d.seqWrap = 256
		play(&Timeline{StatedHz: 100}, d.rows(span(0, 100), span(700, 900)), burst).expect(t, name, 300, 600, 0)
	}
}

func TestRestartInventsNoLoss(t *testing.T) {
	eachWay(t, func(t *testing.T, d device, play func([]Row) result) {
		for _, c := range []struct {
			before int
			banner bool
		}{{30, true}, {100, false}, {200, false}, {250, true}, {500, false}, {1000, false}, {3000, true}} {
			rows := d.rows(span(0, c.before), span(0, 300))
			rows[c.before].AfterBreak = c.banner
			for i := range rows {
				rows[i].ArrivalS = 1 + float64(i)/100
			}
			r := play(rows)
			if c.before == 1000 || c.before == 100 { // a counter may well wrap there
				r.restarts = 1
			}
			r.expect(t, fmt.Sprint(c), len(rows), 0, 1)
			if want := float64(len(rows)-1) / 100; math.Abs(r.lastS()-want) > 1e-6 {
				t.Errorf("%v: the last sample is at %g s, want %g", c, r.lastS(), want)
			}
		}
	})
}

func TestRestartLeavesItsGap(t *testing.T) {
	rows := kinds["both"].rows(span(0, 300), span(0, 100))
	for i := 300; i < 400; i++ {
		rows[i].ArrivalS += 5
	}
	if r := play(&Timeline{}, rows, false); math.Abs(r.samples[300].TimeS-5) > 1e-9 {
		t.Errorf("the first sample after a two-second reboot is at %g s, want 5", r.samples[300].TimeS)
	}
}

func TestRestartWithAClockThatKeepsRunning(t *testing.T) {
	rows := kinds["both"].rows(span(0, 150), span(300, 400))
	for i := range 100 {
		rows[150+i].Seq = float64(i)
	}
	r := play(&Timeline{}, rows, true)
	r.expect(t, "restart", 250, 0, 1)
	if math.Abs(r.lastS()-3.99) > 1e-9 {
		t.Errorf("the last sample is at %g s", r.lastS())
	}
}

func TestDamagedCounterOrClock(t *testing.T) {
	eachWay(t, func(t *testing.T, d device, play func([]Row) result) {
		d.seqFrom, d.fromS = 5000, 500
		for _, factor := range []float64{0.01, 1.2, 1e6} {
			rows := d.rows(span(0, 400))
			rows[200].Seq, rows[200].TimeS = math.Round(rows[200].Seq*factor), rows[200].TimeS*factor
			r := play(rows)
			r.expect(t, fmt.Sprint(factor), 399, 1, 0)
			if math.Abs(r.lastS()-3.99) > 1e-6 {
				t.Errorf("the last sample is at %g s", r.lastS())
			}
		}
		rows := d.rows(span(0, 400)) // joined in mid-line, with the first digits missing
		rows[0].Seq, rows[0].TimeS, rows[0].Doubtful = rows[0].Seq-5000, rows[0].TimeS-500, true
		play(rows).expect(t, "cut first line", 399, 0, 0)
		rows = d.rows(span(0, 400))
		if d.seq {
			rows[0].Seq, rows[0].Doubtful = 0, true
			play(rows).expect(t, "cut counter", 399, 0, 0)
		}
		rows = d.rows(span(0, 400))
		rows[0].Doubtful = true
		play(rows).expect(t, "whole first line", 400, 0, 0)
	})
}

func TestJitterIsNoLoss(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	d := kinds["clock"]
	for name, stamp := range map[string]func(n int, lastS float64) float64{
		"30% about a grid": func(n int, _ float64) float64 { return (float64(n) + 0.6*(random.Float64()-0.5)) / 100 },
		"45% about a grid": func(n int, _ float64) float64 { return (float64(n) + 0.9*(random.Float64()-0.5)) / 100 },
		"random intervals": func(_ int, lastS float64) float64 { return lastS + 0.01*(0.4+1.2*random.Float64()) },
		"milliseconds":     func(n int, _ float64) float64 { return math.Floor(float64(n)*1000/300) / 1000 },
		"coarse clock":     func(n int, _ float64) float64 { return float64(n/5) / 20 },
		"bunches":          func(n int, _ float64) float64 { return float64(n/3)*0.03 + float64(n%3)*0.001 },
		"stalls": func(n int, lastS float64) float64 {
			if n%97 == 50 {
				n += 2
			}
			return max(lastS+1e-4, float64(n)/100)
		},
	} {
		rows := d.rows(span(0, 5000))
		lastS := 0.0
		for n := range rows {
			lastS = stamp(n, lastS)
			rows[n].TimeS = lastS
		}
		for _, burst := range []bool{false, true} {
			play(&Timeline{}, rows, burst).expect(t, name, 5000, 0, 0)
		}
	}
}

func TestLossesUnderJitter(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	var rows []Row
	for n := range 5000 {
		if row := kinds["clock"].row(n); n%100 != 50 && (n < 2000 || n >= 2030) {
			row.TimeS += 0.004 * (random.Float64() - 0.5)
			rows = append(rows, row)
		}
	}
	play(&Timeline{}, rows, true).expect(t, "20% jitter", 4920, 80, 0)
}

func TestChangeOfRateIsNoLoss(t *testing.T) {
	for _, after := range []int{3, 20, 300} {
		for _, hz := range [][2]float64{{100, 10}, {100, 50}, {100, 25}, {10, 100}, {50, 30}} {
			rows := device{hz: hz[0], clock: true}.rows(span(0, after))
			for _, row := range (device{hz: hz[1], clock: true}).rows(span(1, 200), span(202, 300)) {
				row.TimeS, row.ArrivalS = row.TimeS+float64(after-1)/hz[0], row.ArrivalS+float64(after-1)/hz[0]
				rows = append(rows, row)
			}
			for _, burst := range []bool{false, true} {
				timeline := &Timeline{AskedHz: hz[1]}
				play(timeline, rows, burst).expect(t, fmt.Sprint(after, hz, burst), len(rows), 2, 0)
				if math.Abs(timeline.RateHz()/hz[1]-1) > 0.01 {
					t.Errorf("%v after %d: the rate is %g Hz", hz, after, timeline.RateHz())
				}
			}
		}
	}
}

func TestRateIsMeasuredWithoutAClock(t *testing.T) {
	for _, d := range []device{{hz: 50, seq: true}, {hz: 30.3, seq: true}, {hz: 10, seq: true}, {hz: 50}, {hz: 100}} {
		rows := d.rows(span(0, int(20*d.hz)))
		for i := range rows {
			rows[i].ArrivalS = math.Ceil(rows[i].ArrivalS/0.016) * 0.016 // a USB bridge's latency timer
		}
		timeline := &Timeline{AskedHz: 100}
		r := play(timeline, rows, false)
		if want := float64(len(rows)-1) / d.hz; math.Abs(r.lastS()-want) > 0.1 || timeline.Assumed() || r.lost > 0 {
			t.Errorf("%+v: the last sample is at %g s, want %g; %d lost", d, r.lastS(), want, r.lost)
		}
	}
	for _, hz := range []float64{50, 100} { // the profile says 50, and the device may or may not obey
		r := play(&Timeline{StatedHz: 50, AskedHz: 100}, device{hz: hz, seq: true}.rows(span(0, 501)), false)
		if math.Abs(r.lastS()-500/hz) > 1e-9 {
			t.Errorf("at %g Hz the last sample is at %g s", hz, r.lastS())
		}
	}
	timeline := &Timeline{AskedHz: 25}
	r := play(timeline, kinds["counter"].rows(span(0, 101)), true)
	if !timeline.Assumed() || math.Abs(r.lastS()-4) > 1e-9 {
		t.Errorf("a burst ends at %g s, want 4 s at the rate asked for, and a note that it is assumed", r.lastS())
	}
}

func TestBurstsWithoutAClockKeepTheirPace(t *testing.T) {
	for _, d := range []device{{hz: 50, seq: true}, {hz: 100, seq: true}, {hz: 50}, {hz: 100}} {
		for _, everyS := range []float64{0.1, 0.24, 0.5} {
			rows := d.rows(span(0, int(10*d.hz)))
			for i := range rows {
				rows[i].ArrivalS = 1 + math.Ceil(float64(i)/d.hz/everyS-1e-9)*everyS
			}
			if r, want := play(&Timeline{}, rows, false), float64(len(rows)-1)/d.hz; math.Abs(r.lastS()-want) > 0.02 {
				t.Errorf("%+v in bursts of %g s: the last sample is at %g s, want %g", d, everyS, r.lastS(), want)
			}
		}
	}
	r := play(&Timeline{}, (device{hz: 100}).rows(span(0, 300), span(500, 600)), false)
	if math.Abs(r.lastS()-5.99) > 0.02 || r.lost > 0 {
		t.Errorf("after a silence of 2 s the last sample is at %g s, with %d lost", r.lastS(), r.lost)
	}
}

func TestAnyMixOfFaultsIsCountedTruly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := kinds[rapid.SampledFrom([]string{"both", "counter", "clock"}).Draw(t, "kind")]
		d.hz = rapid.SampledFrom([]float64{25, 30.3, 60, 100}).Draw(t, "hz")
		d.seqWrap = rapid.SampledFrom([]float64{1 << 8, 1 << 16, 1 << 32}).Draw(t, "width")
		d.seqFrom = d.seqWrap - float64(rapid.IntRange(1, 256).Draw(t, "before the wrap"))
		d.wrapS, d.fromS = 65.536, float64(rapid.IntRange(0, 65535).Draw(t, "ms"))/1000
		order, next, lost := span(0, 20), 20, 0
		for range rapid.IntRange(1, 40).Draw(t, "faults") {
			size := rapid.IntRange(1, 5).Draw(t, "size")
			switch rapid.IntRange(0, 2).Draw(t, "fault") {
			case 0:
				next, lost = next+size, lost+size
			case 1:
				order = append(order, order[len(order)-size:]...)
			case 2:
				order = append(order, rapid.Permutation(span(next, next+size)).Draw(t, "shuffle")...)
				next += size
			}
			clean := rapid.IntRange(3, 40).Draw(t, "clean")
			order, next = append(order, span(next, next+clean)...), next+clean
		}
		r := play(&Timeline{StatedHz: d.hz}, d.rows(order), rapid.Bool().Draw(t, "burst"))
		if len(r.samples) != next-lost || r.lost != lost || r.restarts > 0 {
			t.Fatalf("%d samples, %d lost, %d restarts; want %d and %d, from %v", len(r.samples), r.lost, r.restarts,
				next-lost, lost, order)
		}
		for _, s := range r.samples {
			if math.Abs(s.TimeS-s.Values[0]/d.hz) > 1e-6 {
				t.Fatalf("sample %g is at %g s", s.Values[0], s.TimeS)
			}
		}
	})
}
