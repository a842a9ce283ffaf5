//go:build linux || darwin

package link

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/creack/pty"
	"go.bug.st/serial"
	"golang.org/x/sys/unix"
)

const (
	pollMillis = 20
	// settle lets a host finish opening the port, since many then empty its buffer.
	settle = 200 * time.Millisecond
)

// ptyListener keeps only the master end open, which then reports a hang-up for as long as no
// host has the other. That is how a replay can wait for its audience.
type ptyListener struct {
	master *os.File
	fd     int
	name   string
}

func listenPTY() (Listener, error) {
	master, slave, err := pty.Open()
	if err != nil {
		return nil, fmt.Errorf("no pseudo-terminal can be made (%w); use tcp:127.0.0.1:0", err)
	}
	l := &ptyListener{master: master, fd: int(master.Fd()), name: slave.Name()}
	if err := errors.Join(l.clear(), slave.Close(), unix.SetNonblock(l.fd, true)); err != nil {
		return nil, errors.Join(fmt.Errorf("the pseudo-terminal cannot be set up: %w", err), master.Close())
	}
	return l, nil
}

// clear leaves the terminal raw, so that it does not echo, and without the last host's unread lines.
func (l *ptyListener) clear() error {
	port, err := serial.Open(l.name, &serial.Mode{BaudRate: DefaultBaud})
	if err != nil {
		return err
	}
	return errors.Join(port.ResetInputBuffer(), port.Close())
}

func (l *ptyListener) Address() string { return Serial + ":" + l.name }

func (l *ptyListener) Shared() bool { return false }

func (l *ptyListener) Close() error { return l.master.Close() }

// poll waits briefly for an event, and reports whether it came and whether a host is there.
func (l *ptyListener) poll(event int16) (ready, host bool) {
	fds := []unix.PollFd{{Fd: int32(l.fd), Events: event}}
	_, _ = unix.Poll(fds, pollMillis) // an interrupted wait is only a shorter one
	return fds[0].Revents&event != 0, fds[0].Revents&(unix.POLLHUP|unix.POLLERR|unix.POLLNVAL) == 0
}

func (l *ptyListener) Accept(ctx context.Context) (io.ReadWriteCloser, error) {
	for absent, since := false, time.Now(); ctx.Err() == nil; {
		_, host := l.poll(unix.POLLIN)
		if host && time.Since(since) >= settle {
			return &ptyLink{ptyListener: l}, nil
		}
		if !host {
			if !absent {
				_ = l.clear() // at worst the next host reads some old lines
			}
			absent, since = true, time.Now()
		}
		time.Sleep(pollMillis * time.Millisecond)
	}
	return nil, ctx.Err()
}

// ptyLink is one host's visit. Closing it leaves the terminal for the next.
type ptyLink struct {
	*ptyListener
	closed atomic.Bool
	busy   sync.RWMutex
}

func (p *ptyLink) Read(buffer []byte) (int, error) { return p.transfer(unix.POLLIN, unix.Read, buffer) }

func (p *ptyLink) Write(data []byte) (written int, err error) {
	for n := 0; written < len(data) && err == nil; written += n {
		n, err = p.transfer(unix.POLLOUT, unix.Write, data[written:])
	}
	return written, err
}

func (p *ptyLink) transfer(event int16, call func(int, []byte) (int, error), data []byte) (int, error) {
	p.busy.RLock()
	defer p.busy.RUnlock()
	for !p.closed.Load() {
		ready, host := p.poll(event)
		if !host {
			return 0, io.EOF
		}
		if !ready {
			continue
		}
		if n, err := call(p.fd, data); !errors.Is(err, unix.EAGAIN) && !errors.Is(err, unix.EINTR) {
			return max(n, 0), err
		}
	}
	return 0, fs.ErrClosed
}

func (p *ptyLink) Close() error {
	p.closed.Store(true)
	p.busy.Lock()
	defer p.busy.Unlock()
	return nil
}
