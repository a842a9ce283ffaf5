package cell

import (
	"math"
	"strconv"
	"strings"
	"testing"
)

// FuzzNumber holds the fast path to strconv's result, bit for bit.
func FuzzNumber(f *testing.F) {
	for _, seed := range []string{
		"0", "-0.0", "+.5", "5.", "123456789012345", "0.1234567890123456", "1e-400",
		"9007199254740993", "1,5", "-", "1e",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := new(Numbers).Parse([]byte(text))
		want, wantErr := strconv.ParseFloat(text, 64)
		if wantErr == nil && strings.Trim(text, "0123456789+-.eE") == "" &&
			(err != nil || math.Float64bits(got) != math.Float64bits(want)) {
			t.Errorf("%q gives %g, %v; want %g", text, got, err, want)
		}
	})
}

func FuzzClock(f *testing.F) {
	f.Add("2024-02-28T23:59:59.5Z", "2024-02-29T01:00:00+01:00")
	f.Add("5 Jan 2024 1:02:03 PM", "13:02:03,25")
	f.Fuzz(func(t *testing.T, first, second string) {
		var clock Clock
		start, err := clock.Parse([]byte(first))
		if err == nil && start != 0 && !math.IsNaN(start) {
			t.Errorf("%q is %g s after itself", first, start)
		}
		if later, _ := clock.Parse([]byte(second)); math.IsInf(later, 0) {
			t.Errorf("%q is infinitely after %q", second, first)
		}
	})
}

func FuzzEscapes(f *testing.F) {
	f.Add("a\\2C,=1;\"\n\t\\\\")
	f.Add("'=1")
	f.Fuzz(func(t *testing.T, text string) {
		if escaped := EscapeFact(text); UnescapeFact(escaped) != text || strings.ContainsAny(escaped, "\r\n") ||
			strings.Contains(escaped, ",=") {
			t.Errorf("the fact %q is escaped as %q", text, escaped)
		}
		if text == Text([]byte(text)) && UnescapeLVM([]byte(EscapeLVM(text))) != text ||
			Undefuse(Defuse(text)) != text {
			t.Errorf("%q does not come back", text)
		}
	})
}

func TestAFileTeachesWhatItsCommasMean(t *testing.T) {
	for others, want := range map[string]float64{
		"0,5": 1.234, "0.5": 1234, "1,234,567": 1234, "0,5 0.5": 1.234,
		"7": math.NaN(),
	} {
		var numbers Numbers
		for text := range strings.FieldsSeq(others + " 1,234") {
			numbers.Learn([]byte(text))
		}
		if got, err := numbers.Parse([]byte("1,234")); math.IsNaN(want) != (err != nil) || err == nil && got != want {
			t.Errorf("beside %s, 1,234 is %g, %v; want %g", others, got, err, want)
		}
	}
}

func FuzzRowAgreesWithItsCells(f *testing.F) {
	for _, line := range []string{
		"1.5;-0;.25", "1;2", "1;2;3;", "1.;2;3", "1,234;-;3", "1;2;0.1234567890123456",
		"1;2;3;4",
	} {
		f.Add(line, false)
		f.Add(line, true)
	}
	f.Fuzz(func(t *testing.T, line string, comma bool) {
		numbers, values := Numbers{comma: comma}, make([]float64, 3)
		if !numbers.ParseRow([]byte(line), ';', values) {
			return
		}
		cells := strings.Split(line, ";")
		if len(cells) != len(values) {
			t.Fatalf("%q was read as %v", line, values)
		}
		for i, text := range cells {
			want, err := numbers.Parse([]byte(text))
			if err != nil || math.Float64bits(want) != math.Float64bits(values[i]) {
				t.Errorf("%q is %g in a row, and alone %g, %v", text, values[i], want, err)
			}
		}
	})
}
