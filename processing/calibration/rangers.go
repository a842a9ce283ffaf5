package calibration

import (
	"context"
	"errors"
	"fmt"
	"math"

	"crutchlab"
	"crutchlab/processing/internal/joint"
	"crutchlab/processing/internal/signal"
	"crutchlab/processing/internal/step"
	"crutchlab/processing/internal/worn"
)

// RangerCheck is what one of a shoe's rangers made of a box of known length.
type RangerCheck struct {
	Ranger  string          `json:"ranger"` // its channel
	Passes  int             `json:"passes"`
	LengthM crutchlab.Value `json:"length_m"` // the mean over the passes
	RangeM  crutchlab.Value `json:"range_m"`  // the mean distance of the box
	// DelayS is how late it reads, which is the value for range_delay_s. It needs passes both ways.
	DelayS  crutchlab.Value `json:"delay_s"`
	Problem string          `json:"problem,omitempty"` // empty if it passed
}

const (
	leastBoxM, mostBoxM = 0.1, 1
	boxToleranceM       = 0.025
	halfConeRad         = 12.5 * math.Pi / 180 // of the published ranger, which sees a box that much early and late
	mostRangerDelayS    = 0.2
)

// CheckRangers measures a box along which a shoe with rangers was stepped, forwards and back,
// resting flat between the passes.
func CheckRangers(ctx context.Context, rec crutchlab.Recording, boxM float64) ([]RangerCheck, error) {
	if !(boxM >= leastBoxM && boxM <= mostBoxM) {
		return nil, fmt.Errorf("the box is given as %g m long; use one of %g to %d m", boxM, leastBoxM, mostBoxM)
	}
	side, stream, found := worn.RangerShoe(rec)
	if !found {
		return nil, errors.New("the recording has no ranger; name the columns like right_foot.range_front")
	}
	site := worn.Site(int(side), joint.Foot)
	unit, ok := worn.Read(stream, site, joint.Foot)
	if !ok {
		return nil, errors.New(unit.Warnings[len(unit.Warnings)-1].Message)
	}
	shoe, err := unit.Walk(ctx, false)
	if err != nil {
		return nil, err
	}
	measures, err := rec.BodyMeasures()
	if err != nil {
		return nil, err
	}
	measures.RangeDelayS = 0 // the whole delay is sought
	var longest step.Scanner
	for _, scanner := range worn.Scanners(stream, side, shoe, measures) {
		if len(scanner.Strides) > len(longest.Strides) {
			longest = scanner
		}
	}
	if len(longest.Rangers) == 0 {
		return nil, errors.New("no pass was found; rest the shoe flat, step it past the box in a second or two, " +
			"rest it and step it back, with the rangers sending mm")
	}
	var checks []RangerCheck
	for _, ranger := range longest.Rangers {
		checks = append(checks, checkRanger(site+"."+ranger.Name, step.Passes(longest, ranger), boxM))
	}
	return checks, nil
}

func checkRanger(name string, passes []step.Pass, boxM float64) RangerCheck {
	var lengths, ranges []float64
	for _, pass := range passes {
		lengths, ranges = append(lengths, pass.LengthM), append(ranges, pass.RangeM)
	}
	lengthM, _ := signal.MeanSD(lengths)
	rangeM, _ := signal.MeanSD(ranges)
	c := RangerCheck{
		Ranger: name, Passes: len(passes), LengthM: crutchlab.Value(lengthM), RangeM: crutchlab.Value(rangeM),
		DelayS: crutchlab.Value(step.DelayS(passes)),
	}
	longestM := boxM + 2*rangeM*math.Tan(halfConeRad) + boxToleranceM
	switch {
	case len(passes) == 0:
		c.Problem = "It never saw the box. Pass within 20 cm of it, from well before it to well beyond."
	case lengthM < boxM-boxToleranceM || lengthM > longestM:
		c.Problem = fmt.Sprintf("It saw %.0f cm of a box of %.0f cm. Check the box's length, and clean the ranger.",
			100*lengthM, 100*boxM)
	case !c.DelayS.Known():
		c.Problem = "Its delay needs a pass each way. Step the shoe back past the box without turning it."
	case math.Abs(float64(c.DelayS)) > mostRangerDelayS:
		c.Problem = "It saw the box in two different places. Keep the box still, and rest the shoe between passes."
	}
	if c.Problem != "" {
		c.DelayS = crutchlab.Unknown()
	}
	return c
}

// String puts the check in a sentence or two.
func (c RangerCheck) String() string {
	if c.Problem != "" {
		return c.Ranger + " failed. " + c.Problem
	}
	return fmt.Sprintf("%s passed: it saw %.0f cm in %d passes. To allow for its delay, "+
		"put range_delay_s = %.3f under [body] in the shoe's profile.", c.Ranger, 100*c.LengthM, c.Passes, c.DelayS)
}
