// Package link opens the byte streams that devices are reached by, and the ones that the
// simulator is served on. Errors are phrases for a person, with the remedy.
package link

import (
	"context"
	"fmt"
	"io"
	"strings"

	"crutchlab"
	"crutchlab/acquisition/internal/decode"
)

// kinds is the table of devices, in the order in which they are offered. Each has a file of its own.
var kinds = []Kind{
	Sim,
	serialKind,
	bluetoothKind,
	tcpKind,
	dialInKind,
	udpKind,
	xsensKind,
}

// Kind is one way of reaching a device.
type Kind struct {
	Prefix string // what stands before the colon of an address
	Form   string // how an address is written, such as "serial:PORT"
	Title  string // for a list to choose from

	Baud     bool // it has a baud rate
	Reusable bool // one address may stand for several devices
	Listens  bool // the device calls this computer
	Named    bool // what follows the colon is the device's own name

	// Decoder speaks the maker's binary protocol. Without one, the device sends lines or the profile's frames.
	Decoder func(rateHz float64) decode.Decoder
	// CheckRate refuses a rate that cannot be asked for. It may be nil.
	CheckRate func(rateHz float64) error

	check  func(target string) error // its error continues a sentence about the address
	dialer func(target string, options Options) Dialer
}

// Options are a link's settings beside its address.
type Options struct {
	Baud   int  // 0 is [DefaultBaud]
	Binary bool // it carries frames, not lines
	// MayChange reports whether another tip may now take the place of the first. It must not be nil.
	MayChange func() bool
}

// Dialer opens one device's link, again and again. Where the link tells tips apart, it keeps to the
// first that it reached, and gives an [OtherTipError] for another.
type Dialer interface {
	// Open connects. Reading the link blocks until there are bytes, and any error means that it is
	// gone. Its Close may be called from another goroutine, and more than once.
	Open(ctx context.Context) (io.ReadWriteCloser, error)
	// Close frees what the dialer holds between links.
	Close()
}

// OtherTipError says that a tip other than the first is at the address.
type OtherTipError struct{ Identity string }

func (e *OtherTipError) Error() string {
	return fmt.Sprintf("another tip (%s) is there; connect the first one again", e.Identity)
}

// openFunc is a dialer that holds nothing between links.
type openFunc func(ctx context.Context) (io.ReadWriteCloser, error)

func (f openFunc) Open(ctx context.Context) (io.ReadWriteCloser, error) { return f(ctx) }

func (openFunc) Close() {}

// Kinds lists the table.
func Kinds() []Kind { return kinds }

// Forms says how addresses are written: "sim, serial:PORT, … or xsens:PORT".
func Forms() string {
	var forms []string
	for _, kind := range kinds {
		forms = append(forms, kind.Form)
	}
	last := len(forms) - 1
	return strings.Join(forms[:last], ", ") + " or " + forms[last]
}

// Split returns an address's kind and what follows the colon. The kind is the zero one when it is unknown.
func Split(address string) (kind Kind, target string) {
	prefix, target, _ := strings.Cut(address, ":")
	for _, kind := range kinds {
		if kind.Prefix == prefix {
			return kind, target
		}
	}
	return Kind{}, target
}

// Check returns an error that says how to write an address that cannot be right.
func Check(address string) error {
	kind, target := Split(address)
	if kind.check == nil {
		return fmt.Errorf("%q is not a device; use %s", address, Forms())
	}
	if err := kind.check(target); err != nil {
		return fmt.Errorf("%q %w", address, err)
	}
	return nil
}

// NewDialer returns the dialer for an address that has passed [Check].
func NewDialer(address string, options Options) Dialer {
	kind, target := Split(address)
	return kind.dialer(target, options)
}

// NewDecoder returns what reads a device of this kind, and asks it for a rate unless that is 0.
func (k Kind) NewDecoder(profile crutchlab.Profile, rateHz float64) decode.Decoder {
	switch {
	case k.Decoder != nil:
		return k.Decoder(rateHz)
	case profile.Binary != "":
		return decode.NewFrames(profile)
	}
	return decode.NewLines(profile, rateHz)
}

// Found is a port or a device that can be connected to.
type Found struct{ Address, Name string }
