package display

import "runtime"

// Waker keeps the screen from going dark. It belongs to the UI thread.
type Waker struct {
	set   func(awake bool)
	awake bool
	done  chan struct{} // closed when the last wish has been carried out
}

// NewWaker returns a waker that works through the driver's function.
func NewWaker(set func(awake bool)) *Waker {
	w := &Waker{set: set, done: make(chan struct{})}
	close(w.done)
	return w
}

// Set keeps the screen awake, or lets it sleep. It never waits, and is cheap when nothing changes.
func (w *Waker) Set(awake bool) {
	if awake == w.awake {
		return
	}
	w.awake = awake
	if runtime.GOOS != "linux" {
		w.set(awake) // Windows ties the wish to the thread that makes it
		return
	}
	// The driver waits for D-Bus, just when the first mark is due.
	before, done := w.done, make(chan struct{})
	w.done = done
	go func() {
		defer close(done)
		<-before
		w.set(awake)
	}()
}
