package link

import (
	"context"
	"errors"
	"io"
	"net"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"
)

var dialInKind = Kind{
	Prefix: "listen", Form: "listen:[HOST:]PORT", Title: "Network: a tip that dials in (TCP)", Listens: true,
	check: checkLocal("listen"),
	dialer: func(target string, _ Options) Dialer {
		local, _ := LocalAddress(target)
		return &dialIn{local: local, calls: make(chan *call, 1)}
	},
}

// dialIn takes calls from the host that called first, one at a time, and hangs up on all others.
type dialIn struct {
	local     netip.AddrPort
	listener  net.Listener
	answering sync.WaitGroup
	calls     chan *call
	busy      atomic.Bool
}

// call frees the line when it is closed.
type call struct {
	net.Conn
	free func()
}

func (c *call) Close() error {
	defer c.free()
	return c.Conn.Close()
}

func (d *dialIn) Open(ctx context.Context) (io.ReadWriteCloser, error) {
	if d.listener == nil {
		config := net.ListenConfig{KeepAliveConfig: keepAlive}
		listener, err := config.Listen(ctx, "tcp", d.local.String())
		if err != nil {
			return nil, cannotListen(err)
		}
		d.listener = listener
		d.answering.Go(d.answer)
	}
	select {
	case c := <-d.calls:
		return c, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (d *dialIn) answer() {
	const retryEvery = 100 * time.Millisecond
	var first netip.Addr
	for {
		conn, err := d.listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil {
			time.Sleep(retryEvery)
			continue
		}
		from, _ := netip.ParseAddrPort(conn.RemoteAddr().String())
		if !first.IsValid() {
			first = from.Addr()
		}
		if from.Addr() != first || !d.take() {
			_ = conn.Close() // a stranger's goodbye does not matter
			continue
		}
		d.calls <- &call{conn, sync.OnceFunc(func() { d.busy.Store(false) })}
	}
}

// take claims the line. A tip that has just hung up may call again before its last bytes are read.
func (d *dialIn) take() bool {
	const tries, pause = 25, 10 * time.Millisecond
	for range tries {
		if d.busy.CompareAndSwap(false, true) {
			return true
		}
		time.Sleep(pause)
	}
	return false
}

func (d *dialIn) Close() {
	if d.listener == nil {
		return
	}
	_ = d.listener.Close() // nothing was being written
	d.answering.Wait()
	select {
	case c := <-d.calls:
		_ = c.Close()
	default:
	}
}
