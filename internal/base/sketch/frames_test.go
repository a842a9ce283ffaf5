package sketch

import (
	"math"
	"slices"
	"testing"

	"crutchlab"
)

var doubles = crutchlab.Profile{Binary: "float64", Columns: []string{"time", "force"}}

// framed writes frames of two samples each, after the given words. The force of sample n is n + 2.
func framed(frames int, words ...uint32) (data []byte) {
	for frame := range frames {
		for _, word := range words {
			data = big.AppendUint32(data, word)
		}
		for n := 2 * frame; n < 2*frame+2; n++ {
			data = big.AppendUint64(data, math.Float64bits(float64(n)/100))
			data = big.AppendUint64(data, math.Float64bits(float64(n+2)))
		}
	}
	return data
}

func readFrames(profile crutchlab.Profile, data []byte, size int) (forces []float64, damaged int) {
	f := NewFrames(profile)
	for part := range slices.Chunk(data, size) {
		data = data[len(part):]
		rows, spoilt := f.Read(part, len(data) == 0)
		for _, row := range rows {
			forces = append(forces, row[1])
		}
		damaged += spoilt
	}
	return forces, damaged
}

func TestEachWayOfStatingTheLength(t *testing.T) {
	for _, words := range [][]uint32{{32}, {4}, {36, 4}, {2, 2}, {40, 2, 2}} {
		data := framed(4, words...)
		for _, size := range []int{1, 7, 1000} {
			got, damaged := readFrames(doubles, data, size)
			if !slices.Equal(got, []float64{2, 3, 4, 5, 6, 7, 8, 9}) || damaged > 0 {
				t.Errorf("%v in reads of %d: got %v with %d damaged", words, size, got, damaged)
			}
		}
		for cut := 4 * len(words); cut < len(data)/4; cut++ {
			if got, _ := readFrames(doubles, data[cut:], 16); !slices.Equal(got, []float64{4, 5, 6, 7, 8, 9}) {
				t.Errorf("%v joined at byte %d: got %v", words, cut, got)
			}
		}
	}
}

func TestFrameWithADamagedLengthIsLeftOut(t *testing.T) {
	data := framed(6, 32)
	data[2*36+3]++
	got, damaged := readFrames(doubles, data, 10)
	if !slices.Equal(got, []float64{2, 3, 4, 5, 8, 9, 10, 11, 12, 13}) || damaged != 1 {
		t.Errorf("got %v with %d damaged", got, damaged)
	}
}

func TestProfilesNameTheNumbersThatAreRead(t *testing.T) {
	for name := range numberTypes {
		if err := (crutchlab.Profile{Binary: name, Columns: doubles.Columns}).Validate(); err != nil {
			t.Error(err)
		}
	}
	for _, bad := range []crutchlab.Profile{{Binary: "float64"}, {Binary: "double", Columns: doubles.Columns}} {
		if bad.Validate() == nil {
			t.Errorf("%+v is accepted", bad)
		}
	}
}

func FuzzFrames(f *testing.F) {
	f.Add(framed(3, 32), uint8(5))
	f.Add(framed(3, 40, 2, 2), uint8(50))
	f.Fuzz(func(t *testing.T, data []byte, size uint8) {
		forces, _ := readFrames(doubles, data, int(size)+1)
		if 16*len(forces) > len(data) || slices.ContainsFunc(forces, func(v float64) bool { return math.IsInf(v, 0) }) {
			t.Fatalf("%d bytes gave %v", len(data), forces)
		}
	})
}
