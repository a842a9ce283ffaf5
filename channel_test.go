package crutchlab_test

import (
	"fmt"
	"slices"
	"testing"

	"crutchlab"
)

func TestHeaderCellsAsPeopleSpellThem(t *testing.T) {
	for cell, want := range map[string]string{
		"force [N]": "force [N]", " FORCE (kg) ": "force [kgf]", "Load_lbs": "force [lbf]", "Force / N": "force [N]",
		"force (g)":     "force [gf]",
		"Timestamp(ms)": "time [ms]", "millis": "time [ms]", "time in seconds": "time [s]",
		"SampleTimeFine": "time [100us]", "t": "time",
		"AccX": "acc_x", "acc.x (m/s²)": "acc_x [m/s2]", "gyro_z (°/s)": "gyr_z [deg/s]", "Mag Y (G)": "mag_y [gauss]",
		"Quat_q0":       "quat_w",
		"Left.AccX (g)": "left.acc_x [g]", "Right Force": "right.force",
		"left_foot_gyr_y_rad_s": "left_foot.gyr_y [rad/s]",
		"PacketCounter [-]":     "seq", "Mat[1][2]": "Mat[1][2]", "No. 3 (mm)": "No. 3 [mm]",
		"Force plate":             "Force plate",
		"left_knee_flexion [deg]": "left_knee_flexion [deg]", "Trace(V(1))": "Trace(V(1))", "": "", "[s]": "[s]",
	} {
		if got := crutchlab.ParseChannel(cell).String(); got != want {
			t.Errorf("%q is %q, want %q", cell, got, want)
		}
	}
}

func TestAProfileNamesColumnsAndFillsInUnits(t *testing.T) {
	p := crutchlab.Profile{
		Columns: []string{"t", "force"},
		Rename:  map[string]string{"untitled": "force", "Voltage": "incl_pitch"},
		Units:   map[string]string{"force": "volts", "acc": "g"},
	}
	for want, header := range map[string][]string{
		"[time [s] force [V]]": nil,
		"[force [V] incl_pitch [V] acc_x [g] acc_y [m/s2] gyr_x [rad/s] other]": {
			"Untitled", "Voltage (Volts)", "ax", "ay [m/s^2]", "gx", "other",
		},
	} {
		if got := fmt.Sprint(p.Channels(header)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestUnitsListTheDefaultFirst(t *testing.T) {
	if got := (crutchlab.Channel{Name: "left.gyr_x"}).Units(); !slices.Equal(got,
		[]string{"rad/s", "deg/s", "mdeg/s", "V", "mV", "counts"}) {
		t.Errorf("got %v", got)
	}
}
