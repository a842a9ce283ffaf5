package link

import (
	"context"
	"fmt"
	"io"
	"net"
	"strings"
	"time"
)

// Listener is the device's end of a link that hosts can connect to.
type Listener interface {
	// Address is what a host opens.
	Address() string
	// Accept waits for a host. Reading the link fails once that host has left.
	Accept(ctx context.Context) (io.ReadWriteCloser, error)
	// Shared reports whether several hosts can be connected at once.
	Shared() bool
	Close() error
}

// Listen opens "pty", a pseudo-terminal, or "tcp:127.0.0.1:PORT", where port 0 is any free one.
// No other computer can reach either.
func Listen(where string) (Listener, error) {
	if where == "pty" {
		return listenPTY()
	}
	target, isTCP := strings.CutPrefix(where, tcpKind.Prefix+":")
	host, port, ok := hostPort(target)
	if !isTCP || !ok {
		return nil, fmt.Errorf("cannot listen on %q; use pty or tcp:127.0.0.1:PORT", where)
	}
	if host == "localhost" {
		host = "127.0.0.1"
	}
	ip := net.ParseIP(host)
	if !ip.IsLoopback() {
		return nil, fmt.Errorf("cannot listen on %q, which other computers could reach; use tcp:127.0.0.1:%d", where,
			port)
	}
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: ip, Port: int(port)})
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %s (%w); choose another port, or 0 for any free one", where, err)
	}
	return tcpListener{listener}, nil
}

type tcpListener struct{ *net.TCPListener }

func (l tcpListener) Address() string { return tcpKind.Prefix + ":" + l.Addr().String() }

func (l tcpListener) Shared() bool { return true }

func (l tcpListener) Accept(ctx context.Context) (io.ReadWriteCloser, error) {
	defer context.AfterFunc(ctx, func() { _ = l.SetDeadline(time.Now()) })()
	return l.TCPListener.Accept()
}
