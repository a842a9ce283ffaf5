//go:build !linux && !darwin

package link

import "errors"

func listenPTY() (Listener, error) {
	return nil, errors.New("this system has no pseudo-terminals; use tcp:127.0.0.1:0")
}
