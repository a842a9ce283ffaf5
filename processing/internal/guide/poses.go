package guide

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/internal/base/words"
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
	up          r3.Vec // in the crutch's frame
	turns       int
}

// slants are the six faces and twelve edges of a box, in an order that turns it about every axis.
var slants = []r3.Vec{
	{Z: 1},
	{Y: 1},
	{X: 1},
	{Z: -1},
	{Y: -1},
	{X: -1},
	{Y: 1, Z: 1},
	{X: 1, Y: -1},
	{Y: 1, Z: -1},
	{X: 1, Z: 1},
	{X: -1, Y: 1},
	{X: 1, Z: -1},
	{Y: -1, Z: 1},
	{X: 1, Y: 1},
	{X: -1, Z: -1},
	{X: -1, Z: 1},
	{Y: -1, Z: -1},
	{X: -1, Y: -1},
}

// sides names the sides of the tip that face a direction.
func sides(direction r3.Vec) string {
	var names []string
	// "Right side up" would be read as upright.
	opposites := [][2]string{{"front", "back"}, {"left-hand side", "right-hand side"}, {"top", "foot"}}
	for axis, part := range []float64{direction.X, direction.Y, direction.Z} {
		if part > 0 {
			names = append(names, opposites[axis][0])
		} else if part < 0 {
			names = append(names, opposites[axis][1])
		}
	}
	return words.List(names)
}

// freePoses suggests poses that surround the sensor. Any other that is new will do as well.
func freePoses(count int) []poseStep {
	var steps []poseStep
	for _, up := range slants[:count] {
		instruction := "Rest it with its " + sides(up) + " up."
		if r3.Norm2(up) > 1 {
			instruction = "Prop it at a slant, " + sides(up) + " up."
		}
		steps = append(steps, poseStep{instruction: instruction, up: r3.Unit(up)})
	}
	return steps
}

func sixFaces() []poseStep {
	var steps []poseStep
	for _, up := range []r3.Vec{{Z: 1}, {Y: 1}, {Z: -1}, {Y: -1}, {X: 1}, {X: -1}} {
		steps = append(steps, poseStep{instruction: "Lay the box at the straight edge, " + sides(up) + " up.", up: up})
		if up.X+up.Y+up.Z > 0 {
			steps = append(steps, poseStep{"Slide it through one full turn, back to the edge.", spun, up, 1})
		}
	}
	return steps
}

func turntable() []poseStep {
	var steps []poseStep
	for _, up := range []r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
		steps = append(steps,
			poseStep{"Fix it on the turntable with its " + sides(up) + " up.", moved, up, 0},
			poseStep{"Run exactly ten turns at about 100 °/s.", spun, up, 10})
	}
	return steps
}

// poses leads through still poses. It finds them just as the fit will, so the two always agree.
type poses struct {
	steps  []poseStep
	motion calib.Motion

	nominalGain, gain float64 // of the gyroscope: by its unit, and as last worked out
	gainStep          int     // the step at which that was done
}

func (p *poses) Add(timeS float64, v []float64) {
	m := &p.motion
	m.T = append(m.T, timeS)
	m.Acc, m.Gyr = append(m.Acc, r3.Vec{X: v[0], Y: v[1], Z: v[2]}), append(m.Gyr, r3.Vec{X: v[3], Y: v[4], Z: v[5]})
}

func (p *poses) State() State {
	s := State{Steps: len(p.steps), Hint: "Moving. The step counts once the tip is at rest."}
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
			s.Hint = p.restingHint(len(taken))
		}
	}
	s.Step = len(taken)
	if s.Step < s.Steps {
		step := p.steps[s.Step]
		s.Instruction, s.Up, s.TurnsWanted = step.instruction, step.up, step.turns
	}
	if s.TurnsWanted > 0 {
		if p.gainStep != s.Step {
			p.gain, p.gainStep = p.motion.RoughGain(taken, p.nominalGain), s.Step
		}
		s.Turns = p.motion.TurnsSince(taken[len(taken)-1], p.gain)
	}
	return s
}

// restingHint says what to do while the tip still rests as it did before a step.
func (p *poses) restingHint(step int) string {
	switch {
	case step == len(p.steps):
		return "The last pose is taken."
	case p.steps[step].arrival == spun:
		return "Mark where it stands, since it must stop there again. Then begin."
	}
	return "That pose is taken. Now turn it to this one."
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
