//go:build linux || windows || (darwin && cgo)

package link

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"runtime"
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
)

var (
	// radio is held while scanning or connecting: the library allows one scan at a time.
	radio   = make(chan struct{}, 1)
	enabled *bluetooth.Adapter
)

// takeRadio waits for the adapter. Receiving from radio gives it back.
func takeRadio(ctx context.Context) (*bluetooth.Adapter, error) {
	select {
	case radio <- struct{}{}:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if enabled == nil || runtime.GOOS == "linux" { // where it is cheap, and finds a bus that has restarted
		if err := bluetooth.DefaultAdapter.Enable(); err != nil {
			<-radio
			return nil, unavailable(err)
		}
		enabled = bluetooth.DefaultAdapter
	}
	return enabled, nil
}

func unavailable(err error) error {
	return fmt.Errorf("this computer's Bluetooth is not available (%w); switch it on, or use a cable", err)
}

// ScanBluetooth lists the devices heard in a few seconds, those that advertise the Nordic UART
// service first. Many that have it do not say so, so any device with a name is listed.
func ScanBluetooth(ctx context.Context) ([]Found, error) {
	adapter, err := takeRadio(ctx)
	if err != nil {
		return nil, err
	}
	defer func() { <-radio }()
	names, rank := map[string]string{}, map[string]int{}
	err = scan(ctx, adapter, listFor, func(result bluetooth.ScanResult) bool {
		address := result.Address.String()
		if result.HasServiceUUID(bluetooth.ServiceUUIDNordicUART) {
			names[address], rank[address] = cmp.Or(names[address], address), -1
		}
		if name := result.LocalName(); name != "" {
			names[address] = name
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
		f := Found{Address: Bluetooth + ":" + names[address], Name: names[address]}
		if uses[f.Name] > 1 { // a pair of tips may share a name
			f = Found{Address: Bluetooth + ":" + address, Name: f.Name + " (" + address + ")"}
		}
		found = append(found, f)
	}
	return found, err
}

// seek scans for a device by its name or its address.
func seek(ctx context.Context, adapter *bluetooth.Adapter, name string) (address bluetooth.Address, err error) {
	found := false
	err = scan(ctx, adapter, seekFor, func(result bluetooth.ScanResult) bool {
		address = result.Address
		found = strings.EqualFold(result.LocalName(), name) || strings.EqualFold(address.String(), name)
		return found
	})
	if found {
		return address, nil
	}
	return address, cmp.Or(err, errors.New("it was not heard; check that it is on, nearby, and not connected to something else"))
}

// scan reports what it hears until that is enough, the time is up or the context ends.
func scan(ctx context.Context, adapter *bluetooth.Adapter, limit time.Duration, enough func(bluetooth.ScanResult) bool) error {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	var reporting sync.Mutex // some systems call back from several threads, even after the end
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
			reporting.Lock()
			defer reporting.Unlock()
			if ctx.Err() == nil && enough(result) {
				cancel()
			}
		})
	}()
	defer func() {
		cancel()
		reporting.Lock()
		defer reporting.Unlock()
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
