package guide

import (
	"fmt"
	"math"
)

const pressS = 32.0

// plate leads through a rest, a knock and slow pressing.
type plate struct {
	times, readings []float64
	rest, noise     float64
	rested          bool
	knockS          float64
	knocked         bool
}

func (p *plate) Add(timeS float64, values []float64) {
	p.times, p.readings = append(p.times, timeS), append(p.readings, values[0])
	switch {
	case !p.rested && timeS-p.times[0] >= 1:
		p.rested, p.rest, p.noise = true, values[0], jitter(p.readings)
	case p.rested && !p.knocked && math.Abs(values[0]-p.rest) > 25*p.noise:
		p.knocked, p.knockS = true, timeS
	}
}

func (p *plate) State() State {
	switch {
	case !p.rested:
		return State{
			Steps: 3, Up: upright(0), Instruction: "Hold the crutch just above the plate.", Hint: "Keep it still…",
		}
	case !p.knocked:
		return State{
			Step: 1, Steps: 3, Up: upright(0),
			Instruction: "Knock the tip once, sharply, on the plate.", Hint: "Waiting for the knock.",
		}
	}
	left := pressS - (p.times[len(p.times)-1] - p.knockS)
	if left <= 0 {
		return State{Step: 3, Steps: 3}
	}
	return State{
		Step: 2, Steps: 3, Up: upright(0), Instruction: "Press slowly up to about 50 kg and back, three times.",
		Hint: fmt.Sprintf("Keep the crutch upright. %.0f s to go.", math.Ceil(left)), Held: 1 - left/pressS,
	}
}
