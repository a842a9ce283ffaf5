package crutchlab_test

import (
	"testing"

	"crutchlab"
)

func TestPlusMinus(t *testing.T) {
	for _, test := range []struct {
		value, bound crutchlab.Value
		decimals     int
		want         string
	}{
		{10.843, 0.062, 2, "10.84 ± 0.07"},
		{10.843, 0.095, 2, "10.8 ± 0.1"},
		{10.843, 0.1, 2, "10.8 ± 0.1"},
		{10.843, 0.23, 2, "10.8 ± 0.3"},
		{10.843, 0.0001, 1, "10.8 ± 0.1"},
		{412.6, 12.4, 2, "413 ± 13"},
		{-0.3, 2.2, 1, "0 ± 3"},
		{10.843, crutchlab.Unknown(), 2, "10.84"},
		{crutchlab.Unknown(), 0.1, 2, "–"},
	} {
		if got := test.value.PlusMinus(test.bound, test.decimals); got != test.want {
			t.Errorf("%v within %v reads %q, want %q", test.value, test.bound, got, test.want)
		}
	}
}
