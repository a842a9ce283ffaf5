package link

import (
	"bytes"
	"context"
	"io"
	"io/fs"
	"net"
	"net/netip"
	"sync/atomic"
	"time"
)

var udpKind = Kind{
	Prefix: "udp", Form: "udp:[HOST:]PORT", Title: "Network: a tip that sends UDP", Listens: true,
	check: checkLocal("udp"),
	dialer: func(target string, options Options) Dialer {
		local, _ := LocalAddress(target)
		return &udpDialer{local: local, options: options}
	},
}

const (
	// goneAfter is the silence after which a sender may have rebooted and taken another port.
	goneAfter     = 2 * time.Second
	datagramBytes = 64 << 10
	socketBytes   = 1 << 20 // of the system's buffer, so that a busy computer drops nothing
)

// udpDialer keeps its socket, and its first sender, from one link to the next.
type udpDialer struct {
	local     netip.AddrPort
	options   Options
	socket    *net.UDPConn
	buffer    []byte
	pending   []byte // received, and not yet read
	sender    netip.AddrPort
	heard     time.Time
	endsLines bool // the sender ends its own lines, so a datagram may stop in mid-line
}

func (d *udpDialer) Open(ctx context.Context) (io.ReadWriteCloser, error) {
	if d.socket == nil {
		socket, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(d.local))
		if err != nil {
			return nil, cannotListen(err)
		}
		_ = socket.SetReadBuffer(socketBytes) // the system's own size will do
		d.socket, d.buffer = socket, make([]byte, datagramBytes+1)
	}
	if err := d.socket.SetReadDeadline(time.Time{}); err != nil {
		return nil, cannotListen(err)
	}
	defer context.AfterFunc(ctx, d.interrupt)()
	for !d.sender.IsValid() {
		if _, err := d.receive(); err != nil {
			return nil, cannotListen(err)
		}
	}
	return &udpLink{dialer: d, sender: d.sender}, nil
}

func (d *udpDialer) interrupt() { _ = d.socket.SetReadDeadline(time.Now()) } // a closed socket reads nothing

func (d *udpDialer) Close() {
	if d.socket != nil {
		_ = d.socket.Close() // nothing was being written
	}
}

// receive waits for one datagram, and keeps it if it is the tip's.
func (d *udpDialer) receive() (moved bool, err error) {
	n, from, err := d.socket.ReadFromUDPAddrPort(d.buffer[:datagramBytes])
	if err != nil {
		return false, err
	}
	if d.sender.IsValid() && from != d.sender {
		if from.Addr() != d.sender.Addr() || time.Since(d.heard) < goneAfter || !d.options.MayChange() {
			return false, nil
		}
		moved = true
	}
	d.sender, d.heard, d.pending = from, time.Now(), d.buffer[:n]
	d.endsLines = d.endsLines || bytes.HasSuffix(d.pending, []byte("\n")) || bytes.Contains(d.pending, []byte("\r\n"))
	if !d.endsLines && !d.options.Binary {
		d.pending = append(d.pending, '\n')
	}
	return moved, nil
}

// udpLink is the datagrams of one sender, as a stream.
type udpLink struct {
	dialer *udpDialer
	sender netip.AddrPort
	closed atomic.Bool
}

func (l *udpLink) Read(buffer []byte) (int, error) {
	d := l.dialer
	for len(d.pending) == 0 {
		if l.closed.Load() {
			return 0, fs.ErrClosed
		}
		moved, err := d.receive()
		if err != nil {
			return 0, err
		}
		if moved {
			return 0, io.EOF
		}
	}
	n := copy(buffer, d.pending)
	d.pending = d.pending[n:]
	return n, nil
}

func (l *udpLink) Write(data []byte) (int, error) {
	return l.dialer.socket.WriteToUDPAddrPort(data, l.sender)
}

func (l *udpLink) Close() error {
	if !l.closed.Swap(true) {
		l.dialer.interrupt()
	}
	return nil
}
