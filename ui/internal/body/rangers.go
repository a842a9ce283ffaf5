package body

import (
	"context"
	"strings"

	"crutchlab"
	"crutchlab/processing/calibration"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

const cmPerM = 100

// CheckRangers asks for the length of the box that a recording's shoe was stepped along, and tells
// what its rangers made of it.
func CheckRangers(s *session.Session, rec crutchlab.Recording) {
	length := look.NewEntry("Such as 30")
	hint := look.Hint("The recording must show the shoe stepped past a box and back, within 20 cm of it, " +
		"resting flat before and after each pass.")
	form := look.Column(look.Flush(hint), look.Field("Length of the box (cm)", length))
	s.ShowForm("Check the rangers", 460, form, "Check", func() error {
		cm, err := look.ParseNumber(length.Text)
		if err != nil {
			return err
		}
		check := func(ctx context.Context, _ session.Progress) ([]calibration.RangerCheck, error) {
			return calibration.CheckRangers(ctx, rec, cm/cmPerM)
		}
		session.Run(s, "Checking the rangers", check, func(checks []calibration.RangerCheck) {
			var lines []string
			for _, c := range checks {
				lines = append(lines, c.String())
			}
			s.Inform("The rangers", strings.Join(lines, "\n\n"))
		})
		return nil
	}).SubmitOnEnter(length)
}
