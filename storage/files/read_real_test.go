package files_test

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/storage/files"
)

func TestRealLabVIEWFilesAgreeWithTheirListing(t *testing.T) {
	dir := fixture.Shared(t, "data/lvm")
	listing, err := os.Open(filepath.Join(dir, "expected.csv"))
	fixture.Must(t, err)
	defer func() { _ = listing.Close() }()
	records, err := csv.NewReader(listing).ReadAll()
	fixture.Must(t, err)
	for _, record := range records[1:] {
		t.Run(record[0], func(t *testing.T) {
			path := filepath.Join(dir, record[0])
			summary, err := files.InspectFile(t.Context(), path, crutchlab.Profile{})
			fixture.Must(t, err)
			file, err := files.ReadTable(t.Context(), path, crutchlab.Profile{})
			fixture.Must(t, err)
			first := summary.Channels[0]
			values := slices.DeleteFunc(slices.Clone(file.Column(first.Name)), math.IsNaN)
			got := []float64{
				float64(len(summary.Channels)), float64(summary.Rows), float64(len(values)), *first.First,
				*first.Last,
			}
			for i, column := range []int{1, 3, 4, 5, 6} {
				if want, _ := strconv.ParseFloat(record[column], 64); got[i] != want {
					t.Errorf("%s is %g, want %g", records[0][column], got[i], want)
				}
			}
			rec, err := files.ReadRecording(t.Context(), path,
				crutchlab.Profile{RateHz: rateWithoutTime(file)})
			fixture.Must(t, err)
			if rec.Samples() != summary.Rows || !slices.IsSorted(rec.Streams[0].TimeS) {
				t.Errorf("the recording has %d of %d rows, or its time falls", rec.Samples(), summary.Rows)
			}
		})
	}
}

func TestRealRecordings(t *testing.T) {
	for _, test := range []struct {
		file, profile string
		rows, lost    int
		durationS     float64
		channel       crutchlab.Channel
		first         float64 // NaN when none is published
	}{
		{"crutch/gm1/gait_swing.csv", "gm1", 952, 0, 31.383, crutchlab.Channel{Name: "force", Unit: "counts"}, 732.26},
		{
			"crutch/bullet/walking_left.csv", "bullet", 740, 0, 14.78,
			crutchlab.Channel{Name: "force", Unit: "N"},
			142.899398,
		},
		{
			"crutch/smart-crutches/003627_left.csv", "smart-crutches", 954, 4, 48.655,
			crutchlab.Channel{Name: "force", Unit: "gf"},
			0,
		},
		{
			"xsens/mtw_comma_pelvis_00B40B91.txt", "", 2503, 0, 25.02,
			crutchlab.Channel{Name: "mag_x", Unit: "a.u."},
			0.886719,
		},
		{
			"xsens/mtw_tab_rotation_matrix_00B421E6.txt", "", 2432, 0, 24.31,
			crutchlab.Channel{Name: "Mat[1][1]"},
			-0.938789,
		},
		{"xsens/legacy_50hz_quaternion.txt", "", 953, 0, 19.04, crutchlab.Channel{Name: "quat_w"}, 0.567189},
		{"xsens/markvilar_stream.bin", "", 4746, 0, 47.45, crutchlab.Channel{Name: "acc_x", Unit: "m/s2"}, 0.35739},
		{
			"xsens/thatbeer_logfile.mtb", "", 6856, 541, 73.96,
			crutchlab.Channel{Name: "acc_x", Unit: "m/s2"},
			math.NaN(),
		},
		{"walks/lossy-link.csv", "", 1215, 15, 24.58, crutchlab.Channel{Name: "force", Unit: "N"}, 12.5},
		{
			"crutch/gm1/bench_imu_still.csv", "gm1", 3022, 0, 105.836,
			crutchlab.Channel{Name: "force", Unit: "counts"},
			753.62,
		},
		{
			"body/closed-loop.csv", "", 16539, 39, 41.61803,
			crutchlab.Channel{Name: "right_foot.acc_x", Unit: "m/s2"},
			-4.8423,
		},
	} {
		t.Run(test.file, func(t *testing.T) {
			profile, err := files.LoadProfile("", test.profile)
			fixture.Must(t, err)
			rec, err := files.ReadRecording(t.Context(), fixture.Shared(t, "data/"+test.file), profile)
			fixture.Must(t, err)
			s := rec.Streams[0]
			if rec.Samples() != test.rows || s.Lost != test.lost || math.Abs(rec.DurationS()-test.durationS) > 1e-3 {
				t.Errorf("%d rows, %d lost, %g s; want %d, %d, %g %v", rec.Samples(), s.Lost, rec.DurationS(),
					test.rows, test.lost, test.durationS, rec.Warnings)
			}
			if i := slices.Index(s.Channels, test.channel); i < 0 || math.Abs(s.Columns[i][0]-test.first) > 1e-5 {
				t.Errorf("no %v that begins with %g among %v", test.channel, test.first, s.Channels)
			}
		})
	}
}

func TestTheGM1ProfileGivesTheConvertedTable(t *testing.T) {
	profile, err := files.LoadProfile("", "gm1")
	fixture.Must(t, err)
	raw, err := files.ReadRecording(t.Context(), fixture.Shared(t, "data/crutch/gm1/gait_swing.csv"), profile)
	fixture.Must(t, err)
	table, err := files.ReadRecording(t.Context(), fixture.Shared(t, "data/crutch/gm1/gait_swing.table.csv"),
		crutchlab.Profile{})
	fixture.Must(t, err)
	got, want := raw.Streams[0].Calibrated(), table.Streams[0].Calibrated()
	for i, c := range want.Channels {
		if !slices.Equal(got.Column(c.Name), want.Columns[i]) {
			t.Errorf("%s differs", c.Name)
		}
	}
}

func rateWithoutTime(file files.File) float64 {
	if file.Index("time") < 0 {
		return 10
	}
	return 0
}
