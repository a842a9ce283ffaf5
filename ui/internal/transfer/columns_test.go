package transfer

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"crutchlab"
	"crutchlab/storage/files"
)

// fiveColumns lists columns without known names, all of large numbers.
func fiveColumns(t *testing.T) *columnList {
	t.Helper()
	newHarness(t)
	var file files.File
	file.Header = strings.Fields("a b c d e")
	for _, name := range file.Header {
		file.Channels = append(file.Channels, crutchlab.Channel{Name: name})
		file.Columns = append(file.Columns, slices.Repeat([]float64{84000}, 30))
	}
	c := newColumnList(func() {}, func() {})
	c.set(file, file.Channels)
	return c
}

func TestALaterProposalOverrulesAnEarlyOneButNoAnswer(t *testing.T) {
	c := fiveColumns(t)
	c.answer(0, crutchlab.ParseChannel("time [us]"))
	const walking = "[time [us] force [counts] gyr_x [rad/s] gyr_y [rad/s] gyr_z [rad/s]]"
	for _, step := range [][2]string{
		{"time [ms],b,c,d,force [N]", "[time [us] b c d force [N]]"},
		{"time [ms],force [counts],gyr_x,gyr_y,gyr_z", walking},
		{"a,b,force [V],d,time [s]", walking},
	} {
		c.follow(c.file, crutchlab.Profile{}.Channels(strings.Split(step[0], ",")))
		if got := fmt.Sprint(c.channels); got != step[1] {
			t.Fatalf("after %s: got %s, want %s", step[0], got, step[1])
		}
	}
}

func TestAColumnNamedForceGetsTheUnitOfItsSize(t *testing.T) {
	c := fiveColumns(t)
	c.answer(4, crutchlab.ParseChannel("force [N]"))
	if got := c.likelyUnit(1, crutchlab.Force); got != "counts" {
		t.Errorf("84000 is taken to be in %s", got)
	}
}

func TestOneAnswerServesASensorsThreeAxes(t *testing.T) {
	c := fiveColumns(t)
	for _, step := range []struct {
		column       int
		answer, want string
	}{
		{4, "force [N]", "[a b c d force [N]]"},
		{0, "acc_x [g]", "[acc_x [g] acc_y [g] acc_z [g] d force [N]]"},
		{1, "acc_y [mg]", "[acc_x [mg] acc_y [mg] acc_z [mg] d force [N]]"},
		{3, "gyr_x [deg/s]", "[acc_x [mg] acc_y [mg] acc_z [mg] gyr_x [deg/s] force [N]]"},
	} {
		c.answer(step.column, crutchlab.ParseChannel(step.answer))
		if got := fmt.Sprint(c.channels); got != step.want {
			t.Fatalf("after %s: got %s, want %s", step.answer, got, step.want)
		}
	}
}
