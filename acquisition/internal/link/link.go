// Package link opens the byte streams that devices are reached by, and the ones that the
// simulator is served on. Errors are phrases for a person, with the remedy.
package link

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strconv"
	"strings"
	"time"

	"crutchlab/internal/base/sim"
)

// The kinds of address, which stand before the colon.
const (
	Sim       = "sim"
	Serial    = "serial"
	TCP       = "tcp"
	Bluetooth = "ble"
	Xsens     = "xsens"
)

// Split checks an address and returns its kind and what follows the colon.
func Split(address string) (kind, target string, err error) {
	kind, target, _ = strings.Cut(address, ":")
	switch kind {
	case Sim:
		if !slices.Contains(sim.Names(), target) {
			err = fmt.Errorf("the simulator has no scenario %q; use sim, or sim: and one of %s",
				target, strings.Join(sim.Names()[1:], ", "))
		}
	case Serial, Xsens:
		if target == "" {
			err = fmt.Errorf("%q names no port; write it like %s:COM4 or %[2]s:/dev/ttyUSB0", address, kind)
		}
	case Bluetooth:
		if target == "" {
			err = fmt.Errorf("%q names no device; write it like ble:CrutchTip", address)
		}
	case TCP:
		if host, port, ok := hostPort(target); !ok || host == "" || port == 0 {
			err = fmt.Errorf("%q needs a host and a port; write it like tcp:127.0.0.1:5555", address)
		}
	default:
		err = fmt.Errorf("%q is not a device; use sim, serial:PORT, tcp:HOST:PORT, ble:NAME or xsens:PORT", address)
	}
	return kind, target, err
}

func hostPort(target string) (host string, port uint64, ok bool) {
	host, number, _ := net.SplitHostPort(target)
	port, err := strconv.ParseUint(number, 10, 16)
	return host, port, err == nil
}

// Open connects to an address. Reading the link blocks until there are bytes, and any error
// means that it is gone. Close may be called from another goroutine, and more than once.
func Open(ctx context.Context, address string, baud int) (io.ReadWriteCloser, error) {
	kind, target, err := Split(address)
	if err != nil {
		return nil, err
	}
	switch kind {
	case Sim:
		return sim.Open(target)
	case TCP:
		return openTCP(ctx, target)
	case Bluetooth:
		return openBluetooth(ctx, target)
	}
	return openSerial(target, baud)
}

func openTCP(ctx context.Context, target string) (io.ReadWriteCloser, error) {
	// A device that loses power says no goodbye. Probes find that out in seconds, not hours.
	dialer := net.Dialer{
		Timeout:         4 * time.Second,
		KeepAliveConfig: net.KeepAliveConfig{Enable: true, Idle: 2 * time.Second, Interval: time.Second, Count: 4},
	}
	conn, err := dialer.DialContext(ctx, "tcp", target)
	if err == nil {
		return conn, nil
	}
	if _, unknown := errors.AsType[*net.DNSError](err); unknown {
		return nil, errors.New("that host's name is not known; check the spelling and the network")
	}
	return nil, errors.New("nothing answers there; check that the device is on, and its address and port")
}

// Found is a port or a device that can be connected to.
type Found struct{ Address, Name string }
