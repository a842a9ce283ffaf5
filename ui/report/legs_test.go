package report

import (
	"path/filepath"
	"strings"
	"testing"

	"crutchlab/internal/base/sim"
)

func TestLegsAreReportedOnlyWhenTheyWereMeasured(t *testing.T) {
	t.Parallel()
	for _, worn := range []bool{true, false} {
		library, path := emptyLibrary(t), filepath.Join(t.TempDir(), "report.pdf")
		walk := patientWalk(t, library, "P1", 1, sim.Options{Body: worn, RateHz: 50})
		check(t, Write(t.Context(), path, A4, library, walk))
		if pages := pagesOf(t, path); worn {
			wantWords(t, pages,
				"Stride length m 1.05", "moves with the left foot", "K5 Knee peak flexion in swing", "less reliable")
		} else if strings.Contains(strings.Join(pages, " "), "Joint") {
			t.Error("a crutch alone has a section on joints")
		}
	}
}
