package acquisition

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"crutchlab"
)

// Store is where trials go. The library is one.
type Store interface {
	BeginTrial(crutchlab.Trial) (crutchlab.TrialWriter, error)
}

var (
	errNotConnected = errors.New("no device is connected; connect one first")
	errCapturing    = errors.New("a trial is being recorded; stop it first")
	errNotCapturing = errors.New("no trial is being recorded; start one first")
	errClosed       = errors.New("the recorder has been closed")
)

// Recorder is the state machine between devices and the library. It is safe for concurrent use.
// Only the methods that say so wait for a device or for the disk.
type Recorder struct {
	store       Store
	calibration func(tip string) (crutchlab.Calibration, error)
	epoch       time.Time
	running     sync.WaitGroup

	mu          sync.Mutex
	changed     chan struct{} // closed and replaced when something happens that is waited for
	closed      bool
	connections []*connection
	hangUp      context.CancelFunc
	released    <-chan struct{} // closed once the present devices have let go of their ports
	current     *capture        // the one running, or else the last
	unsaved     []*capture      // ended, and not yet all on disk
	captures    int             // ended and settled
	console     []ConsoleLine

	chooseProfile func(header []string) (crutchlab.Profile, bool)
}

// NewRecorder returns a recorder with no device. When a device names itself with the fact
// "device", calibration is asked for that tip's; it may be nil.
func NewRecorder(store Store, calibration func(tip string) (crutchlab.Calibration, error)) *Recorder {
	released := make(chan struct{})
	close(released)
	return &Recorder{
		store: store, calibration: calibration, epoch: time.Now(),
		changed: make(chan struct{}), hangUp: func() {}, released: released,
	}
}

// nowS is the host's clock, which setting the time of day does not move.
func (r *Recorder) nowS() float64 { return time.Since(r.epoch).Seconds() }

// Connect replaces the devices; with none it disconnects. It returns at once, and keeps trying a
// device that is not there: see [Recorder.WaitReady] and [Recorder.Status].
func (r *Recorder) Connect(devices ...Device) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.connect(devices)
}

func (r *Recorder) connect(devices []Device) error {
	if err := cmp.Or(r.idle(), validateDevices(devices)); err != nil {
		return err
	}
	r.hangUp()
	ctx, cancel := context.WithCancel(context.Background())
	before, released := r.released, make(chan struct{})
	connections := newConnections(r, devices)
	r.connections, r.hangUp, r.released, r.console = connections, cancel, released, nil
	r.running.Go(func() {
		defer close(released)
		<-before // the same port may be opened again
		var all sync.WaitGroup
		for _, conn := range connections {
			all.Go(func() { conn.run(ctx) })
		}
		all.Wait()
	})
	r.announce()
	return nil
}

// idle says why the devices cannot be changed now, or is nil.
func (r *Recorder) idle() error {
	if r.closed {
		return errClosed
	}
	if r.capturing() {
		return errCapturing
	}
	return nil
}

func (r *Recorder) capturing() bool { return r.current != nil && !r.current.ended }

// Reset initialises the devices again and starts the counts of samples afresh.
func (r *Recorder) Reset() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if err := r.idle(); err != nil {
		return err
	}
	if len(r.connections) == 0 {
		return errNotConnected
	}
	for _, conn := range r.connections {
		conn.reset()
	}
	return nil
}

// WaitReady waits until every device has sent a sample. It fails as soon as one cannot be opened,
// or has sent none in the 5 s allowed.
func (r *Recorder) WaitReady(ctx context.Context) error {
	var err error
	waitErr := r.await(ctx, func() bool {
		err = r.problem()
		return err != nil || r.ready()
	})
	return cmp.Or(waitErr, err)
}

func (r *Recorder) ready() bool {
	return !slices.ContainsFunc(r.connections, func(conn *connection) bool { return conn.received == 0 })
}

// problem returns why the first device that has failed to start did so.
func (r *Recorder) problem() error {
	if len(r.connections) == 0 {
		return errNotConnected
	}
	for _, conn := range r.connections {
		if conn.failure != nil {
			return conn.failure
		}
	}
	return nil
}

// await waits for a condition, which it tests with the lock held.
func (r *Recorder) await(ctx context.Context, holds func() bool) error {
	for {
		r.mu.Lock()
		done, changed := holds(), r.changed
		r.mu.Unlock()
		if done {
			return nil
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (r *Recorder) announce() {
	close(r.changed)
	r.changed = make(chan struct{})
}

// Close stops a capture, disconnects, and waits for the disk. After an error, what could not be
// saved is still to be had from [Recorder.Unsaved].
func (r *Recorder) Close() error {
	r.mu.Lock()
	if r.capturing() {
		r.current.stop()
	}
	r.hangUp()
	r.closed, r.connections = true, nil
	unsaved := slices.Clone(r.unsaved)
	r.announce()
	r.mu.Unlock()

	var err error
	for _, c := range unsaved {
		c.journal.Close()
		if !c.journal.Finished() {
			err = diskError(c.journal.Err())
		}
	}
	r.running.Wait()
	return err
}

func diskError(cause error) error {
	return fmt.Errorf("the trial could not be saved in the library: %w", cause)
}
