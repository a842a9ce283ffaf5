package acquisition

import (
	"context"
	"io"
	"slices"
	"sync"
	"time"

	"crutchlab/acquisition/internal/link"
)

const (
	redialEvery = 250 * time.Millisecond
	// queuedReads is how many reads may wait to be decoded. A pseudo-terminal throws away unread bytes
	// when its other end closes, so reading runs ahead; when this fills up, it waits.
	queuedReads = 4096
	readBytes   = 32 << 10
	queuedSends = 64
)

// linkEvent is one event on a link, with its time on the host's clock.
type linkEvent struct {
	atS    float64
	data   []byte        // bytes came
	opened chan<- []byte // the link opened, and this sends on it
	err    error         // it could not be opened
	// With none of them, it closed.
}

// pump keeps a device's link open until the context ends, and reports all that happens on it.
func pump(ctx context.Context, dialer link.Dialer, nowS func() float64, events chan<- linkEvent) {
	defer close(events)
	defer dialer.Close()
	for ctx.Err() == nil {
		if stream, err := dialer.Open(ctx); err != nil {
			events <- linkEvent{atS: nowS(), err: err}
		} else {
			carry(ctx, stream, nowS, events)
			events <- linkEvent{atS: nowS()}
		}
		select {
		case <-ctx.Done():
		case <-time.After(redialEvery):
		}
	}
}

// carry reads a link until it fails. Writing has its own goroutine, because a device that does
// not listen must not stop us from hearing it.
func carry(ctx context.Context, stream io.ReadWriteCloser, nowS func() float64, events chan<- linkEvent) {
	ctx, cancel := context.WithCancel(ctx)
	var closing sync.WaitGroup
	defer closing.Wait()
	defer cancel()
	closing.Go(func() {
		<-ctx.Done()
		_ = stream.Close() // a link that fails to close is no more use than one that closes
	})
	outbox := make(chan []byte, queuedSends)
	go func() {
		for {
			select {
			case data := <-outbox:
				_, _ = stream.Write(data) // a device need not listen, and reading finds a dead link
			case <-ctx.Done():
				return
			}
		}
	}()
	events <- linkEvent{atS: nowS(), opened: outbox}
	buffer := make([]byte, readBytes)
	for {
		n, err := stream.Read(buffer)
		if n > 0 {
			events <- linkEvent{atS: nowS(), data: slices.Clone(buffer[:n])}
		}
		if err != nil {
			return
		}
	}
}
