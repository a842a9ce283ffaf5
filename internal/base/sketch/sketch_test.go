package sketch

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"crutchlab"
)

func scan(text string) []Entry {
	var entries []Entry
	for s := NewScanner(strings.NewReader(text), crutchlab.Profile{}); ; {
		entry, err := s.Next()
		if err != nil {
			return entries
		}
		entries = append(entries, entry)
	}
}

// table describes the last header and the rows, with "!" for each damaged one.
func table(text string) string {
	var header string
	var rows []string
	for _, e := range scan(text) {
		switch {
		case e.Kind == Header || e.Kind == Names && header == "":
			header = fmt.Sprint(crutchlab.Profile{}.Channels(e.Cells))
		case e.Kind == Row:
			rows = append(rows, fmt.Sprint(e.Values))
		case e.Kind == Damaged:
			rows = append(rows, "!")
		}
	}
	return header + " " + strings.Join(rows, " ")
}

// printed writes three samples in a style, where §T stands for the time, §F for a reading and §C for it with a comma.
func printed(style string) string {
	var text string
	for _, sample := range [][2]string{{"10", "1.5"}, {"20", "-2.5"}, {"30", "3.5"}} {
		text += strings.NewReplacer("§T", sample[0], "§F", sample[1], "§C", strings.Replace(sample[1], ".", ",", 1)).
			Replace(style) + "\r\n"
	}
	return text
}

func TestStylesOfTimeAndForce(t *testing.T) {
	const want = "[time [ms] force [N]] [10 1.5] [20 -2.5] [30 3.5]"
	for style, header := range map[string]string{
		"millis:§T,force:§F": "", "millis: §T force: §F": "", "millis = §T | force = §F": "",
		"millis=§T&force=§F": "", "millis:\t§T\tforce:\t§F": "", "millis §T force §F": "", "millis,§T,force,§F": "",
		"Time: §T ms, Force: §F N": "", "t=§Tms F=§FN": "", "time (ms): §T; force [N]: §C": "",
		"millis:§Tforce:§F": "", "§T ms, §F N": "", "millis: §T state: OK force: §F": "",
		">millis:§T\n>force:§F": "", ">force:§T:§F§N|g": "", "millis: §T\nforce: §F\n": "",
		`{"millis": §T, "force": §F}`: "", `{"id":"Tip 7","data":{"millis":"§T","force":§F}}`: "",
		"{'millis': §T, 'force': §F}": "", "{\n \"millis\": §T,\n \"force\": §F\n}": "",
		"\x1b[0;32mI (77) tip: millis=§T force=§F\x1b[0m": "", "10:00:00.010 -> millis:§T,force:§F": "",
		"§T §F": "millis force", "  §T   §C ": "time [ms]  force [N]", "§T | §F": "millis | force",
		"(§T, §F)": "millis,force", "[§T, §F]": "millis,force", "<§T,§F>": "<millis,force>",
		"/*§T,§F*/": "/*millis,force*/", "$§T §F;": "millis,force", "§T/§F": "millis,force",
		"§T,§F": "# millis,force", "[§T,§F]": "['millis', 'force']", "DATA,§T,§F": "millis,force",
		"Data: §T, §F": "millis,force", "§T,§F N": "millis,force",
		"10:00:00.010 -> §T,§F": "10:00:00.000 -> millis,force", "[10:00:00.010] §T;§C": "millis;force",
	} {
		text := header + "\n" + printed(style)
		if got := table(text); !strings.HasSuffix(got, want) {
			t.Errorf("%q gives %s", style, got)
		}
	}
}

func TestStylesOfVectors(t *testing.T) {
	const want = "[acc_x [g] acc_y [g] acc_z [g] gyr_x [deg/s] gyr_y [deg/s] gyr_z [deg/s]] [1.5 2 3 4 5 6] [-2.5 2"
	for _, style := range []string{
		"Acceleration X: §F, Y: 2, Z: 3 g\nRotation X: 4, Y: 5, Z: 6 deg/s\n",
		"Accel: X:§F, Y: 2, Z: 3 g | Gyro: X:4, Y: 5, Z: 6 dps",
		"accel (g): (§F, 2, 3)\ngyro (deg/s): (4, 5, 6)",
		"acc: §F,2,3 g gyro: 4,5,6 °/s",
		"§F g, 2 g, 3 g, 4 dps, 5 dps, 6 dps",
		"Accelerometer:\n X = §F g\n Y = 2 g\n Z = 3 g\nGyroscope:\n X = 4 dps\n Y = 5 dps\n Z = 6 dps",
	} {
		if got := table(printed(style)); !strings.HasPrefix(got, want) {
			t.Errorf("%q gives %s", style, got)
		}
	}
	const bare = "[acc_x [m/s2] acc_y [m/s2] acc_z [m/s2] left.force [N]] [1.5 2 3 4]"
	for _, style := range []string{
		`{"acc":{"x":§F,"y":2,"z":3},"left":{"force":4}}`, `{"acc":[§F,2,3],"left.force":4}`,
		"acc,§F,2,3\nleft force,4",
	} {
		if got := table(printed(style)); !strings.HasPrefix(got, bare) {
			t.Errorf("%q gives %s", style, got)
		}
	}
}

