package acquisition

import (
	"fmt"
	"math"
	"strings"
	"unicode"

	"crutchlab"
	"crutchlab/acquisition/internal/link"
)

// recentForS is how long a restart or a device's error stays among the notices.
const recentForS = 10

// name is the device as the subject of a sentence.
func (u *unit) name() string {
	kind, target, _ := strings.Cut(u.device.Address, ":")
	name := "Device on " + target
	switch {
	case kind == link.Sim:
		name = "Simulator"
	case kind == link.Bluetooth:
		name = target
	case u.tip.name != "":
		name = u.tip.name + " on " + target
	}
	if u.device.Site != "" || u.siteAssumed {
		name += " (" + strings.ReplaceAll(u.site, "_", " ") + ")"
	}
	return name
}

// alarms say why samples are not coming, or what has just happened.
func (u *unit) alarms(nowS float64) []crutchlab.Warning {
	alarm := func(code, message string) []crutchlab.Warning {
		return []crutchlab.Warning{{Code: code, Message: message}}
	}
	switch state := u.link(nowS); {
	case state == Failed:
		return alarm("no_device", sentence(u.failure))
	case state == Reconnecting:
		return alarm("disconnected", u.name()+" is disconnected. Check its cable and its power; it reconnects by itself.")
	case u.replayEnded:
		return alarm("replay_ended", "The replay has reached its end. A new trial plays it from the start.")
	case state == Silent:
		return alarm("silence", u.name()+" has stopped sending. Check its cable and its power.")
	case u.recent.Code != "" && nowS-u.recentS < recentForS:
		return alarm(u.recent.Code, u.recent.Message)
	}
	return nil
}

// doubts are what a person should know before trusting the device's samples.
func (u *unit) doubts() []crutchlab.Warning {
	var doubts []crutchlab.Warning
	doubt := func(code, message string) { doubts = append(doubts, crutchlab.Warning{Code: code, Message: message}) }
	if u.tip.err != nil {
		doubt("calibration", fmt.Sprintf("The calibration of %s cannot be read (%v), so it is not applied.", u.tip.name, u.tip.err))
	}
	if u.siteAssumed {
		doubt("assumed_site", fmt.Sprintf("No site was given for %s, so it is taken as %q.", u.device.Address, u.site))
	}
	if u.timeline.Assumed() {
		doubt("assumed_rate", fmt.Sprintf("%s sends no time and its rate could not be measured, so %.4g Hz is assumed. "+
			"Give rate_hz in its profile.", u.name(), 1/u.timeline.PeriodS()))
	}
	hz, usedHz := u.timeline.RateHz(), 1/u.timeline.PeriodS()
	if hz > 0 && hz < 0.8*usedHz {
		doubt("assumed_rate", fmt.Sprintf("%s sends no time and is said to run at %.4g Hz, but its samples come more slowly. "+
			"Check rate_hz, or the times will be wrong.", u.name(), usedHz))
	}
	if hz > 0 && hz < 0.3 {
		doubt("time_unit", fmt.Sprintf("By its own clock, %s sends a sample every %.3g s. If that clock counts "+
			`milliseconds, name its column "time [ms]".`, u.name(), 1/hz))
	}
	return doubts
}

// rateIgnored allows for a cheap oscillator, and for a period of whole milliseconds.
func (u *unit) rateIgnored() bool {
	askedHz, measuredHz := u.device.RateHz, u.timeline.RateHz()
	return askedHz > 0 && measuredHz > 0 && float64(u.received) > min(measuredHz, 50) && math.Abs(measuredHz/askedHz-1) > 0.08
}

func (u *unit) rateNotice() string {
	return fmt.Sprintf("%s ignores the %g Hz asked for and sends at %.4g Hz.",
		u.name(), u.device.RateHz, math.Round(10*u.timeline.RateHz())/10)
}

func diskNotice(cause error) crutchlab.Warning {
	return crutchlab.Warning{Code: "disk", Message: fmt.Sprintf("The trial is not reaching the disk (%v). "+
		"Its samples are held in memory: free some space, or save them elsewhere before closing.", cause)}
}

// sentence writes an error for a person. One that begins with an address keeps its case.
func sentence(err error) string {
	text := []rune(err.Error())
	if first, _, _ := strings.Cut(string(text), " "); !strings.ContainsAny(first, ":=") {
		text[0] = unicode.ToUpper(text[0])
	}
	return string(text) + "."
}
