package transfer

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"crutchlab"
	"crutchlab/internal/app"
	"crutchlab/internal/base/warning"
	"crutchlab/internal/base/words"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// preview is what the source becomes under the present answers.
type preview struct {
	app.Preview
	result        []figure.Panel // load and lean
	seeksMounting bool
}

// mendable are the warnings that a wrong unit or a missing calibration gives.
var mendable = []warning.Kind{
	warning.UncalibratedForce, warning.LightLoad, warning.ImplausibleGravity, warning.ImplausibleRate,
}

// tellingCycles are enough to show a mounting.
const tellingCycles = 6

// check follows a changed answer.
func (e *editor) check() {
	if e.loading || e.file.Channels == nil {
		return
	}
	e.accept.Disable()
	e.analyze()
}

// analyze reads the source again as the answers stand, and shows the outcome.
func (e *editor) analyze() {
	e.stop()
	e.busy = false
	profile, err := e.profile()
	if err != nil {
		e.say(look.Warning, look.Sentence(err))
		return
	}
	source, find := e.source, e.mounting.find
	if find {
		profile.Mounting = e.mounting.start()
	}
	if e.device != nil {
		profile.Calibration = e.device.Calibration.Over(profile.Calibration)
	}
	e.busy = true
	e.stop = session.Go(e.session, func(ctx context.Context) (p preview, err error) {
		p.Preview, err = app.PreviewOf(ctx, source, profile, find)
		p.seeksMounting = find
		if p.Analysis != nil {
			p.result = figure.Signals(p.Recording, p.Analysis).Panels
		}
		return p, err
	}, func(p preview, err error) {
		e.busy, e.preview = false, p
		e.draw()
		if err != nil {
			e.refuse(err)
			return
		}
		// A device keeps what its last steps showed, unless a longer walk does not bear it out.
		walked := p.Analysis != nil && len(p.Analysis.Cycles) >= tellingCycles
		if find && (p.Found != "" || e.device == nil || walked) {
			e.mounting.display(cmp.Or(p.Found, profile.Mounting))
		}
		if p.Found == app.UpsideDown && !e.mounting.signsGiven {
			e.askOfSign()
			return
		}
		e.accept.Enable()
		e.say(p.verdict(e.guessed, source.StartOnly))
	})
}

// askOfSign asks which of two sensors this is. They differ only in the sign of the roll.
func (e *editor) askOfSign() {
	answer := func(label string, signs crutchlab.Mounting) fyne.CanvasObject {
		return look.NewButton(label, nil, func() {
			e.mounting.choose(signs)
			e.check()
		})
	}
	e.accept.Disable()
	e.say(look.Warning, "The acceleration may have the opposite sign, as an iPhone's has, or the sensor may be "+
		"upside down and face backwards. That decides to which side the crutch leans.",
		answer("Opposite sign", app.AccReversed), answer("Upside down", app.Unturned))
}

func (p preview) verdict(guessed, startOnly bool) (look.Level, string) {
	cycles, warnings := 0, p.Recording.Warnings
	if p.Analysis != nil {
		cycles = len(p.Analysis.Cycles)
		warnings = slices.Concat(warnings, slices.DeleteFunc(slices.Clone(p.Analysis.Warnings), isBeyondAnswers))
	}
	level, lines := look.Success, []string{fmt.Sprintf("%s over %s s, with %s.",
		words.Count(p.Recording.Samples(), "sample"), look.Format(p.Recording.DurationS(), 1),
		words.Count(cycles, "cycle"))}
	if startOnly {
		lines[0] = "Its start has " + lines[0]
	}
	if len(p.Recording.Sites()) == 0 {
		level = look.Warning
		lines = append(lines, "No column is a sensor yet: say which are the force, acceleration and angular rate.")
	} else if guessed {
		level, lines = look.Info, append(lines, "Check the proposed channels, marked *, against the plots.")
	}
	if orNone(p.Found) != "" {
		lines = append(lines, "The sensor's axes were found from the walk.")
	} else if p.seeksMounting && hasRawIMU(p.Recording) {
		lines = append(lines, "The walk shows the mounting only once the IMU is calibrated: come back then.")
	}
	const mostWarnings = 2
	warnings = warning.Ranked(warnings)
	for _, w := range warnings[:min(len(warnings), mostWarnings)] {
		lines = append(lines, w.Message)
		if w.Severity != crutchlab.Note {
			level = look.Warning
		} else if level == look.Success {
			level = look.Info
		}
	}
	return level, strings.Join(lines, " ")
}

func hasRawIMU(rec crutchlab.Recording) bool {
	return slices.ContainsFunc(rec.Streams, func(s crutchlab.Stream) bool {
		converted := crutchlab.NewConverter(s.Channels, s.Profile, s.Calibration).Channels()
		return slices.ContainsFunc(converted, func(c crutchlab.Channel) bool {
			return c.Quantity() == "acc_x" && !c.Physical()
		})
	})
}

func isBeyondAnswers(w crutchlab.Warning) bool {
	return !slices.ContainsFunc(mendable, func(k warning.Kind) bool { return k.Code == w.Code })
}

// draw plots the chosen column as it is in the file, above what the analysis makes of the whole.
func (e *editor) draw() {
	at := e.columns.chosen
	if at >= len(e.file.Columns) {
		e.plot.SetFigure(figure.Figure{})
		return
	}
	fig := figure.Figure{X: figure.Axis{Label: "Time (s)"}}
	raw := figure.Trace{Y: e.file.Columns[at]}
	for _, s := range e.preview.Recording.Streams {
		if column := s.Column(e.columns.channels[at].Name); column != nil {
			raw.X, raw.Y = withValues(s.TimeS, column)
		}
	}
	results := e.preview.result
	if raw.X == nil {
		fig.X.Label, results, raw.X = "Row", nil, make([]float64, len(raw.Y))
		for row := range raw.X {
			raw.X[row] = float64(row + 1)
		}
	}
	label := e.file.Header[at] + ", as it came"
	fig.Panels = []figure.Panel{{Y: figure.Axis{Label: label}, Traces: []figure.Trace{raw}}}
	if len(results) > 0 { // lean if it is known, as it shows a wrong unit or mounting best
		fig.Panels = append(fig.Panels, results[len(results)-1])
	}
	e.plot.SetFigure(fig)
}

// withValues drops the rows of other sensors, which would leave a line of nothing but gaps.
func withValues(times, column []float64) (x, y []float64) {
	if !slices.ContainsFunc(column, math.IsNaN) {
		return times, column
	}
	for row, value := range column {
		if !math.IsNaN(value) {
			x, y = append(x, times[row]), append(y, value)
		}
	}
	return x, y
}
