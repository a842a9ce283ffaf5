package acquisition

import (
	"math"
	"strings"
	"unicode"

	"crutchlab"
	"crutchlab/acquisition/internal/link"
	"crutchlab/internal/base/warning"
	"crutchlab/internal/base/words"
)

const (
	// recentForS is how long a restart or a device's error stays among the notices.
	recentForS = 10
	// slowestHz is the rate under which a clock's unit is doubted.
	slowestHz = 0.3
	// fastestSensorHz is the rate over which rows are a stored file's beyond doubt.
	fastestSensorHz = 2500
	// rateTolerance allows for a cheap oscillator, and for a period of whole milliseconds.
	rateTolerance = 0.08
)

// name is the device as the subject of a sentence.
func (conn *connection) name() string {
	_, target := link.Split(conn.device.Address)
	if conn.kind.Listens {
		target = conn.device.Address
	}
	name := "Device on " + target
	switch {
	case conn.isSimulator():
		name = conn.kind.Title
	case conn.kind.Named:
		name = target
	case conn.tip.name != "":
		name = conn.tip.name + " on " + target
	}
	if conn.device.Site != "" || conn.siteAssumed {
		name += " (" + strings.ReplaceAll(conn.site, "_", " ") + ")"
	}
	return name
}

// alarm says why samples are not coming, or what has just happened. It may be the zero Warning.
func (conn *connection) alarm(nowS float64) crutchlab.Warning {
	missing := func(w crutchlab.Warning) crutchlab.Warning {
		w.Severity = crutchlab.Invalid
		return w
	}
	switch state := conn.link(nowS); {
	case conn.strangerWarning().Code != "":
		return missing(conn.strangerWarning())
	case state == Failed:
		return warning.NoDevice.New(sentence(conn.failure))
	case state == Reconnecting:
		const wording = "%s is disconnected. Check its cable and its power; it reconnects by itself."
		return missing(warning.Disconnected.Reworded(wording).New(conn.name()))
	case conn.replayEnded:
		return warning.ReplayEnded.New()
	case state == Silent:
		const wording = "%s has stopped sending. Check its cable and its power."
		return missing(warning.Silence.Reworded(wording).New(conn.name()))
	case conn.kind.Listens && conn.startedS == 0 && conn.received == 0:
		_, target := link.Split(conn.device.Address)
		local, _ := link.LocalAddress(target)
		return warning.Listening.New(local)
	case nowS-conn.recentS < recentForS:
		return conn.recent
	}
	return crutchlab.Warning{}
}

// doubts are what a person should know before trusting the device's samples.
func (conn *connection) doubts() []crutchlab.Warning {
	var doubts []crutchlab.Warning
	if conn.tip.err != nil {
		doubts = append(doubts, warning.CalibrationUnread.New(conn.tip.name, conn.tip.err))
	}
	if conn.siteAssumed {
		doubts = append(doubts, warning.AssumedSite.New(conn.device.Address, conn.site))
	}
	if conn.profileChosen {
		doubts = append(doubts, warning.AssumedProfile.New(conn.name(), conn.device.Profile.Name))
	}
	if conn.view == nil {
		return doubts
	}
	if conn.header.Guessed {
		doubts = append(doubts, warning.AssumedChannel.New(conn.name()))
	} else if !conn.hasSensor() {
		doubts = append(doubts, warning.UnknownColumns.New(conn.name()))
	}
	if conn.timeline.Assumed() {
		doubts = append(doubts, warning.AssumedRate.New(conn.name(), 1/conn.periodS()))
	}
	if hz := conn.rateHz(); hz > 0 && hz < slowestHz {
		doubts = append(doubts, warning.TimeUnit.New(conn.name(), 1/hz))
	}
	return doubts
}

// findings are what has been learnt from the device's samples so far.
func (conn *connection) findings() []crutchlab.Warning {
	var findings []crutchlab.Warning
	if conn.view != nil && len(conn.view.inferred) > 0 {
		const wording = "%s states no unit for some columns. From their values, they are read as %s."
		findings = append(findings, warning.AssumedUnit.Reworded(wording).New(conn.name(),
			unitList(conn.view.inferred)))
	}
	if conn.pace.Scale() != 1 {
		findings = append(findings, warning.WrongRate.New(conn.name(), 1/conn.timeline.PeriodS(),
			tenths(conn.rateHz())))
	}
	if haste := conn.pace.Haste(); haste > 0 && haste/conn.periodS() < fastestSensorHz {
		const wording = "The clock of %s runs %.1f times as fast as the computer's. Unless it plays a " +
			"recording back, its times are wrong: check its rate_hz, and its time column's unit."
		findings = append(findings, warning.TimeUnit.Reworded(wording).New(conn.name(), haste))
	}
	if conn.rateIgnored() {
		findings = append(findings, warning.RateIgnored.New(conn.name(), conn.device.RateHz, tenths(conn.rateHz())))
	}
	return findings
}

// unitList writes "time in us and acc in g".
func unitList(channels []crutchlab.Channel) string {
	var items []string
	for _, c := range channels {
		if sensor, isVector := strings.CutSuffix(c.Name, "_x"); isVector || c.Quantity() == crutchlab.Time {
			items = append(items, sensor+" in "+c.Unit)
		}
	}
	return words.List(items)
}

func tenths(value float64) float64 { return math.Round(10*value) / 10 }

func (conn *connection) rateIgnored() bool {
	const enoughSamples = 50 // or those of a second
	askedHz, measuredHz := conn.device.RateHz, conn.rateHz()
	measured := measuredHz > 0 && float64(conn.received) > min(measuredHz, enoughSamples)
	return askedHz > 0 && measured && math.Abs(measuredHz/askedHz-1) > rateTolerance
}

// sentence writes an error for a person. One that begins with an address keeps its case.
func sentence(err error) string {
	text := []rune(err.Error())
	if first, _, _ := strings.Cut(string(text), " "); !strings.ContainsAny(first, ":=") {
		text[0] = unicode.ToUpper(text[0])
	}
	return string(text) + "."
}
