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
	// backlog is how many reads may wait to be decoded. A pseudo-terminal throws away unread bytes
	// when its other end closes, so reading runs ahead; when this fills up, it waits.
	backlog = 4096
)

// happening is one event on a link, with its time on the host's clock.
type happening struct {
	atS    float64
	data   []byte        // bytes came
	opened chan<- []byte // the link opened, and this sends on it
	err    error         // it could not be opened
	// With none of them, it closed.
}

// pump keeps a device's link open until the context ends, and reports all that happens on it.
func pump(ctx context.Context, device Device, nowS func() float64, happenings chan<- happening) {
	defer close(happenings)
	for ctx.Err() == nil {
		if conn, err := link.Open(ctx, device.Address, device.Baud); err != nil {
			happenings <- happening{atS: nowS(), err: err}
		} else {
			carry(ctx, conn, nowS, happenings)
			happenings <- happening{atS: nowS()}
		}
		select {
		case <-ctx.Done():
		case <-time.After(redialEvery):
		}
	}
}

// carry reads a link until it fails. Writing has its own goroutine, because a device that does
// not listen must not stop us from hearing it.
func carry(ctx context.Context, conn io.ReadWriteCloser, nowS func() float64, happenings chan<- happening) {
	ctx, cancel := context.WithCancel(ctx)
	var closing sync.WaitGroup
	defer closing.Wait()
	defer cancel()
	closing.Go(func() {
		<-ctx.Done()
		_ = conn.Close() // a link that fails to close is no more use than one that closes
	})
	outbox := make(chan []byte, 64)
	go func() {
		for {
			select {
			case data := <-outbox:
				_, _ = conn.Write(data) // a device need not listen, and reading finds a dead link
			case <-ctx.Done():
				return
			}
		}
	}()
	happenings <- happening{atS: nowS(), opened: outbox}
	for buffer := make([]byte, 32<<10); ; {
		n, err := conn.Read(buffer)
		if n > 0 {
			happenings <- happening{atS: nowS(), data: slices.Clone(buffer[:n])}
		}
		if err != nil {
			return
		}
	}
}
