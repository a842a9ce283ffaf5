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
	if err := errors.Join(makeRaw(l.fd), slave.Close(), unix.SetNonblock(l.fd, true)); err != nil {
		return nil, errors.Join(fmt.Errorf("the pseudo-terminal cannot be set up: %w", err), master.Close())
	}
	return l, nil
}

// makeRaw stops the terminal from echoing lines, and from changing their ends.
func makeRaw(fd int) error {
	settings, err := unix.IoctlGetTermios(fd, unix.TCGETS)
	if err != nil {
		return err
	}
	settings.Iflag, settings.Oflag, settings.Lflag = 0, 0, 0
	return unix.IoctlSetTermios(fd, unix.TCSETS, settings)
}

// discardUnread drops what a host left behind, which the next would take for its first samples.
func (l *ptyListener) discardUnread() error {
	fd, err := unix.Open(l.name, unix.O_RDWR|unix.O_NOCTTY|unix.O_CLOEXEC, 0)
	if err != nil {
		return err
	}
	return errors.Join(unix.IoctlSetInt(fd, unix.TCFLSH, unix.TCIFLUSH), unix.Close(fd))
}

func (l *ptyListener) Address() string { return serialKind.Prefix + ":" + l.name }

func (l *ptyListener) Shared() bool { return false }

func (l *ptyListener) Close() error { return l.master.Close() }

// poll waits briefly for an event, and reports whether it came and whether a host is there.
func (l *ptyListener) poll(event int16) (ready, host bool) {
	fds := []unix.PollFd{{Fd: int32(l.fd), Events: event}}
	_, _ = unix.Poll(fds, pollMillis) // an interrupted wait is only a shorter one
	return fds[0].Revents&event != 0, fds[0].Revents&(unix.POLLHUP|unix.POLLERR|unix.POLLNVAL) == 0
}

func (l *ptyListener) Accept(ctx context.Context) (io.ReadWriteCloser, error) {
	for since := time.Now(); ctx.Err() == nil; {
		_, host := l.poll(unix.POLLIN)
		if host && time.Since(since) >= settle {
			return &ptyLink{ptyListener: l}, nil
		}
		if !host {
			since = time.Now()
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
			p.closed.Store(true) // for the other direction too, even if another host comes at once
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
	return p.discardUnread()
}
