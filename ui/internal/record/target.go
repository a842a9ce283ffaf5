package record

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"crutchlab/processing"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/sound"
)

const (
	inPercent   = "% of body weight"
	inKilograms = "kg"
)

// editTarget asks for the range in which each stance's peak crutch load should lie.
func (p *plan) editTarget() {
	low, high := look.NewEntry("0"), look.NewEntry("No target")
	low.SetNumber(math.Round(10*p.target.LowPBW) / 10)
	high.SetNumber(math.Round(10*p.target.HighPBW) / 10)
	unit := look.NewSelect([]string{inPercent, inKilograms}, nil)
	unit.Selected = inPercent
	content := look.Column(
		look.Fields(look.Field("At least", low), look.Field("At most", high), look.Field("Unit", unit)),
		look.Flush(look.Hint("The range is for the greatest load on the crutch in each stance. It is not the load on the leg. "+
			"Two high beeps mean too much, and one low note too little. Leave both limits empty for no target.")))
	p.screen.session.ShowForm("Crutch load target", 540, content, "Set", func() error {
		from, lowErr := low.Number()
		to, highErr := high.Number()
		if err := cmp.Or(lowErr, highErr); err != nil {
			return err
		}
		return p.setTarget(from, to, unit.Selected)
	}).SubmitOnEnter(low, high)
}

func (p *plan) setTarget(low, high float64, unit string) error {
	target := processing.LoadTarget{LowPBW: low, HighPBW: high}
	if low != 0 || high != 0 {
		weightKg := p.weightKg()
		if weightKg == 0 {
			return errors.New("a target needs the patient's weight; enter it under Today's visit first")
		}
		if unit == inKilograms {
			target = processing.LoadTarget{LowPBW: 100 * low / weightKg, HighPBW: 100 * high / weightKg}
		}
		if err := target.Validate(); err != nil {
			return err
		}
		sound.Prepare()
	}
	p.target = target
	p.screen.refresh()
	return nil
}

func describeTarget(target processing.LoadTarget) string {
	if target.HighPBW == 0 {
		return "None"
	}
	return fmt.Sprintf("%.3g to %.3g %%", target.LowPBW, target.HighPBW)
}
