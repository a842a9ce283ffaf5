//go:build !linux && !windows && !(darwin && cgo)

package link

import (
	"context"
	"errors"
	"io"
)

var errNoBluetooth = errors.New("this build has no Bluetooth; use a cable, or on macOS build with cgo")

// ScanBluetooth fails, because this build has no Bluetooth.
func ScanBluetooth(context.Context) ([]Found, error) { return nil, errNoBluetooth }

func newBluetoothDialer(string, Options) Dialer {
	return openFunc(func(context.Context) (io.ReadWriteCloser, error) { return nil, errNoBluetooth })
}
