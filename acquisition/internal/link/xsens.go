package link

import (
	"fmt"
	"slices"

	"crutchlab/acquisition/internal/decode"
	"crutchlab/internal/base/xbus"
)

// xsensVendor is the USB vendor of Xsens's boards.
const xsensVendor = "2639"

var xsensKind = Kind{
	Prefix: "xsens", Form: "xsens:PORT", Title: "Xsens MTi-3", Baud: true,
	Decoder: func(rateHz float64) decode.Decoder { return decode.NewXsens(rateHz) },
	CheckRate: func(rateHz float64) error {
		if slices.Contains(xbus.Rates(), rateHz) {
			return nil
		}
		return fmt.Errorf("an Xsens MTi-3 cannot send at %g Hz; choose 10, 20, 25, 50 or 100 Hz", rateHz)
	},
	check:  checkPort("xsens"),
	dialer: newSerialDialer,
}
