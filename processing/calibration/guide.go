package calibration

import (
	"errors"
	"fmt"
	"slices"

	"crutchlab"
	"crutchlab/processing/internal/guide"
)

// mostGuideRows bounds a guide that is left running: half an hour at 100 Hz.
const mostGuideRows = 180_000

// Guide leads an operator through a procedure on live samples. It notices by itself
// when a step is done, and gathers the recording to give to [Calibrate]. Use it from one goroutine.
type Guide struct {
	procedure Procedure
	stream    crutchlab.Stream
	watched   []int // the columns of the sensor
	leader    guide.Leader
}

// Progress is what to show the operator now.
type Progress struct {
	Step, Steps int // how many are done, of how many
	Instruction string
	Hint        string  // what the guide is waiting for
	Held        float64 // how much of the present step is done, from 0 to 1
	Done        bool

	// Bearings are the directions of the magnetic field so far, the latest last. Each is the angle
	// about the sensor's z axis, in degrees, and the share along z, from −1 to 1; so equal areas
	// of that map are equal parts of the sphere. Missing holds the centres of its empty patches.
	Bearings, Missing [][2]float64
}

// NewGuide starts a procedure. source describes the tip: its raw channels, facts,
// profile and calibration. Of the options, Site and Roll matter here.
func NewGuide(procedure Procedure, source crutchlab.Stream, opts Options) (*Guide, error) {
	source.Columns, source.TimeS = make([][]float64, len(source.Channels)), nil
	g := &Guide{procedure: procedure, stream: source}
	names := sensorChannels(procedure.Sensor, opts.Roll)
	if procedure.Sensor == crutchlab.SensorIMU {
		names = append(names, crutchlab.Axes(crutchlab.Gyr)...)
	}
	for _, name := range names {
		column := source.Index(crutchlab.Channel{Name: name}.At(opts.Site).Name)
		if column < 0 {
			return nil, fmt.Errorf("this tip sends no %s channel, so there is nothing to calibrate; choose another sensor or check the profile", name)
		}
		g.watched = append(g.watched, column)
	}
	sorted := slices.Sorted(slices.Values(procedure.Values))
	if procedure.Unit != "" && (len(sorted) < 4 || len(slices.Compact(sorted)) < len(procedure.Values)) {
		return nil, errors.New("give four or more values, all different")
	}
	g.leader = guide.New(procedure.ID, procedure.Values, opts.Roll)
	if g.leader == nil || names == nil {
		return nil, fmt.Errorf("there is no calibration procedure %q", procedure.ID)
	}
	return g, nil
}

// Add takes one raw row, with a value for each of the source's channels.
func (g *Guide) Add(timeS float64, row []float64) {
	times := g.stream.TimeS
	if len(row) != len(g.stream.Columns) || len(times) >= mostGuideRows || len(times) > 0 && !(timeS >= times[len(times)-1]) {
		return
	}
	values := make([]float64, len(g.watched))
	for i, column := range g.watched {
		values[i] = row[column]
		if !crutchlab.Value(values[i]).Known() {
			return
		}
	}
	g.stream.TimeS = append(times, timeS)
	for i, value := range row {
		g.stream.Columns[i] = append(g.stream.Columns[i], value)
	}
	g.leader.Add(timeS, values)
}

// Progress looks through the samples so far. That takes some milliseconds, so ask a few times a second.
func (g *Guide) Progress() Progress {
	s := g.leader.State()
	p := Progress{
		Step: s.Step, Steps: s.Steps, Instruction: s.Instruction, Hint: s.Hint, Held: s.Held,
		Done: s.Step >= s.Steps || len(g.stream.TimeS) >= mostGuideRows, Bearings: bearingsOf(s.Field), Missing: s.Missing,
	}
	if p.Done {
		p.Instruction, p.Hint, p.Held = "That is all.", "", 1
	}
	return p
}

// Stepwise reports whether [Guide.Take] and [Guide.Back] have any effect.
func (g *Guide) Stepwise() bool {
	_, ok := g.leader.(*guide.Levels)
	return ok
}

// Take accepts the present reading for this step, as when a light load does not move it.
func (g *Guide) Take() {
	if levels, ok := g.leader.(*guide.Levels); ok {
		levels.Take()
	}
}

// Back forgets the last step, to do it again.
func (g *Guide) Back() {
	if levels, ok := g.leader.(*guide.Levels); ok {
		levels.Back()
	}
}

// Readings returns the sensor's own columns so far, to plot. They are shared: do not change them.
func (g *Guide) Readings() crutchlab.Stream {
	readings := crutchlab.Stream{TimeS: g.stream.TimeS}
	for _, column := range g.watched {
		readings.Channels = append(readings.Channels, g.stream.Channels[column])
		readings.Columns = append(readings.Columns, g.stream.Columns[column])
	}
	return readings
}

// Recording returns the samples so far, with the held values in a reference column. Later
// samples do not change it.
func (g *Guide) Recording() crutchlab.Recording {
	s := g.stream
	s.Columns = slices.Clone(s.Columns)
	if levels, ok := g.leader.(*guide.Levels); ok && g.procedure.Unit != "" {
		s.Channels = append(slices.Clone(s.Channels), crutchlab.Channel{Name: referenceColumn, Unit: g.procedure.Unit})
		s.Columns = append(s.Columns, levels.Reference())
	}
	return crutchlab.Recording{Facts: s.Facts, Streams: []crutchlab.Stream{s}}
}
