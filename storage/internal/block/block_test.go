package block

import (
	"encoding/binary"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func sameBits(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Float64bits(x) == math.Float64bits(y) })
}

func TestEveryBitComesBack(t *testing.T) {
	decimal := rapid.Custom(func(t *rapid.T) float64 {
		return float64(rapid.Int64Range(-1<<54, 1<<54).Draw(t, "n")) / scales[rapid.IntRange(0, len(scales)-1).Draw(t,
			"places")]
	})
	odd := rapid.SampledFrom([]float64{
		math.NaN(), math.Inf(1), math.Inf(-1), math.Copysign(0, -1), 0, 1 << 53,
		-1 << 53,
	})
	rapid.Check(t, func(t *rapid.T) {
		columns := [][]float64{
			rapid.SliceOfN(rapid.OneOf(decimal, odd), 8, 8).Draw(t, "decimals"),
			rapid.SliceOfN(rapid.OneOf(rapid.Map(rapid.Uint64(), math.Float64frombits), odd), 8, 8).Draw(t, "any"),
		}
		cut, read := rapid.IntRange(0, 8).Draw(t, "cut"), make([][]float64, 2)
		for _, data := range [][]byte{Encode(columns, 0, cut), Encode(columns, cut, 8)} {
			if err := Append(read, data); err != nil {
				t.Fatal(err)
			}
		}
		if !slices.EqualFunc(read, columns, sameBits) {
			t.Fatalf("read %v", read)
		}
	})
}

func TestAnyFlippedBitIsNoticed(t *testing.T) {
	data := Encode([][]float64{{0, 0.01, 0.02}, {math.Pi, math.NaN(), -1}}, 0, 3)
	for bit := range 8 * len(data) {
		damaged, columns := slices.Clone(data), make([][]float64, 2)
		damaged[bit/8] ^= 1 << (bit % 8)
		if Append(columns, damaged) == nil || len(columns[0]) > 0 {
			t.Errorf("bit %d went unnoticed", bit)
		}
	}
}

// FuzzAppend gives each input a true checksum, so as to reach the decoder behind it.
func FuzzAppend(f *testing.F) {
	seed := Encode([][]float64{{0, 0.01, math.NaN()}, {math.Pi, 2, -1}}, 0, 3)
	f.Add(seed[:len(seed)-checksumSize])
	f.Fuzz(func(t *testing.T, body []byte) {
		columns := make([][]float64, 2)
		err := Append(columns, binary.LittleEndian.AppendUint32(slices.Clip(body), Checksum(body)))
		if len(columns[0]) != len(columns[1]) || err != nil && len(columns[0]) > 0 {
			t.Errorf("%d and %d rows after %v", len(columns[0]), len(columns[1]), err)
		}
	})
}
