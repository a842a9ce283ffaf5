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
	scale, _ := p.loadUnit()
	low.SetNumber(math.Round(10*scale*p.target.LowPBW) / 10)
	high.SetNumber(math.Round(10*scale*p.target.HighPBW) / 10)
	unit := look.NewSelect([]string{inPercent, inKilograms}, nil)
	unit.Selected = map[bool]string{false: inPercent, true: inKilograms}[p.inKg && p.weightKg() > 0]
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
	p.target, p.inKg = target, unit == inKilograms
	p.screen.refresh()
	return nil
}

// loadUnit is that of the target and the gauge, with how many of it make 1 % of body weight.
func (p *plan) loadUnit() (scale float64, unit string) {
	if p.inKg && p.weightKg() > 0 {
		return p.weightKg() / 100, inKilograms
	}
	return 1, "%"
}

func (p *plan) describeTarget() string {
	if p.target.HighPBW == 0 {
		return "None"
	}
	scale, unit := p.loadUnit()
	return fmt.Sprintf("%.3g to %.3g %s", scale*p.target.LowPBW, scale*p.target.HighPBW, unit)
}
