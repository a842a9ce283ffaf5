package record

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/processing/gait"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/patients"
	"crutchlab/ui/internal/session"
	"crutchlab/ui/internal/sound"
)

// target is a load that was typed in, in the unit in which it was given. It goes before the prescription.
type target struct {
	low, high float64
	inKg      bool
	on        crutchlab.TargetBasis
}

// firstTarget is that of the last trial, unless the patient has a prescription.
func firstTarget(next app.NextVisit) target {
	if next.Patient.Prescription != nil {
		return target{}
	}
	return target{low: next.Test.TargetLowPBW, high: next.Test.TargetHighPBW, on: next.Test.TargetOn}
}

// applied returns a test with the target. One in kg needs the weight.
func (t target) applied(test crutchlab.Test, weightKg float64) crutchlab.Test {
	scale := 1.0
	if t.inKg {
		scale = 100 / weightKg
	}
	if (t.low != 0 || t.high != 0) && !math.IsInf(scale, 0) {
		test.TargetLowPBW, test.TargetHighPBW, test.TargetOn = scale*t.low, scale*t.high, t.on
	}
	return test
}

// stage returns today's stage of the prescription, if that is what sets the target.
func (p *plan) stage() (crutchlab.Stage, bool) {
	if p.target != (target{}) {
		return crutchlab.Stage{}, false
	}
	return p.person.Prescription.StageOn(time.Now())
}

func (p *plan) withTarget(test crutchlab.Test) crutchlab.Test {
	if stage, inForce := p.stage(); inForce {
		test, _ = stage.Target(test, p.weightKg()) // the checks ask for a missing weight
		return test
	}
	return p.target.applied(test, p.weightKg())
}

func (p *plan) targetInKg() bool {
	stage, _ := p.stage()
	return p.target.inKg || stage.InKg
}

func (p *plan) legName() string {
	leg := p.visit.AffectedLeg
	if p.person.Prescription != nil {
		leg = p.person.Prescription.Leg
	}
	if leg == "left" || leg == "right" {
		return figure.SiteName(leg + " leg")
	}
	return "Leg"
}

// describeTarget gives the target in a few words.
func (p *plan) describeTarget() string {
	if stage, inForce := p.stage(); inForce {
		week := p.person.Prescription.WeekOn(time.Now())
		stage.UntilWeek = 0
		return fmt.Sprintf("%s: %s · week %d", p.legName(), strings.TrimSuffix(stage.String(), " of body weight"), week)
	}
	t, unit := p.target, "%"
	if t.inKg {
		unit = " kg"
	}
	var limits string
	switch {
	case t.low == 0 && t.high == 0:
		return "None"
	case t.high == 0:
		limits = fmt.Sprintf("at least %.3g", t.low)
	case t.low == 0:
		limits = fmt.Sprintf("at most %.3g", t.high)
	default:
		limits = fmt.Sprintf("%.3g to %.3g", t.low, t.high)
	}
	what := map[crutchlab.TargetBasis]string{
		crutchlab.OnEachCrutch: "Crutch", crutchlab.OnBothCrutches: "Both crutches", crutchlab.OnLeg: p.legName(),
	}[t.on]
	return what + ": " + limits + unit
}

var (
	targetUnits = []string{"% of body weight", "kg"}
	targetBases = []crutchlab.TargetBasis{crutchlab.OnEachCrutch, crutchlab.OnBothCrutches, crutchlab.OnLeg}
	basisNames  = []string{"Each crutch", "Both crutches together", "The leg (an estimate)"}
)

// editTarget asks for the range in which each step's load should lie.
func (p *plan) editTarget() {
	const width = 620
	low, high := look.NewEntry("No lower limit"), look.NewEntry("No upper limit")
	low.SetNumber(math.Round(10*p.target.low) / 10)
	high.SetNumber(math.Round(10*p.target.high) / 10)
	unit, basis := look.NewSelect(targetUnits, nil), look.NewSelect(basisNames, nil)
	unit.Selected, basis.Selected = targetUnits[0], basisNames[max(slices.Index(targetBases, p.target.on), 0)]
	if p.target.inKg {
		unit.Selected = targetUnits[1]
	}
	var d *session.Dialog
	content := look.Column(
		p.prescriptionNotice(func() { d.Close() }),
		look.Fields(look.Field("At least", low), look.Field("At most", high)),
		look.Fields(look.Field("Unit", unit), look.Field("On", basis)),
		look.Flush(look.Hint("On a crutch, the range is for each step's greatest load. Two high beeps mean too much, "+
			"and one low note too little. Leave both limits empty for no target. "+gait.LegLoadCaveat)))
	d = p.screen.session.ShowForm("Load target", width, content, "Set", func() error {
		from, lowErr := low.Number()
		to, highErr := high.Number()
		if err := cmp.Or(lowErr, highErr); err != nil {
			return err
		}
		return p.setTarget(target{
			low: from, high: to, inKg: unit.SelectedIndex() == 1, on: targetBases[basis.SelectedIndex()],
		})
	})
	d.SubmitOnEnter(low, high)
	d.Fit()
}

// prescriptionNotice says what the surgeon has prescribed, and leads to its form.
func (p *plan) prescriptionNotice(closeDialog func()) *look.Notice {
	r, prescription := p.screen, p.person.Prescription
	follow := func() {
		p.target = target{}
		sound.Prepare()
		r.refresh()
	}
	edit := look.NewButton("Prescription…", theme.DocumentCreateIcon(), func() {
		closeDialog()
		patients.EditPrescription(r.session, p.person.Code, p.visit.AffectedLeg, follow)
	})
	_, inForce := prescription.StageOn(time.Now())
	text := "Prescribed: " + prescription.String() + "."
	switch {
	case p.person.Code == "":
		return look.NewNotice(look.Info, "")
	case prescription == nil:
		text = "After an operation, enter the surgeon's limits once. Each day's stage then sets the target."
	case !inForce:
		text += " No stage is in force today."
	case p.target == target{}:
		text += " Today's stage applies unless you set a range below."
	default:
		return look.NewNotice(look.Warning, text+" The range below is used instead; empty it to go back.", edit)
	}
	return look.NewNotice(look.Info, text, edit)
}

// setTarget takes a typed target. An empty one gives way to the prescription.
func (p *plan) setTarget(t target) error {
	switch {
	case t.low == 0 && t.high == 0:
		t = target{}
	case p.weightKg() == 0:
		return errors.New("a target needs the patient's weight; enter it under Today's visit first")
	default:
		if err := t.applied(crutchlab.Test{}, p.weightKg()).Validate(); err != nil {
			return err
		}
		sound.Prepare()
	}
	p.target = t
	p.screen.refresh()
	return nil
}
