package record

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"time"

	"fyne.io/fyne/v2"

	"crutchlab"
	"crutchlab/internal/history"
	"crutchlab/processing"
	"crutchlab/storage"
	"crutchlab/ui/internal/patients"
	"crutchlab/ui/internal/session"
)

// unfiled is the patient of a real walk for which nobody was chosen. Recording never waits for a form.
const unfiled = "UNFILED"

// plan is who walks next, and what they are asked to do.
type plan struct {
	screen  *Screen
	content fyne.CanvasObject
	form    planForm

	person   crutchlab.Patient // zero until one is chosen
	visit    crutchlab.Visit
	protocol crutchlab.Protocol
	pace     crutchlab.Pace
	target   processing.LoadTarget
	inKg     bool // the target was set in kg, and is shown so

	stored      []crutchlab.Trial // of the patient named by loadedFor, oldest first
	unusable    []crutchlab.Trial // those that the last result's mean left out, such as a false start
	loadedFor   string
	stopLoading func()
}

func newPlan(r *Screen) *plan {
	p := &plan{screen: r, pace: crutchlab.Comfortable, stopLoading: func() {}}
	p.protocol, _ = crutchlab.FindProtocol("")
	if last, known := crutchlab.FindProtocol(r.session.Preferences().Protocol); known {
		p.protocol = last
	}
	p.build()
	r.session.OnLibraryChanged(p.libraryChanged)
	return p
}

// patient is the code under which a trial started now would be filed.
func (p *plan) patient() string {
	if p.screen.simulated() {
		return cmp.Or(p.person.Code, crutchlab.DemoPatient)
	}
	return cmp.Or(p.person.Code, unfiled)
}

func (p *plan) trial() crutchlab.Trial {
	test := crutchlab.Test{
		Protocol: p.protocol.ID, TimedDistanceM: p.protocol.TimedM,
		TargetLowPBW: p.target.LowPBW, TargetHighPBW: p.target.HighPBW,
	}
	if p.protocol.ID != "" {
		test.Pace = cmp.Or(p.protocol.Pace, p.pace)
	}
	return crutchlab.Trial{Patient: p.patient(), Visit: p.visit, Test: test, Started: time.Now(), Simulated: p.screen.simulated()}
}

// weightKg is the visit's, or else the one that a device states, as in the analysis. It may be 0.
func (p *plan) weightKg() float64 {
	weightKg := p.visit.WeightKg
	for _, d := range p.screen.status.Devices {
		stated, _ := d.Facts.Number(crutchlab.FactWeight)
		weightKg = cmp.Or(weightKg, stated)
	}
	return weightKg
}

// done counts today's trials that the next one will be averaged with.
func (p *plan) done() int {
	next, count := p.trial(), 0
	for _, t := range slices.Backward(p.stored) {
		if next.Started.Sub(t.Started) > 48*time.Hour {
			break
		}
		unusable := t.DurationS < p.protocol.DurationS || slices.ContainsFunc(p.unusable, func(other crutchlab.Trial) bool { return other.ID == t.ID })
		if t.Status == crutchlab.Complete && t.Excluded == "" && !unusable && processing.SameVisit(t, next) {
			count++
		}
	}
	return count
}

func (p *plan) load() {
	s, code := p.screen.session, p.patient()
	p.stopLoading()
	p.loadedFor = code
	p.stopLoading = session.Go(s, func(context.Context) ([]crutchlab.Trial, error) {
		return s.Library.Trials(storage.Filter{Patient: code})
	}, func(trials []crutchlab.Trial, _ error) { // a damaged library is announced at the start
		p.followCorrection(trials)
		p.stored = trials
	})
}

// followCorrection carries a correction made in Review to today's last trial over to the next.
func (p *plan) followCorrection(reread []crutchlab.Trial) {
	if len(p.stored) == 0 {
		return
	}
	last := p.stored[len(p.stored)-1]
	i := slices.IndexFunc(reread, func(t crutchlab.Trial) bool { return t.ID == last.ID })
	if i >= 0 && sameDay(last.Started, time.Now()) && !reflect.DeepEqual(reread[i].Visit, last.Visit) {
		p.visit = history.Correct(p.visit, last.Visit, reread[i].Visit)
	}
}

func (p *plan) libraryChanged() {
	if p.person.Code != "" {
		if person, err := p.screen.session.Library.Patient(p.person.Code); err == nil {
			p.person = person
		} else if errors.Is(err, storage.ErrNotFound) {
			p.person, p.visit, p.target = crutchlab.Patient{}, crutchlab.Visit{}, processing.LoadTarget{}
		}
	}
	p.load()
}

// setPatient carries on from the patient's last trial, so that like is compared with like. A new
// patient comes with a visit; an earlier day's is shown to be confirmed.
func (p *plan) setPatient(code string, today *crutchlab.Visit) {
	s := p.screen.session
	person, err := s.Library.Patient(code)
	trials, trialsErr := s.Library.Trials(storage.Filter{Patient: code})
	visit, when, visitErr := s.Library.LastVisit(code)
	if err := cmp.Or(err, trialsErr, visitErr); err != nil {
		s.ShowError(err)
		return
	}
	p.stopLoading()
	p.person, p.visit, p.target, p.stored, p.loadedFor = person, visit, processing.LoadTarget{}, trials, code
	if len(trials) > 0 {
		p.repeat(trials[len(trials)-1].Test)
	}
	p.screen.result.hide()
	if today != nil {
		p.visit = *today
	} else if code != crutchlab.DemoPatient && !sameDay(when, time.Now()) {
		p.askVisit(p.visitTitle(when))
	}
	p.screen.refresh()
}

func (p *plan) repeat(test crutchlab.Test) {
	if protocol, known := crutchlab.FindProtocol(test.Protocol); known {
		p.protocol, p.pace = protocol, cmp.Or(test.Pace, crutchlab.Comfortable)
	}
	p.target = processing.LoadTarget{LowPBW: test.TargetLowPBW, HighPBW: test.TargetHighPBW}
}

func sameDay(a, b time.Time) bool {
	return a.Local().Format(time.DateOnly) == b.Local().Format(time.DateOnly)
}

// visitTitle says when the values that are proposed were true.
func (p *plan) visitTitle(since time.Time) string {
	if since.IsZero() {
		return "Today's visit of " + p.patient()
	}
	return fmt.Sprintf("%s today: still as on %s?", p.patient(), since.Format("2 Jan 2006"))
}

func (p *plan) editVisit() { p.askVisit(p.visitTitle(time.Time{})) }

// askVisit also corrects the patient's earlier trials of today, unless they were walked with
// another aid: changing that starts a new set of trials.
func (p *plan) askVisit(title string) {
	s := p.screen.session
	patients.EditVisit(s, title, p.visit, func(visit crutchlab.Visit) error {
		if p.person.Code != "" {
			if err := history.CorrectDay(s.Library, p.person.Code, time.Now(), crutchlab.Visit{}, visit); err != nil {
				return err
			}
		}
		p.visit = visit
		s.LibraryChanged()
		p.screen.refresh()
		return nil
	})
}
