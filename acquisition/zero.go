package acquisition

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"crutchlab"
)

const (
	zeroOverS   = 0.5
	zeroSteadyN = 10 // the most by which an unloaded tip's force wanders meanwhile
)

// inForce is the tip's calibration with its zeros.
func (t tip) inForce() crutchlab.Calibration {
	c := t.stored
	withZero := func(side *crutchlab.Calibration, zeroN float64) *crutchlab.Calibration {
		zeroed := *cmp.Or(side, &crutchlab.Calibration{})
		zeroed.ForceZeroN = zeroN
		return &zeroed
	}
	for site, zeroN := range t.zerosN {
		switch {
		case len(t.zerosN) > 1 && site == "left" || site == "left" && c.Left != nil:
			c.Left = withZero(c.Left, zeroN)
		case len(t.zerosN) > 1 && site == "right" || site == "right" && c.Right != nil:
			c.Right = withZero(c.Right, zeroN)
		default:
			c.ForceZeroN = zeroN
		}
	}
	return c
}

// Zero takes each tip's force over the last half second as its unloaded level, from now on and
// in the trials that follow. Raw samples are not changed. If one tip cannot be zeroed, none is.
func (r *Recorder) Zero() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if err := cmp.Or(r.idle(), r.problem()); err != nil {
		return err
	}
	zerosN := map[*connection]map[string]float64{}
	for _, conn := range r.connections {
		if conn.ring == nil || conn.silent(r.nowS()) {
			return fmt.Errorf("%s is not sending samples; wait for it, then zero again", conn.device)
		}
		bySite, err := conn.measureZeros()
		if err != nil {
			return err
		}
		if len(bySite) > 0 {
			zerosN[conn] = bySite
		}
	}
	if len(zerosN) == 0 {
		return errors.New("no connected device measures force, so there is nothing to zero")
	}
	for conn, bySite := range zerosN {
		zeroed := conn.tip
		zeroed.zerosN = bySite
		conn.setTip(zeroed)
	}
	return nil
}

// measureZeros returns the zero of each of the device's forces, by site, if they are steady.
func (conn *connection) measureZeros() (map[string]float64, error) {
	const fewestRows = 3
	rows := max(fewestRows, int(zeroOverS/conn.periodS()))
	latest := conn.view.batch(conn.ring.since(conn.ring.rows - rows)).Calibrated
	zerosN := map[string]float64{}
	for i, c := range latest.Channels {
		if c.Quantity() != crutchlab.Force {
			continue
		}
		if !c.Physical() {
			return nil, fmt.Errorf("the force of %s is in %s; calibrate the tip or choose its profile, then zero it",
				conn.device, c.Unit)
		}
		side := conn.view.stream()
		side.Channels = []crutchlab.Channel{conn.view.channels[i].At("")}
		side.Calibration = side.Calibration.At(c.Site())
		side.Profile.Calibration = side.Profile.Calibration.At(c.Site())
		forcesN := slices.DeleteFunc(latest.Columns[i], math.IsNaN)
		zeroN, wanderN := side.ForceZeroFrom(forcesN)
		if len(forcesN) == 0 || wanderN > zeroSteadyN {
			return nil, fmt.Errorf("the load on %s is not steady; hold the crutch off the floor, then zero again",
				conn.device)
		}
		zerosN[c.Site()] = zeroN
	}
	return zerosN, nil
}
