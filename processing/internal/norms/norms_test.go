package norms

import (
	"fmt"
	"strings"
	"testing"

	"crutchlab"
)

// Each line is a publication's figure: its kind, first author, and the least fall and rise from
// baselines of 0.39, 0.40, 0.80 and 0.81.
func TestEveryThresholdIsAsPublished(t *testing.T) {
	type key struct {
		condition crutchlab.Condition
		measure   Measure
	}
	same := func(size string) string { return strings.Repeat(" "+size, 4) }
	published := map[key][]string{
		{crutchlab.MultipleSclerosis, ComfortableSpeed}: {"detectable Nilsagård" + same("-23%/+31%")},
		{crutchlab.MultipleSclerosis, FastUpAndGoTime}:  {"detectable Nilsagård" + same("-23%/+31%")},
		{crutchlab.MultipleSclerosis, Speed25Foot}:      {"important Hobart" + same("-NaN%/+20%")},
		{crutchlab.ChronicStroke, ComfortableSpeed}:     {"detectable Lewek 0.1 0.15 0.15 0.18"},
		{crutchlab.ChronicStroke, FastSpeed}:            {"detectable Hosoi 0.04 0.12 0.12 0.19"},
		{crutchlab.SubacuteStroke, FastSpeed}:           {"detectable Hosoi 0.04 0.12 0.12 0.19"},
		{crutchlab.SubacuteStroke, ComfortableSpeed}: {
			"detectable Hosoi 0.05 0.11 0.11 0.21", "important Tilson" + same("0.16"),
		},
		{crutchlab.Parkinsons, ComfortableSpeed}: {
			"detectable Steffen" + same("0.18"), "detectable Combs" + same("0.09"),
		},
		{crutchlab.Parkinsons, FastSpeed}: {
			"detectable Steffen" + same("0.25"), "detectable Combs" + same("0.13"),
		},
		{crutchlab.Parkinsons, Distance6Minutes}: {"detectable Steffen" + same("82")},
		{crutchlab.HipFracture, ComfortableSpeed}: {
			"detectable Hollman" + same("0.082"), "important Palombaro" + same("0.1"),
		},
		{crutchlab.OlderAdult, ComfortableSpeed}: {"small Perera" + same("0.05"), "substantial Perera" + same("0.1")},
		{crutchlab.OlderAdult, Distance6Minutes}: {"small Perera" + same("20"), "substantial Perera" + same("50")},
	}
	rows := 0
	for k, want := range published {
		var got []string
		for _, threshold := range Thresholds(k.condition, k.measure) {
			got = append(got, describe(threshold))
		}
		rows += len(want)
		if fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%s, measure %d:\n got %q\nwant %q", k.condition, k.measure, got, want)
		}
	}
	if rows != len(thresholds) {
		t.Errorf("%d thresholds are checked against their sources, of %d", rows, len(thresholds))
	}
}

func describe(t Threshold) string {
	kinds := map[Kind]string{
		Detectable: "detectable", Important: "important", Small: "small", Substantial: "substantial",
	}
	text := kinds[t.Kind] + " " + strings.Trim(strings.Fields(t.Source)[0], ",")
	for _, baseline := range []float64{0.39, 0.40, 0.80, 0.81} {
		fall, rise := t.Sizes(baseline)
		if fall == rise {
			text += fmt.Sprintf(" %g", rise)
		} else {
			text += fmt.Sprintf(" -%.4g%%/+%.4g%%", 100*fall/baseline, 100*rise/baseline)
		}
	}
	return text
}

func TestHealthySpeedsAreAsPublished(t *testing.T) {
	for _, c := range []struct {
		from, to   int
		men, women string
	}{
		{20, 29, "1.36", "1.34"},
		{30, 39, "1.43", "1.34"},
		{40, 49, "1.43", "1.39"},
		{50, 59, "1.43", "1.31"},
		{60, 69, "1.34", "1.24"},
		{70, 79, "1.26", "1.13"},
		{80, 99, "0.97", "0.94"},
	} {
		for age := c.from; age <= c.to; age++ {
			got := HealthySpeed("male", age).Text + "; " + HealthySpeed("female", age).Text
			ages := fmt.Sprintf("aged %d to %d", c.from, c.to)
			if want := c.men + " m/s for men " + ages + "; " + c.women + " m/s for women " + ages; got != want {
				t.Errorf("at %d: %q, want %q", age, got, want)
			}
		}
	}
}

func TestCutOffsFallOnThePublishedSide(t *testing.T) {
	for i, c := range []struct {
		got  Fact
		want string // how the text begins; empty for no fact
	}{
		{Ambulation(0.39), "Household"},
		{Ambulation(0.40), "Limited community"},
		{Ambulation(0.80), "Limited community"},
		{Ambulation(0.81), "Community"},
		{Band25Foot(5.99), "5.99 s, in the band under 6 s"},
		{Band25Foot(6), "6.00 s, in the band 6 to 7.99 s"},
		{Band25Foot(7.99), "7.99 s, in the band 6 to 7.99 s"},
		{Band25Foot(8), "8.00 s, in the band 8 s or more"},
		{FallRisk(11.9), "Under the 12 s"},
		{FallRisk(12), "12 s or more"},
		{Fatigability(-9.9), "Reaches neither"},
		{Fatigability(-10), "Reaches −10%"},
		{Fatigability(-14.9), "Reaches −10%"},
		{Fatigability(-15), "Reaches both"},
		{MeanDistance2Minutes("male", 18), "189.4 m for men"},
		{MeanDistance2Minutes("female", 85), "176.0 m for women"},
		{MeanDistance2Minutes("male", 17), ""},
		{MeanDistance2Minutes("male", 86), ""},
		{MeanDistance2Minutes("other", 50), ""},
		{HealthySpeed("female", 19), ""},
		{HealthySpeed("female", 100), ""},
		{HealthySpeed("", 50), ""},
	} {
		if !strings.HasPrefix(c.got.Text, c.want) || (c.want == "") != (c.got.Source == "") {
			t.Errorf("case %d: %+v, want %q with its source", i, c.got, c.want)
		}
	}
}

func TestEachTestFindsItsMeasure(t *testing.T) {
	for _, c := range []struct {
		test crutchlab.Test
		want Measure
	}{
		{crutchlab.Test{Protocol: "10mwt", TimedDistanceM: 8, Pace: crutchlab.Comfortable}, ComfortableSpeed},
		{crutchlab.Test{Protocol: "10mwt", TimedDistanceM: 8, Pace: crutchlab.Fast}, FastSpeed},
		{crutchlab.Test{TimedDistanceM: 6}, ComfortableSpeed},
		{crutchlab.Test{TimedDistanceM: 10}, ComfortableSpeed},
		{crutchlab.Test{TimedDistanceM: 5.9}, None},
		{crutchlab.Test{TimedDistanceM: 10.1}, None},
		{crutchlab.Test{Protocol: "t25fw", TimedDistanceM: 7.62, Pace: crutchlab.Fast}, Speed25Foot},
		{crutchlab.Test{Protocol: "2mwt"}, Distance2Minutes},
		{crutchlab.Test{Protocol: "6mwt"}, Distance6Minutes},
		{crutchlab.Test{Protocol: "round the cones", TimedDistanceM: 8}, None},
	} {
		protocol, _ := crutchlab.FindProtocol(c.test.Protocol)
		if got := MeasureOf(c.test, protocol); got != c.want {
			t.Errorf("%+v: measure %d, want %d", c.test, got, c.want)
		}
	}
}
