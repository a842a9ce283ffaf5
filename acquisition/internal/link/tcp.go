package link

import (
	"context"
	"errors"
	"io"
	"net"
	"strconv"
	"time"
)

var tcpKind = Kind{
	Prefix: "tcp", Form: "tcp:HOST:PORT", Title: "Network: a tip that listens (TCP)", Reusable: true,
	check: func(target string) error {
		if host, port, ok := hostPort(target); !ok || host == "" || port == 0 {
			return errors.New("needs a host and a port; write it like tcp:127.0.0.1:5555")
		}
		return nil
	},
	dialer: func(target string, _ Options) Dialer {
		return openFunc(func(ctx context.Context) (io.ReadWriteCloser, error) { return openTCP(ctx, target) })
	},
}

const dialFor = 4 * time.Second

// keepAlive finds a device that lost its power, and so said no goodbye, in seconds rather than hours.
var keepAlive = net.KeepAliveConfig{Enable: true, Idle: 2 * time.Second, Interval: time.Second, Count: 4}

func hostPort(target string) (host string, port uint16, ok bool) {
	host, text, _ := net.SplitHostPort(target)
	number, err := strconv.ParseUint(text, 10, 16)
	return host, uint16(number), err == nil
}

func openTCP(ctx context.Context, target string) (io.ReadWriteCloser, error) {
	dialer := net.Dialer{Timeout: dialFor, KeepAliveConfig: keepAlive}
	conn, err := dialer.DialContext(ctx, "tcp", target)
	if err == nil {
		return conn, nil
	}
	if _, unknown := errors.AsType[*net.DNSError](err); unknown {
		return nil, errors.New("that host's name is not known; check the spelling and the network")
	}
	return nil, errors.New("nothing answers there; check that the device is on, and its address and port")
}
