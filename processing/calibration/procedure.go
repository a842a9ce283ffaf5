package calibration

import (
	"cmp"
	"slices"

	"crutchlab"
)

// Procedure is one way of calibrating a sensor, which a [Guide] leads through.
type Procedure struct {
	ID     string // as in [crutchlab.CalibrationRecord.Procedure]
	Sensor crutchlab.Sensor
	Name   string
	About  string // what it needs and how long it takes
	// Values are the loads or angles to hold, in Unit. The operator may change them.
	Values []float64
	Unit   string
	// Reference says that the fit also needs another instrument's recording.
	Reference bool
	Rehearsal string // the simulator's scenario that acts it out
}

// Procedures lists the procedures, with each sensor's simplest first.
func Procedures() []Procedure {
	const force, incl, imu = crutchlab.SensorForce, crutchlab.SensorInclinometer, crutchlab.SensorIMU
	return []Procedure{
		{
			ID: "weights", Sensor: force, Name: "Known weights or a bathroom scale", Rehearsal: "calibrate-weights",
			About: "Press the upright crutch on a bathroom scale, or load it with weights and count its own weight " +
				"in. About two minutes.",
			Values: []float64{0, 5, 7.5, 10, 15, 20, 30, 40, 50}, Unit: "kg",
		},
		{
			ID: "plate", Sensor: force, Name: "Force plate", Rehearsal: "calibrate-plate", Reference: true,
			About: "Start the plate's own recording first. " +
				"Knock once, press slowly for 30 s, then choose the plate's file.",
		},
		{
			ID: "accelerometer", Sensor: incl, Name: "Against the accelerometer", Rehearsal: "calibrate-angles",
			About: "Needs the IMU: the tip's accelerometer is the reference, so calibrate that first. " +
				"Seven still poses, about one minute.",
		},
		{
			ID: "angles", Sensor: incl, Name: "Known angles", Rehearsal: "calibrate-angles",
			About:  "Set each angle with a protractor or a digital level. Positive is the handle ahead of the tip.",
			Values: []float64{0, 15, 30, 45, -15, -30, -45}, Unit: "deg",
		},
		{
			ID: "goniometer", Sensor: incl, Name: "Against a recording of angles", Rehearsal: "calibrate-angles",
			Reference: true,
			About:     "Start the other instrument's recording first. Hold seven still poses, then choose its file.",
		},
		{
			ID: "hand", Sensor: imu, Name: "Poses turned by hand", Rehearsal: "calibrate-hand",
			About: "Needs no equipment. Rest the tip in 18 different poses, turning it smoothly between them. " +
				"About two minutes.",
		},
		{
			ID: "faces", Sensor: imu, Name: "Six faces", Rehearsal: "calibrate-faces",
			About: "Fix the tip in a square box. Lay it on each face on a level table, with three full turns " +
				"against a straight edge.",
		},
		{
			ID: "turntable", Sensor: imu, Name: "Still poses and a turntable", Rehearsal: "calibrate-turntable",
			About: "The published procedure: 15 still poses, then ten turns about each axis on a base tilted by " +
				"10°. About four minutes.",
		},
		{
			ID: "sweep", Sensor: crutchlab.SensorMagnetometer, Name: "Sweep", Rehearsal: "calibrate-sweep",
			About: "Stand a metre from any metal and turn the whole crutch every way, until the map is filled. " +
				"About one minute.",
		},
		{
			ID: "upright", Sensor: crutchlab.SensorMounting, Name: "Upright is 0°", Rehearsal: "calibrate-angles",
			About: "Stand the shaft vertical by a spirit level or a plumb line. " +
				"Pitch and roll then count from there. Calibrate the IMU and the inclinometer first.",
		},
	}
}

// FindProcedure returns the procedure with an ID. One that has no guide gives false, and only a name.
func FindProcedure(id string) (Procedure, bool) {
	all := Procedures()
	if i := slices.IndexFunc(all, func(p Procedure) bool { return p.ID == id }); i >= 0 {
		return all[i], true
	}
	name := map[string]string{datasheetID: "Datasheet factors", markersID: "Against two shaft markers"}[id]
	return Procedure{ID: id, Name: cmp.Or(name, id)}, false
}
