package calibrate

import (
	"context"
	"errors"
	"slices"
	"time"

	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/acquisition"
	"crutchlab/internal/base/sim"
	"crutchlab/processing/calibration"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/session"
)

const (
	frameInterval = 50 * time.Millisecond
	framesToLook  = 5 // the guide looks through its samples on every fifth frame
)

// run feeds a guide from a recorder until the procedure is done.
type run struct {
	screen   *Screen
	plan     plan
	done     func(gathered)
	recorder *acquisition.Recorder
	cursor   acquisition.Cursor
	guide    *calibration.Guide // nil until the simulator has sent its header
	view     *guideView
	frames   int
	resumed  bool // the operator came back to add to a whole procedure, and says when that is enough
	stop     func()
}

// newRun prepares a guide. Practice has a recorder of its own, so a real tip stays connected.
func newRun(c *Screen, p plan, done func(gathered)) (*run, error) {
	r := &run{screen: c, plan: p, done: done, recorder: c.session.Recorder}
	if p.origin == fromSimulator {
		r.recorder = acquisition.NewRecorder(c.session.Library, nil)
		return r, r.recorder.Connect(acquisition.Device{Address: "sim:" + p.procedure.Rehearsal})
	}
	tips := connectedTips(r.recorder.Status(), false)
	at := slices.Index(labels(tips), p.tip.label)
	if at < 0 {
		return nil, errors.New("the tip is no longer connected; connect it under Record and start again")
	}
	r.recorder.Pull(&r.cursor) // what came before is no part of the procedure
	return r, r.follow(tips[at])
}

func (r *run) follow(t tip) (err error) {
	r.plan.tip = t
	r.guide, err = calibration.NewGuide(r.plan.procedure, t.source, r.plan.options)
	return err
}

func (r *run) start() {
	s := r.screen.session
	r.view = newGuideView(r)
	r.screen.show(r.view.content)
	r.screen.asking = r.view
	stopFrames := s.Every(frameInterval, r.frame)
	ctx, cancel := context.WithCancel(s.Context())
	if r.plan.origin == fromSimulator {
		context.AfterFunc(ctx, func() { _ = r.recorder.Close() }) // it never captures, so nothing can be lost
	}
	r.stop = func() {
		stopFrames()
		cancel()
	}
}

func (r *run) frame() {
	status := r.recorder.Status()
	if tips := connectedTips(status, true); r.guide == nil && (len(tips) == 0 || r.follow(tips[0]) != nil) {
		return
	}
	t := r.plan.tip
	for _, batch := range r.recorder.Pull(&r.cursor) {
		if batch.Device != t.device {
			continue
		}
		if t.device >= len(status.Devices) || !slices.Equal(batch.Raw.Channels, t.source.Channels) ||
			status.Devices[t.device].Facts[crutchlab.FactDevice] != t.source.Facts[crutchlab.FactDevice] {
			r.stop()
			refusal := errors.New("another device took the tip's place; connect the tip again and repeat the procedure")
			r.screen.showRefusal(r.plan, r.gathered(), verdict{refusal: refusal})
			return
		}
		row := make([]float64, len(batch.Raw.Columns))
		for i, timeS := range batch.TimeS {
			for c, column := range batch.Raw.Columns {
				row[c] = column[i]
			}
			r.guide.Add(timeS, row)
		}
	}
	r.frames++
	if r.frames%framesToLook == 1 {
		progress := r.guide.Progress()
		streaming := t.device < len(status.Devices) && status.Devices[t.device].Link == acquisition.Streaming
		r.view.showProgress(progress, streaming)
		if progress.Done && !r.resumed {
			r.finish()
			return
		}
	}
	if r.screen.shown && !r.screen.session.Minimised() {
		r.view.showReadings()
	}
}

func (r *run) cancel() {
	r.stop()
	r.plan.leave()
}

func (r *run) gathered() gathered {
	return gathered{recordings: []crutchlab.Recording{r.guide.Recording()}, profile: r.plan.tip.source.Profile}
}

// resume goes on with the steps that are done. After the last known load or angle it asks for one more.
func (r *run) resume(p plan) {
	r.done = func(g gathered) { r.screen.fit(p, g) }
	if r.guide.Progress().Done {
		r.resumed = len(p.procedure.Values) == 0 || !r.guide.Extend(slices.Max(p.procedure.Values))
	}
	r.recorder.Pull(&r.cursor) // what the tip did meanwhile is no part of the procedure
	r.start()
}

// finish hands over the samples, once the other instrument's recording is there too.
func (r *run) finish() {
	if r.guide == nil {
		return
	}
	r.stop()
	c, g := r.screen, r.gathered()
	switch {
	case !r.plan.procedure.Reference:
		if r.plan.origin == fromTip {
			g.resume = r.resume
		}
		r.done(g)
	case r.plan.origin == fromSimulator:
		session.Run(c.session, "Fetching the reference", func(context.Context, session.Progress) (gathered, error) {
			reference, _ := sim.Reference(r.plan.procedure.Rehearsal)
			g.references = append(g.references, reference)
			return g, nil
		}, r.done)
	default:
		c.show(look.Page(r.plan.title(), look.Empty(theme.FolderOpenIcon(), "The tip's part is recorded",
			"Stop the other instrument, save its recording and choose that file. "+
				"The two clocks are lined up for you.",
			look.NewButton("Discard", nil, r.plan.leave),
			look.Primary("Choose the reference…", nil, func() { c.pickReference(g, r.done) }))))
	}
}
