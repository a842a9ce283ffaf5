package tip

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/processing/internal/contact"
	"crutchlab/processing/internal/geom"
	"crutchlab/processing/internal/signal"
)

// Between its walks a crutch is laid down, carried and driven, which can mislead an estimate for minutes.
// Daily life is therefore cut into episodes that are each followed afresh.
const (
	postureS   = 0.5 // over which the accelerometer is averaged
	uprightCos = 0.5 // a shaft that leans over 60°
	lyingS     = 1.5 // for this long is lying
	unusedS    = 12  // without a loading, the crutch is out of use
	restS      = 1   // the least stillness in which a cut is made,
	restRate   = 0.1 // in rad/s,
	keptRestS  = 5   // and the most of it that a walk keeps
)

// followed returns the stretches that a method follows: those in which the IMU has values, and in
// daily life their episodes.
func (s *Signals) followed() []signal.Run {
	if !s.Daily || s.imu.Acc == nil {
		return s.Stretches(s.imu.Has)
	}
	loaded := s.loaded()
	lying, cuts := s.lying(loaded), s.cuts(loaded)
	var episodes []signal.Run
	for _, r := range s.Stretches(func(i int) bool { return s.imu.Has(i) && !lying[i] }) {
		for _, cut := range cuts {
			if r.From < cut && cut < r.To {
				episodes, r.From = append(episodes, signal.Run{From: r.From, To: cut}), cut
			}
		}
		episodes = append(episodes, r)
	}
	return episodes
}

// lying marks the samples in which the crutch lies.
func (s *Signals) lying(loaded []bool) []bool {
	n, block := len(s.TimeS), max(s.imu.Count(postureS), 1)
	shaft, lying := contact.Shaft(s.imu), make([]bool, n)
	if bearing := signal.Runs(len(loaded), func(i int) bool { return loaded[i] }); len(bearing) >= fewestSteps {
		shaft = contact.ShaftIn(s.imu, bearing) // a long ride on its side could outweigh a short walk
	}
	leans := func(b int) bool {
		return r3.Cos(geom.Mean(s.imu.Acc[b*block:min((b+1)*block, n)]), shaft) < uprightCos
	}
	for _, r := range signal.Runs((n+block-1)/block, leans) {
		for i := r.From * block; r.Len()*block >= s.imu.Count(lyingS) && i < min(r.To*block, n); i++ {
			lying[i] = true
		}
	}
	return lying
}

// cuts lists, in order, the samples that part each time out of use from the use before and after it.
// They lie where the crutch rests, so that no step is cut.
func (s *Signals) cuts(loaded []bool) (cuts []int) {
	kept := s.imu.Count(keptRestS)
	for _, unused := range signal.Runs(len(loaded), func(i int) bool { return !loaded[i] }) {
		if unused.Len() < s.imu.Count(unusedS) {
			continue
		}
		rests := signal.Runs(unused.Len(), func(i int) bool { return geom.Norm(s.imu.Gyr[unused.From+i]) < restRate })
		rests = slices.DeleteFunc(rests, func(r signal.Run) bool { return r.Len() < s.imu.Count(restS) })
		if len(rests) == 0 {
			continue
		}
		first, last := rests[0], rests[len(rests)-1]
		ends, begins := min(first.To, first.From+kept), max(last.From, last.To-kept)
		if ends > begins {
			ends, begins = (ends+begins)/2, (ends+begins)/2
		}
		cuts = append(cuts, unused.From+ends, unused.From+begins)
	}
	return cuts
}
