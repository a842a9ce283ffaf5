package gait_test

import (
	"testing"

	"crutchlab/internal/base/sim"
	"crutchlab/processing/gait"
)

// BenchmarkAnalyze times walks at 100 Hz. A steady ns/sample shows that time grows linearly, and
// B/op, all that is ever allocated, bounds the memory.
func BenchmarkAnalyze(b *testing.B) {
	for _, length := range []struct {
		name    string
		seconds float64
	}{{"30s", 30}, {"6min", 360}, {"1h", 3600}} {
		b.Run(length.name, func(b *testing.B) {
			rec, _ := simWalk(sim.Options{Seconds: length.seconds})
			for _, method := range []gait.Method{gait.Smoother, gait.CAHRS} {
				b.Run(string(method), func(b *testing.B) {
					b.ReportAllocs()
					for b.Loop() {
						mustAnalyze(b, rec, gait.Options{Method: method})
					}
					b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rec.Samples()), "ns/sample")
				})
			}
		})
	}
}
