package record

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"time"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/storage"
	"crutchlab/ui/internal/patients"
	"crutchlab/ui/internal/session"
)

// plan is who walks next, and what they are asked to do.
type plan struct {
	screen *Screen

	person crutchlab.Patient // zero until one is chosen
	visit  crutchlab.Visit
	chosen time.Time

	test   crutchlab.Test // without its pace and target
	pace   crutchlab.Pace
	target target
	own    []crutchlab.Test // the clinic's

	latest     crutchlab.Trial // the patient's last trial, as last read
	choosing   bool            // a patient has been picked, and is being read
	stopChoice func()
	stopReread func()
}

func newPlan(r *Screen) *plan {
	p := &plan{screen: r, pace: crutchlab.Comfortable, stopChoice: func() {}, stopReread: func() {}}
	if last, known := crutchlab.FindProtocol(r.session.Preferences().Protocol); known {
		p.test.Protocol = last.ID
	}
	r.session.OnLibraryChanged(p.reread)
	p.reread()
	return p
}

// patient is the code under which a trial started now would be filed.
func (p *plan) patient() string {
	if p.screen.simulated() {
		return cmp.Or(p.person.Code, crutchlab.DemoPatient)
	}
	return cmp.Or(p.person.Code, app.Unfiled)
}

func (p *plan) protocol() crutchlab.Protocol {
	_, protocol := p.test.Completed()
	return protocol
}

// fullTest is the test with its pace and target.
func (p *plan) fullTest() crutchlab.Test {
	test, _ := p.test.Completed()
	if test.Protocol != "" {
		test.Pace = cmp.Or(test.Pace, p.pace)
	}
	if p.screen.stopwatch.inUse() {
		return test
	}
	return p.withTarget(test)
}

func (p *plan) trial() crutchlab.Trial {
	return crutchlab.Trial{
		Patient: p.patient(), Visit: p.visit, Test: p.fullTest(),
		Started: time.Now(), Simulated: p.screen.simulated(),
	}
}

// weightKg is the visit's, or else the one that a device states, as in the analysis. It may be 0.
func (p *plan) weightKg() float64 {
	weightKg := p.visit.WeightKg
	if p.screen.stopwatch.inUse() {
		return weightKg
	}
	for _, d := range p.screen.status.Devices {
		stated, _ := d.Facts.Number(crutchlab.FactWeight)
		weightKg = cmp.Or(weightKg, stated)
	}
	return weightKg
}

// setTest takes a test's kind and, if it has one, its pace.
func (p *plan) setTest(test crutchlab.Test) {
	p.test = crutchlab.Test{Protocol: test.Protocol}
	if test.Protocol == crutchlab.OwnProtocol {
		p.test.Name, p.test.Trials = test.Name, test.Trials
		p.test.TimedDistanceM, p.test.DurationS = test.TimedDistanceM, test.DurationS
	} else if _, known := crutchlab.FindProtocol(test.Protocol); !known {
		p.test.Protocol = ""
	}
	if p.protocol().Pace == "" {
		p.pace = cmp.Or(test.Pace, p.pace)
	}
}

// planned is what the plan takes from the library.
type planned struct {
	person crutchlab.Patient
	trials []crutchlab.Trial
	own    []crutchlab.Test
}

// reread follows changes that were made on other screens.
func (p *plan) reread() {
	s, code := p.screen.session, p.person.Code
	p.stopReread()
	p.stopReread = session.Go(s, func(context.Context) (read planned, err error) {
		clinic, err := s.Library.Clinic()
		read.own = clinic.Tests
		if err != nil || code == "" {
			return read, err
		}
		if read.person, err = s.Library.Patient(code); err != nil {
			return read, err
		}
		read.trials, err = s.Library.Trials(storage.Filter{Patient: code})
		return read, err
	}, func(read planned, err error) { // a damaged library is announced at the start
		switch {
		case errors.Is(err, storage.ErrNotFound):
			p.carryOn(app.NextVisit{})
		case err == nil:
			p.own, p.person = read.own, read.person
			p.followCorrection(read.trials)
		}
	})
}

