package replay

import (
	"fmt"
	"testing"

	"crutchlab"
)

func stream(timeS []float64, header []string, columns ...[]float64) crutchlab.Stream {
	return crutchlab.Stream{
		Table: crutchlab.Table{Channels: crutchlab.Profile{}.Channels(header), Columns: columns}, TimeS: timeS,
	}
}

func TestFlattenCarriesTimesAndMarks(t *testing.T) {
	timeS, force := []float64{0, 0.1, 0.2}, []float64{1, 2, 3}
	clocked := func(ms ...float64) []crutchlab.Stream {
		return []crutchlab.Stream{stream(timeS, []string{"millis", "force"}, ms, force)}
	}
	for want, recording := range map[string]crutchlab.Recording{
		"{[time [ms] force [N]] [[500 600 700] [1 2 3]]}": {Streams: clocked(500, 600, 700)},
		"{[time [s] force [N]] [[0 0.1 0.2] [1 2 3]]}":    {Streams: clocked(65436, 0, 100)},
		"{[time [ms] force [N] marker] [[0 100 200] [1 2 3] [0 1 2]]}": {
			Streams: clocked(0, 100, 200),
			Marks:   []crutchlab.Marker{{Number: 1, TimeS: 0.09}, {Number: 2, TimeS: 0.11}},
		},
		"{[seq left.force [N] right.force [N] time [s]] [[0 1 2] [1 NaN 2] [NaN 9 NaN] [0 0.05 0.1]]}": {
			Streams: []crutchlab.Stream{
				stream(timeS[:2], []string{"left.force"}, force[:2]),
				stream([]float64{0.05}, []string{"right.force"}, []float64{9}),
			},
		},
	} {
		if table, _ := flatten(recording); fmt.Sprint(table) != want {
			t.Errorf("got %v, want %s", table, want)
		}
	}
}
