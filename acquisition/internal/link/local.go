package link

import (
	"fmt"
	"net/netip"
	"strings"
)

var loopback = netip.AddrFrom4([4]byte{127, 0, 0, 1})

// LocalAddress reads "PORT" or "HOST:PORT" as a place to listen. Without a host it is the loopback
// address, which no other computer can reach.
func LocalAddress(target string) (netip.AddrPort, bool) {
	if !strings.Contains(target, ":") {
		target = ":" + target
	}
	host, port, ok := hostPort(target)
	if host == "" || host == "localhost" {
		return netip.AddrPortFrom(loopback, port), ok
	}
	address, err := netip.ParseAddr(host)
	return netip.AddrPortFrom(address, port), ok && err == nil
}

func checkLocal(prefix string) func(string) error {
	return func(target string) error {
		if local, ok := LocalAddress(target); ok && local.Port() != 0 {
			return nil
		}
		return fmt.Errorf("needs a port; write it like %s:5555, or for a tip on the network put this computer's "+
			"own address first, like %[1]s:192.168.1.10:5555", prefix)
	}
}

func cannotListen(err error) error {
	return fmt.Errorf("this computer cannot listen there (%w); give one of its own addresses, and a free port", err)
}
