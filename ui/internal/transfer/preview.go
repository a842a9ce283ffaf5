package transfer

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"crutchlab"
	"crutchlab/processing"
	"crutchlab/storage"
	"crutchlab/ui/internal/figure"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

// preview is what the file becomes under the present answers.
type preview struct {
	recording crutchlab.Recording
	detected  crutchlab.Mounting // empty when it was not sought, or not found
	result    []figure.Panel     // load and lean
	cycles    int
	warnings  []crutchlab.Warning // the file's own, and then those that other answers may mend
}

// mendable are the codes of the warnings that a wrong unit or a missing calibration gives.
var mendable = []string{"uncalibrated_force", "implausible_gravity", "implausible_rate"}

// check reads the file again as the answers stand, and shows the outcome.
func (e *editor) check() {
	if e.loading || e.file.Channels == nil {
		return
	}
	e.stop()
	e.accept.Disable()
	profile, err := e.profile()
	if err != nil {
		e.say(look.Warning, look.Sentence(err))
		return
	}
	path, detect := e.path, e.detect
	e.stop = session.Go(e.session, func(ctx context.Context) (preview, error) {
		return makePreview(ctx, path, profile, detect)
	}, func(p preview, err error) {
		e.preview = p
		e.draw()
		if err != nil {
			e.refuse(err)
			return
		}
		if detect {
			e.mounting.Display(cmp.Or(string(p.detected), unturned))
		}
		e.accept.Enable()
		level, text := p.verdict(e.guessed)
		e.say(level, text)
	})
}

func makePreview(ctx context.Context, path string, profile crutchlab.Profile, detect bool) (p preview, err error) {
	if detect {
		profile.Mounting = ""
	}
	if p.recording, err = storage.ReadRecording(ctx, path, profile); err != nil {
		return p, err
	}
	sites := slices.DeleteFunc(p.recording.Sites(), func(site string) bool { return !crutchlab.IsCrutch(site) })
	// A file that was exported with its mounting needs no other.
	if stream := &p.recording.Streams[0]; detect && len(sites) > 0 && len(p.recording.Streams) == 1 && stream.Profile.Mounting == "" {
		p.detected, _ = processing.DetectMounting(ctx, p.recording, sites[0]) // too few steps leave the choice to the user
		stream.Profile.Mounting = p.detected
	}
	if a, err := processing.Analyze(ctx, p.recording, processing.Options{}); err == nil { // a table of other things still imports
		p.result, p.cycles = figure.Signals(p.recording, a).Panels, len(a.Cycles)
		p.warnings = slices.DeleteFunc(slices.Clone(a.Warnings), func(w crutchlab.Warning) bool { return !slices.Contains(mendable, w.Code) })
	}
	p.warnings = slices.Concat(p.recording.Warnings, p.warnings)
	return p, ctx.Err()
}

func (p preview) verdict(guessed bool) (look.Level, string) {
	level := look.Success
	lines := []string{fmt.Sprintf("%s over %s s, with %s.", look.Count(p.recording.Samples(), "sample"),
		look.Format(p.recording.DurationS(), 1), look.Count(p.cycles, "cycle"))}
	if len(p.recording.Sites()) == 0 {
		level, lines = look.Warning, append(lines, "No column is a sensor yet: say which are the force, acceleration and rotation.")
	} else if guessed {
		level, lines = look.Info, append(lines, "Check the proposed channels, marked *, against the plots.")
	}
	if p.detected != "" && p.detected != unturned {
		lines = append(lines, "The sensor's axes were found from the walk.")
	}
	if len(p.warnings) > 0 {
		level, lines = look.Warning, append(lines, p.warnings[0].Message)
	}
	return level, strings.Join(lines, " ")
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
	for _, s := range e.preview.recording.Streams {
		if column := s.Column(e.columns.channels[at].Name); column != nil {
			raw.X, raw.Y = s.TimeS, column
		}
	}
	results := e.preview.result
	if raw.X == nil {
		fig.X.Label, results, raw.X = "Row", nil, make([]float64, len(raw.Y))
		for row := range raw.X {
			raw.X[row] = float64(row + 1)
		}
	}
	fig.Panels = []figure.Panel{{Y: figure.Axis{Label: e.file.Header[at] + ", as in the file"}, Traces: []figure.Trace{raw}}}
	if len(results) > 0 { // lean if it is known, as it shows a wrong unit or mounting best
		fig.Panels = append(fig.Panels, results[len(results)-1])
	}
	e.plot.SetFigure(fig)
}