func TestMessagesDamageAndSlowSensors(t *testing.T) {
	const start, rows = "t:1,force:1\nt:2,force:2\nt:3,force:3\n", "[1 1] [2 2] [3 3] "
	for name, c := range map[string]struct{ text, want string }{
		"unit names it": {printed("Reading: §F lbs"), "[force [lbf]] [1.5] [-2.5] [3.5]"},
		"boot and count": {
			"load:0x3f,len:1\nload:0x4f,len:2\nStart in 3\nStart in 2\nStart in 1\n" + start,
			"[time [s] force [N]] " + rows,
		},
		"customary":        {printed("ts:§T weight:§F"), "[time [s] force [counts]] [10 1.5] [20 -2.5] [30 3.5]"},
		"number in a name": {"t,force,ch 1\n1,2,3", "[time [s] force [N] ch 1] [1 2 3]"},
		"column of text":   {"t,force,note\n1,2,lap 3", "[time [s] force [N] note] [1 2 +Inf]"},
		"message":          {start + "Battery: 87%\nt:4,force:4", "[time [s] force [N]] " + rows + "[4 4]"},
		"cut": {
			start + "t:4\nrce:5,t:6\n7\nt:8,force:8t:9,force:9",
			"[time [s] force [N]] " + rows + "! ! ! !",
		},
		"late mark": {start + "t:4,force:4,marker:1", "[time [s] force [N] marker] " + rows + "[4 4 1]"},
		"slow sensor": {
			start + "temp: 20\nt:4,force:4",
			"[time [s] force [N] temperature [degC]] " + rows + "[4 4 20]",
		},
		"joined halfway": {
			">ay:0\n>t:1\n>ax:1\n>ay:1\n>t:2\n>ax:2\n>ay:2\n>t:3\n>ax:3\n>ay:3",
			"[time [s] acc_x [m/s2] acc_y [m/s2]] [1 1 1] [2 2 2] [3 3 3]",
		},
		"among plain rows": {"t,force\n1,1\nTemp: 20\n2,2\nTemp: 20\n3,3\nTemp: 20", "[time [s] force [N]] " + rows},
	} {
		if got := table(c.text); got != strings.TrimSpace(c.want) {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestIsLog(t *testing.T) {
	for text, want := range map[string]bool{
		printed("t:§T,force:§F"): true, printed("(§T, §F)"): true, printed("10:00:00.010 -> §T,§F"): true,
		"Rate: 100 Hz\nGain: 2\ntime,force\n" + printed("§T,§F"): false, printed("10:00:00.010,§T,§F"): false,
		printed("2024-01-01 10:00:00,§T,§F"): false, printed(`"§T","§F"`): false, printed("§T §F"): false,
		printed("2024-01-01T10:00:00Z,§F"): false, printed("walk,§F"): false,
	} {
		if IsLog([]byte(text)) != want {
			t.Errorf("IsLog(%q) is not %v", text, want)
		}
	}
}

var seedStyles = []string{
	"t:§T,force:§F", ">a:§T:§F§N\n>b:1", `{"acc":{"x":§F,"y":[1,2,3]},"s":"x"}`, "Gyro:\nX = §C dps",
	"t,ax\n(§T, §F)", "Accel (g): §F, 2, 3 Reading: 1e3 lbs",
}

func checkSound(t *testing.T, text string) {
	width := 0
	for _, e := range scan(text) {
		if e.Kind == Header {
			width = len(e.Cells)
		}
		unsound := func(value float64) bool { return math.IsInf(value, -1) }
		if e.Kind == Row && (len(e.Values) != len(e.Cells) || slices.ContainsFunc(e.Values, unsound)) {
			t.Fatalf("%q gives the row %+v", text, e)
		}
		if e.Labelled && (len(e.Cells) != width || width > MaxColumns) {
			t.Fatalf("%q gives a row of %d cells under a header of %d", text, len(e.Cells), width)
		}
	}
}

func TestGarbledLinesGiveSoundRows(t *testing.T) {
	const noise = punctuation + "\n\n#-+.e0xg*/$\xff\x1b"
	random := rand.New(rand.NewPCG(1, 1))
	for i := range 600 {
		style := []byte(seedStyles[i%len(seedStyles)])
		garble := func(text []byte) {
			for range random.IntN(5) {
				text[random.IntN(len(text))] = noise[random.IntN(len(noise))]
			}
		}
		garble(style)
		text := []byte(strings.Repeat(printed(string(style)), 5))
		garble(text)
		checkSound(t, string(text))
	}
}

func FuzzReader(f *testing.F) {
	for _, style := range seedStyles {
		f.Add(printed(style))
	}
	f.Fuzz(func(t *testing.T, text string) {
		IsLog([]byte(text))
		checkSound(t, text)
	})
}
