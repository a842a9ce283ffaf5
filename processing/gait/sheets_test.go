package gait_test

import (
	"math"
	"slices"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/gait"
)

func cellOf(sheet crutchlab.Sheet, row int, column string) crutchlab.Cell {
	return sheet.Rows[row][slices.Index(sheet.Columns, column)]
}

func TestSheetsHoldTheAnalysis(t *testing.T) {
	rec, _ := sim.Generate(sim.Options{Seconds: 10, RateHz: 50, TwoCrutches: true})
	a, err := gait.Analyze(t.Context(), rec, gait.Options{})
	if err != nil {
		t.Fatal(err)
	}
	left, right := a.Sides["left"], a.Sides["right"]
	cycles, at := gait.CycleSheet(a), len(left.Cycles)
	if len(cycles.Rows) != at+len(right.Cycles) || cellOf(cycles, at, "side").Text != "right" ||
		cellOf(cycles, at, "simulated").Number != 1 ||
		math.Abs(cellOf(cycles, at, "stride_m").Number-float64(right.Cycles[0].StrideM)) > 1e-6 {
		t.Errorf("got %v", cycles)
	}
	indicators := gait.IndicatorSheet(a)
	if cellOf(indicators, 0, "indicator").Text != "speed_m_s" ||
		math.Abs(cellOf(indicators, 0, "left").Number-float64(left.Indicators[0].Value)) > 1e-6 {
		t.Errorf("got %v", indicators)
	}
}
