//go:build !linux

package link

import "errors"

func listenPTY() (Listener, error) {
	return nil, errors.New("a pseudo-terminal is served only on Linux; use tcp:127.0.0.1:0")
}