// followCorrection carries a correction made elsewhere to today's last trial over to the next.
func (p *plan) followCorrection(trials []crutchlab.Trial) {
	for _, t := range trials {
		today := crutchlab.SameDay(t.Started, time.Now())
		if today && t.ID == p.latest.ID && !reflect.DeepEqual(t.Visit, p.latest.Visit) {
			p.visit = app.CorrectedVisit(p.visit, p.latest.Visit, t.Visit)
		}
	}
	if len(trials) > 0 {
		p.latest = trials[len(trials)-1]
	}
}

// setPatient carries on from the patient's last trial. A new patient comes with a visit; an
// earlier day's is shown to be confirmed.
func (p *plan) setPatient(code string, today *crutchlab.Visit) {
	r := p.screen
	p.stopChoice()
	p.choosing = true
	p.stopChoice = session.Go(r.session, func(context.Context) (app.NextVisit, error) {
		return r.session.Lab.NextVisit(code, time.Now())
	}, func(next app.NextVisit, err error) {
		p.choosing = false
		if err != nil {
			r.session.ShowError(err)
			return
		}
		p.carryOn(next)
		if today != nil {
			p.setVisit(*today)
		} else if code != crutchlab.DemoPatient && !crutchlab.SameDay(next.Since, time.Now()) {
			p.askVisit(next.Since)
		}
		r.refresh()
	})
}

// carryOn leaves nothing of the previous patient on the screen.
func (p *plan) carryOn(next app.NextVisit) {
	p.person, p.visit, p.latest = next.Patient, next.Visit, crutchlab.Trial{}
	p.chosen = p.screen.now()
	if next.Repeat {
		p.setTest(next.Test)
	}
	p.target = firstTarget(next)
	p.screen.begin()
	p.reread()
}

// endYesterday lets go of a patient who was left chosen overnight, whose pain and notes are not today's.
func (p *plan) endYesterday() {
	if p.person.Code != "" && !p.screen.running() && !crutchlab.SameDay(p.chosen, p.screen.now()) {
		p.carryOn(app.NextVisit{})
	}
}

// setVisit takes a visit that the user has confirmed, and remembers its examiner for the next patient's form.
func (p *plan) setVisit(visit crutchlab.Visit) {
	p.visit = visit
	p.screen.session.SetPreferences(func(kept *session.Preferences) { kept.Examiner = visit.Examiner })
}

func (p *plan) editVisit() { p.askVisit(time.Time{}) }

// askVisit proposes the details of an earlier day, if one is given. It also corrects the patient's
// earlier trials of today, unless they were walked with another aid, which starts a new set of trials.
func (p *plan) askVisit(since time.Time) {
	s, code := p.screen.session, p.person.Code
	title := "Today's visit of " + p.patient()
	if !since.IsZero() {
		title = fmt.Sprintf("%s today: still as on %s?", p.patient(), since.Format("2 Jan 2006"))
	}
	proposed := p.visit
	if proposed == (crutchlab.Visit{}) || !since.IsZero() {
		proposed.Examiner = s.Preferences().Examiner
	}
	patients.EditVisit(s, title, proposed, func(visit crutchlab.Visit) error {
		before := p.visit
		if visit.Aid != before.Aid || visit.Side != before.Side || visit.Crutches != before.Crutches {
			before = crutchlab.Visit{}
		}
		p.setVisit(visit)
		p.latest = crutchlab.Trial{}
		if code != "" {
			session.Change(s, "Correcting today's trials", func(context.Context) (app.Undo, error) {
				return s.Lab.CorrectDay(code, time.Now(), before, visit)
			}, nil)
		}
		p.screen.refresh()
		return nil
	})
}
