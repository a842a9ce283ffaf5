package warning

import "crutchlab"

// What is warned of while a device is connected, and kept with its trial.
var (
	AssumedChannel = add(Kind{
		Code: "assumed_channel", Severity: crutchlab.Caution,
		Meaning: "A device sends one bare number, which is taken for a force in counts.",
		Wording: "%s sends one bare number, which is taken for a force in counts. Set the device up, or calibrate it.",
	})
	AssumedProfile = add(Kind{
		Code: "assumed_profile", Severity: crutchlab.Note,
		Meaning: "No profile was chosen, so the saved one that matches the device's columns is used.",
		Wording: "%s is read with the profile %q, which matches its columns.",
	})
	AssumedRate = add(Kind{
		Code: "assumed_rate", Severity: crutchlab.Caution,
		Meaning: "A device sends no time, and its rate was neither stated nor measured.",
		Wording: "%s sends no time and its rate could not be measured, so %.4g Hz is assumed. " +
			"Give rate_hz in its profile.",
	})
	AssumedSite = add(Kind{
		Code: "assumed_site", Severity: crutchlab.Caution,
		Meaning: "Several devices were given without sites, so left and right follow their order.",
		Wording: "No site was given for %s, so it is taken as %q.",
	})
	CalibrationUnread = add(Kind{
		Code: "calibration", Severity: crutchlab.Caution,
		Meaning: "A tip's calibration could not be read from the library.",
		Wording: "The calibration of %s cannot be read (%v), so it is not applied.",
	})
	ChannelsChanged = add(Kind{
		Code: "channels_changed", Severity: crutchlab.Caution,
		Meaning: "A device gained or lost a column in mid-trial.",
		Wording: "%s changed its channels at %.1f s.",
	})
	DamagedData = add(Kind{
		Code: "damaged_data", Severity: crutchlab.Caution,
		Meaning: "Lines from a device were cut, garbled or far too late, and were left out.",
		Wording: "%s sent %s that could not be used: cut short, garbled, with a bad checksum or far too late.",
	})
	DeviceChanged = add(Kind{
		Code: "device_changed", Severity: crutchlab.Caution,
		Meaning: "Another tip answered in mid-trial. None of its samples is stored.",
		Wording: "Another tip (%s) answers in place of %s, and its samples are left out. Connect the first one again.",
	})
	DeviceError = add(Kind{
		Code: "device_error", Severity: crutchlab.Caution,
		Meaning: "A device reported trouble of its own.",
		Wording: "%s reports %s.",
	})
	Disconnected = add(Kind{
		Code: "disconnected", Severity: crutchlab.Caution,
		Meaning: "A device's link was lost for a time.",
		Wording: "%s was disconnected at %.1f s and came back %.1f s later.",
	})
	Disk = add(Kind{
		Code: "disk", Severity: crutchlab.Invalid,
		Meaning: "The trial is not reaching the disk, and is held in memory.",
		Wording: "The trial is not reaching the disk (%v). " +
			"Its samples are held in memory: free some space, or save them elsewhere before closing.",
	})
	Listening = add(Kind{
		Code: "listening", Severity: crutchlab.Note,
		Meaning: "A port is open for a tip that has not sent to it yet.",
		Wording: "Waiting for a tip to send to %s.",
	})
	NoDevice = add(Kind{
		Code: "no_device", Severity: crutchlab.Invalid,
		Meaning: "A device cannot be opened, or sent no sample in time.",
		Wording: "%s",
	})
	MuteDevice = Kind{Code: NoSamples.Code, Severity: crutchlab.Caution, Wording: "%s sent nothing during the trial."}
	Partial    = add(Kind{
		Code: "partial", Severity: crutchlab.Invalid,
		Meaning: "A copy that was rescued from memory lacks the start of its trial.",
		Wording: "The start of this trial is only in the library; this copy has the rest.",
	})
	RateIgnored = add(Kind{
		Code: "rate_ignored", Severity: crutchlab.Note,
		Meaning: "A device sends at another rate than was asked for.",
		Wording: "%s ignores the %g Hz asked for and sends at %.4g Hz.",
	})
	RepeatedSamples = add(Kind{
		Code: "repeated_samples", Severity: crutchlab.Note,
		Meaning: "A device sent some samples twice.",
		Wording: "%s sent %s again; each is stored once.",
	})
	ReplayEnded = add(Kind{
		Code: "replay_ended", Severity: crutchlab.Note,
		Meaning: "A replay has no more samples.",
		Wording: "The replay has reached its end. A new trial plays it from the start.",
	})
	Restart = add(Kind{
		Code: "restart", Severity: crutchlab.Caution,
		Meaning: "A device started again in mid-trial.",
		Wording: "%s restarted at %.1f s. The time across the restart is estimated, " +
			"and samples missed meanwhile cannot be counted.",
	})
	Silence = add(Kind{
		Code: "silence", Severity: crutchlab.Caution,
		Meaning: "A device sent nothing for a time.",
		Wording: "%s sent nothing for %.1f s, at %.1f s.",
	})
	TimeUnit = add(Kind{
		Code: "time_unit", Severity: crutchlab.Caution,
		Meaning: "A device's clock runs so fast that its stated unit or rate is probably wrong, " +
			"unless it plays a recording back.",
		Wording: "By its own clock, %s sends a sample every %.3g s. " +
			`If that clock counts milliseconds, name its column "time [ms]".`,
	})
	UnitsChanged = add(Kind{
		Code: "units_changed", Severity: crutchlab.Invalid,
		Meaning: "A device changed a channel's unit in mid-trial, so only the walk before that is analysed.",
		Wording: "%s changed the unit of %s at %.1f s. Only the walk before that is analysed.",
	})
	UnknownColumns = add(Kind{
		Code: "unknown_columns", Severity: crutchlab.Caution,
		Meaning: "None of a device's columns is a sensor that is known.",
		Wording: "No column of %s is a known sensor. Set the device up, or choose its profile.",
	})
	UnsteadyClock = add(Kind{
		Code: "unsteady_clock", Severity: crutchlab.Invalid,
		Meaning: "A device's clock or rate was wrong by over 2%, and could not be corrected for the whole trial.",
		Wording: "The pace of %s's samples was misjudged, and the trial's times are wrong by about %.1f s. " +
			"Have it send its real time, and record again.",
	})
	WrongRate = add(Kind{
		Code: "wrong_rate", Severity: crutchlab.Note,
		Meaning: "A device's clock or stated rate was wrong by more than 2%, so its times follow the computer's clock.",
		Wording: "%s claims %.4g Hz but sends at %.4g Hz, so its times follow the computer's clock. " +
			"Check its rate_hz and its time column.",
	})
)
