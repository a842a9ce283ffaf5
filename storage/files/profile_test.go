package files_test

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"crutchlab"
	"crutchlab/internal/base/fixture"
	"crutchlab/storage/files"
)

func TestBuiltInProfilesLoad(t *testing.T) {
	names := files.ProfileNames("")
	if !slices.Equal(names, []string{"bullet", "gm1", "smart-crutches", "tip-v1", "tip-v2"}) {
		t.Errorf("got %v", names)
	}
	for _, name := range names {
		if p, err := files.LoadProfile("", name); err != nil || p.Name != name || p.Description == "" {
			t.Errorf("%s: %+v, %v", name, p, err)
		}
	}
}

func TestTipV1HasThePublishedLines(t *testing.T) {
	p, err := files.LoadProfile("", "tip-v1")
	fixture.Must(t, err)
	for volts, want := range map[float64]float64{
		0.05: 149.102*0.05 + 17.7974, 0.7: 325.658*0.7 - 69.3642,
		3: 257.714*3 - 10.2081,
	} {
		if got := p.Calibration.Force.At(volts); math.Abs(got-want) > 1e-3 {
			t.Errorf("%g V is %g N, want %g", volts, got, want)
		}
	}
}

func TestASavedProfileIsFoundByName(t *testing.T) {
	dir := t.TempDir()
	want := crutchlab.Profile{
		Name: "Lab 2/old", Rename: map[string]string{"Untitled 1": "force [V]"}, Mounting: "+x,-y,-z", RateHz: 50,
		Calibration: crutchlab.Calibration{Force: &crutchlab.Curve{Points: [][2]float64{{0, 0}, {1, 250}}}},
	}
	fixture.Must(t, files.SaveProfile(dir, want))
	got, err := files.LoadProfile(dir, want.Name)
	if err != nil || !reflect.DeepEqual(got, want) || !slices.Contains(files.ProfileNames(dir), "Lab 2_old") {
		t.Errorf("got %+v, %v among %v", got, err, files.ProfileNames(dir))
	}
	if files.SaveProfile(dir, crutchlab.Profile{Name: "Tip-V1"}) == nil {
		t.Error("a built-in profile was replaced")
	}
	notepad := fixture.File(t, "mine.toml",
		encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "rate_hz = 25\r\n"))
	if got, err = files.LoadProfile(dir, notepad); err != nil || got.RateHz != 25 || got.Name != "mine" {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestBadProfilesNameTheFault(t *testing.T) {
	for content, want := range map[string]string{
		"rate_hz = 50\nmounts = 1\n":               `p.toml, line 2: "mounts" is not a setting; use`,
		"\nmounting = +x\n":                        "p.toml, line 2: ",
		"rate_hz = \"fast\"\n":                     "p.toml, line 1: the value is of the wrong kind",
		"mounting = \"+x,+y,-z\"\n":                "mirror image",
		"imu_height_m = 10\n":                      "imu_height_m is 10",
		"decimal_mark = \";\"\n":                   "decimal_mark is",
		"[units]\nforse = \"V\"\n":                 `"forse"`,
		"[units]\nacc = \"furlongs\"\n":            `"furlongs"`,
		"[calibration.force]\npoints = [[1, 2]]\n": "two or more",
	} {
		if _, err := files.LoadProfile("", fixture.File(t, "p.toml", content)); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", content, err, want)
		}
	}
	if _, err := files.LoadProfile("", "tip-v3"); err == nil || !strings.Contains(err.Error(), "tip-v1, tip-v2") {
		t.Errorf("got %v", err)
	}
}
