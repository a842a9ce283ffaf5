package acquisition

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"crutchlab"
)

const (
	zeroOverS   = 0.5
	zeroSteadyN = 10 // the most by which an unloaded tip's force wanders meanwhile
)

// tip is what is known of the hardware behind a device.
type tip struct {
	name   string
	stored crutchlab.Calibration
	err    error   // from looking it up
	zeroN  float64 // from [Recorder.Zero], in place of the stored one; 0 for none
}

func (t tip) inForce() crutchlab.Calibration {
	t.stored.ForceZeroN = cmp.Or(t.zeroN, t.stored.ForceZeroN)
	return t.stored
}

func (r *Recorder) lookUp(name string) tip {
	if r.calibration == nil || name == "" {
		return tip{name: name}
	}
	stored, err := r.calibration(name)
	if err = cmp.Or(err, stored.Validate()); err != nil {
		return tip{name: name, err: err}
	}
	return tip{name: name, stored: stored}
}

func (u *unit) setTip(t tip) {
	if u.tip = t; u.view != nil {
		u.setView(u.view.channels)
	}
}

// ReloadCalibration asks again for the connected tips' calibrations, after one has been saved,
// and waits for the answers. A zero is forgotten. A trial keeps what it was started with.
func (r *Recorder) ReloadCalibration() {
	r.mu.Lock()
	units := r.units
	r.mu.Unlock()
	for _, u := range units {
		r.mu.Lock()
		name := u.tip.name
		r.mu.Unlock()
		fresh := r.lookUp(name)
		r.mu.Lock()
		if u.tip.name == name {
			u.setTip(fresh)
		}
		r.mu.Unlock()
	}
}

// Zero takes each tip's force over the last half second as its unloaded level, from now on and
// in the trials that follow. Raw samples are not changed. If one tip cannot be zeroed, none is.
func (r *Recorder) Zero() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if err := cmp.Or(r.idle(), r.problem()); err != nil {
		return err
	}
	levelsN := map[*unit]float64{}
	for _, u := range r.units {
		if u.ring == nil || u.silent(r.nowS()) {
			return fmt.Errorf("%s is not sending samples; wait for it, then zero again", u.device)
		}
		if !slices.ContainsFunc(u.view.channels, isForce) {
			continue
		}
		levelN, err := u.forceLevelN()
		if err != nil {
			return err
		}
		levelsN[u] = levelN
	}
	if len(levelsN) == 0 {
		return errors.New("no connected device measures force, so there is nothing to zero")
	}
	for u, levelN := range levelsN {
		zeroed := u.tip
		zeroed.zeroN = u.view.calibration.Over(u.device.Profile.Calibration).ForceZeroN + levelN
		u.setTip(zeroed)
	}
	return nil
}

func isForce(c crutchlab.Channel) bool { return c.Quantity() == crutchlab.Force }

// forceLevelN is the mean of the latest calibrated force, if that is steady.
func (u *unit) forceLevelN() (float64, error) {
	rows := max(3, int(zeroOverS/u.timeline.PeriodS()))
	latest := u.view.batch(u.ring.since(u.ring.rows - rows)).Calibrated
	var forcesN []float64
	for i, c := range latest.Channels {
		if isForce(c) && !c.Physical() {
			return 0, fmt.Errorf("the force of %s is in %s; calibrate the tip or choose its profile, then zero it", u.device, c.Unit)
		}
		if isForce(c) {
			forcesN = append(forcesN, slices.DeleteFunc(latest.Columns[i], math.IsNaN)...)
		}
	}
	if len(forcesN) == 0 || slices.Max(forcesN)-slices.Min(forcesN) > zeroSteadyN {
		return 0, fmt.Errorf("the load on %s is not steady; hold the crutch off the floor, then zero again", u.device)
	}
	return stat.Mean(forcesN, nil), nil
}
