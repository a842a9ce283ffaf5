package transfer

import (
	"fmt"
	"strings"
	"testing"

	"crutchlab"
	"crutchlab/storage/files"
)

func TestOneAnswerServesASensorsThreeAxes(t *testing.T) {
	newHarness(t)
	var file files.File
	file.Header = strings.Fields("a b c d e")
	for _, name := range file.Header {
		file.Channels, file.Columns = append(file.Channels, crutchlab.Channel{Name: name}), append(file.Columns, nil)
	}
	c := newColumnList(func() {}, func() {})
	c.set(file, file.Channels)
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
