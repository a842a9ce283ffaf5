package acquisition

import (
	"context"
	"errors"
	"fmt"
	"time"

	"crutchlab"
	"crutchlab/acquisition/internal/decode"
	"crutchlab/acquisition/internal/link"
)

const (
	tickEvery    = 40 * time.Millisecond
	firstSampleS = 5 // opening a port reboots many boards
	// lastMomentS lets the decoder pass on a row that came just within firstSampleS.
	lastMomentS = 0.5
)

// worker is the part of a connection that only its own goroutine touches.
type worker struct {
	*connection
	decoder decode.Decoder
	units   decode.Units
	out     decode.Output
	linked  bool
	named   tip // the last that the device or a chosen profile named
}

// run decodes what the link brings until the context ends and the link is closed.
func (conn *connection) run(ctx context.Context) {
	r := conn.recorder
	r.mu.Lock()
	device, choose := conn.device, r.chooseProfile
	r.mu.Unlock()
	w := worker{connection: conn, decoder: conn.kind.NewDecoder(device.Profile, device.RateHz)}
	if lines, ok := w.decoder.(*decode.Lines); ok && !device.hasProfile() {
		lines.ChooseProfile(choose)
	}
	standIn := r.lookUp(device.Profile.Tip)
	w.publish(ctx, r.nowS(), func() { conn.setStandIn(standIn) })

	events := make(chan linkEvent, queuedReads)
	go pump(ctx, link.NewDialer(device.Address, link.Options{
		Baud: device.Baud, Binary: device.Profile.Binary != "",
		MayChange: func() bool {
			r.mu.Lock()
			defer r.mu.Unlock()
			return conn.mayChangeTip()
		},
	}), r.nowS, events)
	ticker := time.NewTicker(tickEvery)
	defer ticker.Stop()
	for {
		select {
		case event, more := <-events:
			if !more {
				return
			}
			w.handle(ctx, event)
		case <-ticker.C:
			// Timeouts are judged only with nothing left to read, or a busy computer would cause them.
			if nowS := r.nowS(); len(events) == 0 {
				w.tick(ctx, nowS)
			}
		}
	}
}

func (w *worker) handle(ctx context.Context, event linkEvent) {
	change := func() {}
	switch {
	case event.data != nil:
		w.decoder.Decode(&w.out, event.data, event.atS)
	case event.opened != nil:
		w.decoder.Opened(&w.out, event.atS)
		change = func() { w.opened(event) }
	case event.err != nil:
		change = func() { w.notOpened(event) }
	default:
		w.decoder.Closed(&w.out)
		change = w.closed
	}
	w.linked = event.data != nil || event.opened != nil
	w.publish(ctx, event.atS, change)
}

func (w *worker) opened(event linkEvent) {
	w.open, w.outbox, w.resetWanted, w.refused = true, event.opened, false, ""
	if w.startedS == 0 {
		w.startedS, w.failure = event.atS, nil
	}
	w.doubtIdentity()
}

func (w *worker) notOpened(event linkEvent) {
	if other, ok := errors.AsType[*link.OtherTipError](event.err); ok && w.refused != other.Identity {
		w.refused = other.Identity
		w.warnOfStranger()
	}
	if w.startedS == 0 || event.atS-w.startedS > firstSampleS { // a board that reboots may take its port with it
		w.fail(fmt.Errorf("cannot connect to %s: %w", w.device.Address, event.err))
	}
}

func (w *worker) closed() {
	w.flushAll()
	w.open, w.outbox, w.dropped = false, nil, true
}

func (w *worker) tick(ctx context.Context, nowS float64) {
	if w.linked {
		w.decoder.Tick(&w.out, nowS)
	}
	w.publish(ctx, nowS, func() {
		if w.resetWanted {
			w.resetWanted = false
			w.decoder.Reset(&w.out, nowS)
		}
		late := w.startedS > 0 && w.heardS == 0 && nowS-w.startedS > firstSampleS+lastMomentS
		if late && (w.open || w.failure == nil) {
			w.fail(fmt.Errorf("%s sent no sample within %d s: %s", w.device.Address, firstSampleS, w.decoder.Advice()))
		}
	})
}

// publish applies what the decoder found, and then a change to the link, under the lock.
func (w *worker) publish(ctx context.Context, nowS float64, change func()) {
	defer w.out.Clear()
	w.units.Apply(&w.out, nowS, !w.linked)
	tips := w.lookUpTips() // reads the library, so not under the lock
	r := w.recorder
	r.mu.Lock()
	defer r.mu.Unlock()
	if ctx.Err() != nil { // these are no longer the recorder's devices
		return
	}
	w.apply(&w.out, tips, nowS)
	change()
	if lines, ok := w.decoder.(*decode.Lines); ok && w.profileChanged {
		lines.SetProfile(w.device.Profile)
	}
	w.profileChanged = false
	r.log(w.index, w.out.Console, w.out.Labelled)
	w.send(w.out.Send)
	if r.capturing() {
		r.current.check(nowS)
	}
}

// lookUpTips reads the calibrations of the tips that the output names.
func (w *worker) lookUpTips() (tips map[string]tip) {
	for _, event := range w.out.Events {
		var name string
		switch {
		case namesTip(event):
			name = event.Text
		case event.Kind == decode.Chosen:
			name = event.Profile.Tip
		default:
			continue
		}
		if name != w.named.name {
			w.named = w.recorder.lookUp(name)
		}
		if tips == nil {
			tips = map[string]tip{}
		}
		tips[name] = w.named
	}
	return tips
}

func namesTip(event decode.Event) bool {
	return event.Kind == decode.Fact && event.Key == crutchlab.FactDevice && event.Text != ""
}
