package calibration_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/calibration"
)

var rehearsals = map[string]crutchlab.Recording{}

// rehearsed returns a copy of a rehearsal, which is simulated only once.
func rehearsed(t testing.TB, procedure string, seed uint64) crutchlab.Recording {
	t.Helper()
	key := fmt.Sprint(procedure, seed)
	rec, ok := rehearsals[key]
	if !ok {
		if rec, ok = sim.Rehearse("calibrate-"+procedure, seed); !ok {
			t.Fatalf("no rehearsal of %s", procedure)
		}
		rehearsals[key] = rec
	}
	s := rec.Streams[0]
	s.Columns = slices.Clone(s.Columns)
	for i, column := range s.Columns {
		s.Columns[i] = slices.Clone(column)
	}
	rec.Streams = []crutchlab.Stream{s}
	return rec
}

var rehearsedPlate = sync.OnceValue(func() crutchlab.Recording {
	plate, _ := sim.Reference("calibrate-plate")
	return plate
})

// excerpt keeps every nth row between two times.
func excerpt(rec crutchlab.Recording, fromS, toS float64, nth int) crutchlab.Recording {
	s := rec.Streams[0]
	part := s
	part.TimeS, part.Columns = nil, make([][]float64, len(s.Columns))
	for row := 0; row < len(s.TimeS); row += nth {
		if t := s.TimeS[row]; fromS <= t && t < toS {
			part.TimeS = append(part.TimeS, t)
			for c := range s.Columns {
				part.Columns[c] = append(part.Columns[c], s.Columns[c][row])
			}
		}
	}
	rec.Streams = []crutchlab.Stream{part}
	return rec
}

func mustCalibrate(
	t *testing.T, sensor crutchlab.Sensor, opts calibration.Options, recs ...crutchlab.Recording,
) *calibration.Fit {
	t.Helper()
	fit, err := calibration.Calibrate(sensor, recs, opts)
	if err != nil {
		t.Fatal(err)
	}
	return fit
}

func wantRefusal(
	t *testing.T, sensor crutchlab.Sensor, rec crutchlab.Recording, want string, references ...crutchlab.Recording,
) {
	t.Helper()
	_, err := calibration.Calibrate(sensor, []crutchlab.Recording{rec}, calibration.Options{References: references})
	if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "; ") {
		t.Errorf("got %v, want a refusal that says %q and gives a remedy", err, want)
	}
}

// matrixError is the largest difference between the entries of two matrices, after scaling the first.
func matrixError(got *crutchlab.Fit, scale float64, want *crutchlab.Fit) float64 {
	if got == nil {
		return math.Inf(1)
	}
	worst := 0.0
	for i := range 9 {
		worst = max(worst, math.Abs(scale*got.Matrix[i/3][i%3]-want.Matrix[i/3][i%3]))
	}
	return worst
}

func warned(fit *calibration.Fit, code string) bool {
	return slices.ContainsFunc(fit.Warnings, func(w crutchlab.Warning) bool { return w.Code == code })
}
