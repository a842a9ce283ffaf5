//go:build linux || windows || (darwin && cgo)

package link

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"tinygo.org/x/bluetooth"
)

const (
	startFor = 2 * time.Second
	listFor  = 4 * time.Second
	seekFor  = 6 * time.Second
	// freshFor is how long what was heard is passed on to whoever joins a scan.
	freshFor = time.Second
)

// advert is what a device was heard to say of itself.
type advert struct {
	address bluetooth.Address
	name    string
	uart    bool
	heard   time.Time
}

// sharedScan lets any number listen to the one scan that the library allows, so that the search
// for an absent tip does not hold up the other.
type sharedScan struct {
	turn sync.Mutex // held while the library scans

	mu      sync.Mutex
	current *scanRun
}

// scanRun is one scan, which lasts while anyone listens.
type scanRun struct {
	listeners map[*scanListener]bool
	adverts   map[string]advert
	stop      context.CancelFunc
	ended     chan struct{}
	err       error
}

type scanListener struct {
	enough func(advert) bool
	stop   context.CancelFunc
}

var radio sharedScan

// listen reports what is heard until that is enough, the time is up or the context ends.
func (s *sharedScan) listen(ctx context.Context, limit time.Duration, enough func(advert) bool) error {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	listener := &scanListener{enough, cancel}
	run := s.join(listener)
	var err error
	select {
	case <-ctx.Done():
	case <-run.ended:
		err = run.err
	}
	if last := s.leave(run, listener); last {
		run.stop()
		<-run.ended
	}
	return err
}

func (s *sharedScan) join(listener *scanListener) *scanRun {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.current == nil {
		ctx, stop := context.WithCancel(context.Background())
		s.current = &scanRun{
			listeners: map[*scanListener]bool{}, adverts: map[string]advert{}, stop: stop, ended: make(chan struct{}),
		}
		go s.run(ctx, s.current)
	}
	run := s.current
	run.listeners[listener] = true
	for _, a := range run.adverts {
		if time.Since(a.heard) < freshFor {
			run.tell(listener, a)
		}
	}
	return run
}

func (r *scanRun) tell(listener *scanListener, a advert) {
	if r.listeners[listener] && listener.enough(a) {
		r.listeners[listener] = false
		listener.stop()
	}
}

func (s *sharedScan) leave(run *scanRun, listener *scanListener) (last bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(run.listeners, listener)
	last = len(run.listeners) == 0
	if last && s.current == run {
		s.current = nil
	}
	return last
}

func (s *sharedScan) run(ctx context.Context, run *scanRun) {
	defer close(run.ended)
	s.turn.Lock()
	defer s.turn.Unlock()
	run.err = scan(ctx, func(a advert) {
		s.mu.Lock()
		defer s.mu.Unlock()
		maps.DeleteFunc(run.adverts, func(_ string, old advert) bool { return time.Since(old.heard) > freshFor })
		run.adverts[a.address.String()] = a
		for listener := range run.listeners {
			run.tell(listener, a)
		}
	})
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.current == run {
		s.current = nil
	}
}

func unavailable(err error) error {
	return fmt.Errorf("this computer's Bluetooth is not available (%w); switch it on, or use a cable", err)
}

// ScanBluetooth lists the devices heard in a few seconds, those that advertise the Nordic UART
// service first. Many that have it do not say so, so any device with a name is listed.
func ScanBluetooth(ctx context.Context) ([]Found, error) {
	names, rank := map[string]string{}, map[string]int{}
	err := radio.listen(ctx, listFor, func(heard advert) bool {
		address := heard.address.String()
		if heard.uart {
			names[address], rank[address] = cmp.Or(names[address], address), -1
		}
		if heard.name != "" {
			names[address] = heard.name
		}
		return false
	})
	uses := map[string]int{}
	for _, name := range names {
		uses[name]++
	}
	var found []Found
	for _, address := range slices.SortedFunc(maps.Keys(names), func(a, b string) int {
		return cmp.Or(rank[a]-rank[b], strings.Compare(names[a], names[b]), strings.Compare(a, b))
	}) {
		f := Found{Address: bluetoothPrefix + ":" + names[address], Name: names[address]}
		if uses[f.Name] > 1 { // a pair of tips may share a name
			f = Found{Address: bluetoothPrefix + ":" + address, Name: f.Name + " (" + address + ")"}
		}
		found = append(found, f)
	}
	return found, err
}

// scan reports what it hears until the context ends. Some systems call back from several threads,
// even after the end.
func scan(ctx context.Context, report func(advert)) error {
	adapter, err := enableAdapter()
	if err != nil {
		return unavailable(err)
	}
	ended, heard := make(chan error, 1), make(chan struct{})
	hear := sync.OnceFunc(func() { close(heard) })
	go func() {
		defer func() { // the library panics when the bus closes, or a device lacks a property
			if cause := recover(); cause != nil {
				ended <- fmt.Errorf("the scan failed: %v", cause)
			}
		}()
		ended <- adapter.Scan(func(_ *bluetooth.Adapter, result bluetooth.ScanResult) {
			hear()
			report(advert{
				result.Address, result.LocalName(), result.HasServiceUUID(bluetooth.ServiceUUIDNordicUART), time.Now(),
			})
		})
	}()
	// The library has no lock between starting and stopping. Only a report shows that it has
	// started, so without one it is given time.
	begun, patience := heard, time.After(startFor)
	for stop := (<-chan struct{})(nil); ; {
		select {
		case <-begun:
			begun, patience, stop = nil, nil, ctx.Done()
		case <-patience:
			begun, patience, stop = nil, nil, ctx.Done()
		case err := <-ended:
			if err != nil && ctx.Err() == nil {
				_ = adapter.StopScan() // a failed scan can leave the library believing that it still runs
				return unavailable(err)
			}
			return nil
		case <-stop:
			if adapter.StopScan() == nil {
				stop = nil
			} else {
				time.Sleep(10 * time.Millisecond) // it has not begun yet
			}
		}
	}
}
