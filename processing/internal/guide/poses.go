package guide

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/calib"
)

// arrival is how the pose that ends a step must be reached.
type arrival int

const (
	anew  arrival = iota // it differs from every pose so far
	moved                // it differs from the last one
	spun                 // it is the last one again, after turning about one axis
)

type poseStep struct {
	instruction string
	arrival     arrival
}

func freePoses(count int) []poseStep {
	steps := []poseStep{{"Rest the tip on the table.", anew}}
	ways := []string{
		"Roll it over to a new pose, and rest it.", "Tip it end over end to a new pose, and rest it.",
		"Twist it about the shaft, and prop it at a new slant.",
	}
	for i := range count - 1 {
		steps = append(steps, poseStep{ways[i%len(ways)], anew})
	}
	return steps
}

func sixFaces() []poseStep {
	const turn = "Slide it through one full turn, back to the straight edge."
	return []poseStep{
		{"Stand the box against the straight edge, shaft up.", anew},
		{turn, spun},
		{"Lay it with its left side up.", anew},
		{turn, spun},
		{"Stand it upside down.", anew},
		{"Lay it with its right side up.", anew},
		{"Lay it with its front up.", anew},
		{turn, spun},
		{"Lay it with its front down.", anew},
	}
}

func turntable() []poseStep {
	var steps []poseStep
	for _, axis := range []string{"x", "y", "z"} {
		steps = append(steps, poseStep{"Fix the tip on the turntable, with the sensor's " + axis + " axis along the spindle.", moved},
			poseStep{"Run exactly ten turns at about 100 °/s, then stop.", spun})
	}
	return steps
}

// poses leads through still poses. It finds them just as the fit will, so the two always agree.
type poses struct {
	steps  []poseStep
	motion calib.Motion
}

func (p *poses) Add(timeS float64, v []float64) {
	m := &p.motion
	m.T = append(m.T, timeS)
	m.Acc, m.Gyr = append(m.Acc, r3.Vec{X: v[0], Y: v[1], Z: v[2]}), append(m.Gyr, r3.Vec{X: v[3], Y: v[4], Z: v[5]})
}

func (p *poses) State() State {
	s := State{Steps: len(p.steps), Hint: "Moving."}
	found, times := p.motion.Poses(), p.motion.T
	swing := calib.Swing(found)
	var taken []calib.Pose
	for i, pose := range found {
		if len(taken) == len(p.steps) {
			break
		}
		held := (times[pose.To-1] - times[pose.From]) / holdS
		arrived := p.arrived(p.steps[len(taken)].arrival, found[:i+1], taken, swing)
		if arrived && held >= 1 {
			taken, arrived = append(taken, pose), false
		}
		if present := times[len(times)-1]-times[pose.To-1] < 0.6; present && arrived {
			s.Hint, s.Held = "Keep it still…", held
		} else if present {
			s.Hint = "This pose is taken. Go on."
		}
	}
	s.Step = len(taken)
	if s.Step < s.Steps {
		s.Instruction = p.steps[s.Step].instruction
	}
	return s
}

// arrived judges the last of the poses found.
func (p *poses) arrived(how arrival, found, taken []calib.Pose, swing float64) bool {
	pose := found[len(found)-1]
	near := func(other calib.Pose) bool { return pose.Near(other, swing) }
	switch how {
	case moved:
		return !near(taken[len(taken)-1])
	case spun:
		before := found[len(found)-2]
		return near(before) && p.motion.Spun(before, pose)
	default:
		return !slices.ContainsFunc(taken, near)
	}
}
