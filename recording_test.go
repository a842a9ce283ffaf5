package crutchlab

import (
	"math"
	"slices"
	"testing"
)

func TestSiteSeparatesInterleavedRowsAndJoinsAContinuation(t *testing.T) {
	empty := math.NaN()
	channels := Profile{}.Channels([]string{"seq", "left.force", "right.force", "No. 3"})
	rec := Recording{Streams: []Stream{
		{
			Table: Table{channels, [][]float64{{1, 2, 3}, {10, empty, 11}, {empty, 20, empty}, {0, 0, 0}}},
			TimeS: []float64{0, 1, 2},
		},
		{Table: Table{channels, [][]float64{{4}, {12}, {21}, {0}}}, TimeS: []float64{5}},
	}}
	if sites := rec.Sites(); !slices.Equal(sites, []string{"left", "right"}) {
		t.Fatalf("sites are %q", sites)
	}
	left, _ := rec.Site("left")
	if !slices.Equal(left.TimeS, []float64{0, 2, 5}) || !slices.Equal(left.Column(Force), []float64{10, 11, 12}) ||
		!slices.Equal(left.Column(Seq), []float64{1, 3, 4}) || len(left.Channels) != 2 {
		t.Errorf("left is %v at %v", left.Table, left.TimeS)
	}
	if _, found := rec.Site("pelvis"); found {
		t.Error("found a site that is not there")
	}
}

func TestTrialFactsOverrideTheRecordings(t *testing.T) {
	base := Facts{FactWeight: "60", FactTimedDistance: "8"}
	facts := Trial{Simulated: true, Visit: Visit{WeightKg: 77.8}}.Facts(base)
	if facts[FactWeight] != "77.8" || facts[FactTimedDistance] != "8" || !facts.Simulated() ||
		base[FactWeight] != "60" {
		t.Errorf("got %v from %v", facts, base)
	}
}
