package calibration

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat"

	"crutchlab"
	"crutchlab/processing/internal/guide"
	"crutchlab/processing/internal/reading"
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

	// Asking says that the guide waits for [Guide.Confirm], and Value which load or angle it asked for.
	Asking bool
	Value  float64
	// Now is the present load or angle: by the steps so far, else by the tip's calibration, else as it comes.
	// Other sensors leave its label empty.
	Now Figure
	// Up is where up should point in the crutch's frame, for a picture. It is zero when any way will do.
	Up [3]float64
	// Turns counts those made in a step that asks for TurnsWanted. It is NaN when the gyroscope's gain is unknown.
	Turns       float64
	TurnsWanted int

	// Bearings are the directions of the magnetic field so far, the latest last. Each is the angle
	// about the sensor's z axis, in degrees, and the share along z, from −1 to 1; so equal areas
	// of that map are equal parts of the sphere. Missing holds the centres of its empty patches.
	Bearings, Missing [][2]float64
}

// NewGuide starts a procedure. source describes the tip: its raw channels, facts,
// profile and calibration. Of the options, Site, Roll and Confirm matter here.
func NewGuide(procedure Procedure, source crutchlab.Stream, opts Options) (*Guide, error) {
	source.Calibration = source.Calibration.At(opts.Site)
	source.Profile.Calibration = source.Profile.Calibration.At(opts.Site)
	source.Columns, source.TimeS = make([][]float64, len(source.Channels)), nil
	g := &Guide{procedure: procedure, stream: source}
	names := sensorChannels(procedure.Sensor, opts.Roll)
	if procedure.Sensor == crutchlab.SensorIMU {
		names = append(names, crutchlab.Axes(crutchlab.Gyr)...)
	}
	if procedure.Sensor == crutchlab.SensorMounting {
		names = leanChannels[:1]
		if at := sensorColumn(source.Channels, procedure.Sensor); at >= 0 {
			names = []string{source.Channels[at].Quantity()}
		}
	}
	if procedure.ID == "accelerometer" {
		converted := crutchlab.NewConverter(source.Channels, source.Profile, source.Calibration).Channels()
		if at := sensorColumn(converted, crutchlab.SensorIMU); at < 0 || !converted[at].Physical() {
			return nil, errors.New("this procedure needs a calibrated IMU as its reference, and the tip has none; " +
				"calibrate the IMU first, or use known angles")
		}
	}
	for _, name := range names {
		column := source.Index(crutchlab.Channel{Name: name}.At(opts.Site).Name)
		if column < 0 {
			return nil, fmt.Errorf("this tip sends no %s channel, so there is nothing to calibrate; "+
				"choose another sensor or check the profile", name)
		}
		g.watched = append(g.watched, column)
	}
	sorted := slices.Sorted(slices.Values(procedure.Values))
	if procedure.Unit != "" && (len(sorted) < 4 || len(slices.Compact(sorted)) < len(procedure.Values)) {
		return nil, errors.New("give four or more values, all different")
	}
	settings := guide.Settings{Values: procedure.Values, Roll: opts.Roll, Confirm: opts.Confirm}
	if at := source.Index(crutchlab.Channel{Name: "gyr_x"}.At(opts.Site).Name); at >= 0 {
		settings.GyrGain = reading.UnitFactor(source.Channels[at])
		if fit := source.Calibration.Over(source.Profile.Calibration).Gyr; fit != nil {
			settings.GyrGain = math.Hypot(fit.Matrix[0][0], math.Hypot(fit.Matrix[0][1], fit.Matrix[0][2]))
		}
	}
	g.leader = guide.New(procedure.ID, settings)
	if g.leader == nil || names == nil {
		return nil, fmt.Errorf("there is no calibration procedure %q", procedure.ID)
	}
	return g, nil
}

// Add takes one raw row, with a value for each of the source's channels.
func (g *Guide) Add(timeS float64, row []float64) {
	times := g.stream.TimeS
	backwards := len(times) > 0 && !(timeS >= times[len(times)-1])
	if len(row) != len(g.stream.Columns) || len(times) >= mostGuideRows || backwards {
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
		Done:     s.Step >= s.Steps || len(g.stream.TimeS) >= mostGuideRows,
		Bearings: bearingsOf(s.Field), Missing: s.Missing,
	}
	p.Up, p.Turns, p.TurnsWanted, p.Now = [3]float64{s.Up.X, s.Up.Y, s.Up.Z}, s.Turns, s.TurnsWanted, g.now()
	if levels, ok := g.leader.(*guide.Levels); ok {
		p.Asking, p.Value = levels.Asking(), levels.Value()
	}
	if p.Done {
		p.Instruction, p.Hint, p.Held = "That is all.", "", 1
	}
	return p
}

// now is the mean of the last few readings of a force sensor or an inclinometer.
func (g *Guide) now() Figure {
	const meanS, mostAngleDeg = 0.3, 180
	times, sensor := g.stream.TimeS, g.procedure.Sensor
	if len(times) == 0 || sensor != crutchlab.SensorForce && sensor != crutchlab.SensorInclinometer {
		return Figure{}
	}
	channel := g.stream.Channels[g.watched[0]]
	raw := stat.Mean(g.stream.Columns[g.watched[0]][sort.SearchFloat64s(times, times[len(times)-1]-meanS):], nil)
	name, unit, scale, most := "Angle", "°", 1.0, float64(mostAngleDeg)
	if sensor == crutchlab.SensorForce {
		name, unit, scale, most = "Load", "kg", 1/crutchlab.StandardGravity, mostBorneN
	}
	if levels, ok := g.leader.(*guide.Levels); ok && !math.IsNaN(levels.Estimate(raw)) {
		return Figure{name + " now, roughly, by the steps so far", crutchlab.Value(levels.Estimate(raw)), unit, 1}
	}
	row := []float64{raw}
	converter := crutchlab.NewConverter([]crutchlab.Channel{channel.At("")}, g.stream.Profile, g.stream.Calibration)
	converter.Convert(row)
	if converter.Channels()[0].Physical() && math.Abs(row[0]) <= most {
		return Figure{name + " now, as the tip reads it", crutchlab.Value(scale * row[0]), unit, 1}
	}
	figure := Figure{Label: "Raw reading now", Value: crutchlab.Value(raw)}
	if !channel.Physical() {
		figure.Unit = channel.Unit
	}
	if math.Abs(raw) < 100 {
		figure.Decimals = 3
	}
	return figure
}

// Confirm tells a guide that is asking which load, in kg, or which angle is now held. It need not be
// the one asked for. The guide takes it once the reading has been still.
func (g *Guide) Confirm(value float64) {
	if levels, ok := g.leader.(*guide.Levels); ok {
		levels.Confirm(value)
	}
}

// Extend adds a step at the end of a list of known loads or angles, and reports whether the guide has one.
func (g *Guide) Extend(value float64) bool {
	levels, ok := g.leader.(*guide.Levels)
	if ok && g.procedure.Unit != "" {
		levels.Extend(value)
	}
	return ok && g.procedure.Unit != ""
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
	if levels, ok := g.leader.(*guide.Levels); ok && (g.procedure.Unit != "" || g.procedure.ID == "upright") {
		s.Channels = append(slices.Clone(s.Channels), crutchlab.Channel{Name: referenceColumn, Unit: g.procedure.Unit})
		s.Columns = append(s.Columns, levels.Reference())
	}
	return crutchlab.Recording{Facts: s.Facts, Streams: []crutchlab.Stream{s}}
}
