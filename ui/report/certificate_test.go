package report

import (
	"path/filepath"
	"strings"
	"testing"
	"time"

	"crutchlab"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/calibration"
)

func everyFourthRow(s crutchlab.Stream) crutchlab.Stream {
	thinned := func(all []float64) (few []float64) {
		for row := 0; row < len(all); row += 4 {
			few = append(few, all[row])
		}
		return few
	}
	s.TimeS = thinned(s.TimeS)
	for i, column := range s.Columns {
		s.Columns[i] = thinned(column)
	}
	return s
}

func TestCertificateIsOnePage(t *testing.T) {
	for name, c := range map[string]struct {
		sensor crutchlab.Sensor
		words  string
	}{
		"weights": {crutchlab.SensorForce, "Reads as (N)"}, "angles": {crutchlab.SensorInclinometer, "Non-linearity"},
		"faces": {crutchlab.SensorIMU, "Gyroscope gains"}, "sweep": {crutchlab.SensorMagnetometer, "Hard-iron offset"},
	} {
		rec, _ := sim.Rehearse("calibrate-"+name, 0)
		rec.Streams[0] = everyFourthRow(rec.Streams[0])
		var options calibration.Options
		if c.sensor == crutchlab.SensorForce {
			reference, _ := sim.Reference("calibrate-" + name)
			options.References = append(options.References, reference)
		}
		fit, err := calibration.Calibrate(c.sensor, []crutchlab.Recording{rec}, options)
		if err == nil {
			_, err = fit.Check([]crutchlab.Recording{rec}, options)
		}
		if err != nil {
			t.Fatal(err)
		}
		date := time.Date(2025, 3, 14, 12, 0, 0, 0, time.Local)
		record := fit.Signed(strings.Repeat("Tip 7 ", 40), strings.Repeat("Ünï ", 60), date)
		record.Equipment = "Plate 2"
		history := []crutchlab.CalibrationRecord{fit.Signed("", "", date.AddDate(-1, 0, 0))}
		path := filepath.Join(t.TempDir(), "certificate.pdf")
		if err := WriteCertificate(path, Letter, record, history); err != nil {
			t.Fatal(err)
		}
		wantWords(t, pagesOf(t, path), c.words, "Page 1 of 1", "Tip 7", "Ünï", "14 March 2025",
			"change since 14 March 2024", "Plate 2", "second recording", "describes no real tip")
	}
}

func TestCertificatePrintsTheWarningsOfItsFit(t *testing.T) {
	var loads crutchlab.Stream
	loads.Channels = []crutchlab.Channel{{Name: crutchlab.Force, Unit: "counts"}, {Name: "reference", Unit: "N"}}
	loads.Columns = [][]float64{{50, 90, 130, 195, 210, 250, 290, 600}, {50, 90, 130, 170, 210, 250, 290, 600}}
	rec := crutchlab.Recording{Streams: []crutchlab.Stream{loads}}
	fit, err := calibration.Calibrate(crutchlab.SensorForce, []crutchlab.Recording{rec}, calibration.Options{})
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "certificate.pdf")
	if err := WriteCertificate(path, Letter, fit.Signed("Tip 7", "", time.Now()), nil); err != nil {
		t.Fatal(err)
	}
	wantWords(t, pagesOf(t, path), "The load given as 170 N", "the curve is a guess there", "Page 1 of 1")
}
