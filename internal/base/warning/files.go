package warning

import "crutchlab"

// What the reading of a file warns of.
var (
	TornEnd = add(Kind{
		Code: "torn_end", Severity: crutchlab.Note,
		Meaning: "A file's last rows were cut short, or were a footer. The rows before them were read.",
		Wording: "The file's end, from line %d, was left out: %s. The %d rows before it were read.",
	})
	EndsEarly = TornEnd.Reworded("The file ends within %s. The %d rows before it were read.")

	BadRows = add(Kind{
		Code: "bad_rows", Severity: crutchlab.Caution,
		Meaning: "Rows of a file were left out.",
		Wording: "Rows that could not be read were left out: %d, the first at line %d.",
	})
	RowsWithoutTime = BadRows.Reworded("Rows without a time were left out: %d, the first%s.")
	BadFrames       = BadRows.Reworded("Damaged frames were left out: %d.")
	StrayBytes      = BadRows.Reworded("Bytes outside whole messages were left out: %d.")

	FileMessages = add(Kind{
		Code: "file_messages", Severity: crutchlab.Note,
		Meaning: "Lines of text amid a file's rows were passed over.",
		Wording: "Lines of text amid the rows were passed over: %d, the first at line %d: %.60q.",
	})

	BadCells = add(Kind{
		Code: "bad_cells", Severity: crutchlab.Note,
		Meaning: "Cells of a file were left empty.",
		Wording: "Cells of column %q that are not numbers were left empty: %d, the first at line %d.",
	})
	InfiniteCells = BadCells.Reworded("Infinite values of %s were left empty, the first at line %d.")

	BadFact = add(Kind{
		Code: "bad_fact", Severity: crutchlab.Caution,
		Meaning: "A fact in a file is no number, or cannot be true, and is not used.",
		Wording: "The file gives %s as %.40q, which is not a number of %s, so it is not used.",
	})
	FactOutOfRange = BadFact.Reworded("The file gives %s as %s, which is not within %g to %g %s, so it is not used.")
	DamagedFact    = BadFact.Reworded(`The file's "# %s" line is damaged, so it is not used.`)

	Reordered = add(Kind{
		Code: "reordered", Severity: crutchlab.Note,
		Meaning: "Rows up to 1 s out of order were sorted.",
		Wording: "Rows that were out of order were sorted by time: %d, the first%s.",
	})

	RepeatedTime = add(Kind{
		Code: "repeated_time", Severity: crutchlab.Note,
		Meaning: "Rows of a file share a time stamp.",
		Wording: "Rows that repeat the time of the row before: %d of %d, the first at %.3f s.",
	})

	AssumedTime = add(Kind{
		Code: "assumed_time", Severity: crutchlab.Note,
		Meaning: "A file's time column or its unit was inferred, or was too coarse to use.",
		Wording: "Column %q states no unit, and was read as %s.",
	})
	CoarseTime = AssumedTime.Reworded("Column %q is too coarse to tell the rows apart, " +
		"so their times come from the rate.")
	FirstColumnTime = AssumedTime.Reworded("The file has no header, so its first column was taken as LabVIEW's time, " +
		"in seconds. A profile can say otherwise.")
	ArrivalTime = AssumedTime.Reworded("The stamps tell when rows reached the computer, " +
		"so the rows were spaced evenly between them, at %.4g Hz.")

	TimeRestarts = add(Kind{
		Code: "time_restarts", Severity: crutchlab.Caution,
		Meaning: "A file's time starts again, and nothing tells how long the pause was.",
		Wording: "The time starts again %d times, first%s. " +
			"The blocks were joined end to end, so any pause between them is not counted.",
	})
	LoggerRestarts = TimeRestarts.Reworded("The logger's clock starts again %d times in this day. A pause of %d s " +
		"stands for each, so the steps count, but the times of day after the first are too early.")

	AssumedDate = add(Kind{
		Code: "assumed_date", Severity: crutchlab.Caution,
		Meaning: "A logger's files give no date, so its days count from when the first file was last written.",
		Wording: `The logger's file gives no date, so this day was taken as %s, by when the first file was written. ` +
			`Have it write dated stamps, or a line such as "# started: 2026-03-02T08:00:00+01:00".`,
	})

	AssumedUnit = add(Kind{
		Code: "assumed_unit", Severity: crutchlab.Note,
		Meaning: "A sensor's columns state no unit, and it was found from their numbers.",
		Wording: "The %s columns state no unit. Their numbers show that they are in %s.",
	})

	AssumedChannels = add(Kind{
		Code: "assumed_channels", Severity: crutchlab.Note,
		Meaning: "A sensor was worked out from other columns of a file, or unnamed columns were recognised.",
		Wording: "%s was worked out from %s.",
	})
	AssumedPlate = AssumedChannels.Reworded("The file has no header, and was read as a force plate's " +
		"Fx, Fy, Fz, Mx, My and Mz, with forces in newtons.")

	MirroredAxes = add(Kind{
		Code: "mirrored_axes", Severity: crutchlab.Caution,
		Meaning: "The IMU's axes are left-handed, and one of them was turned round.",
		Wording: "The IMU's axes are left-handed, as an LSM9DS1's are, so it was read with mounting = %q.",
	})

	UnusedSetting = add(Kind{
		Code: "unused_setting", Severity: crutchlab.Caution,
		Meaning: "A profile gives a unit for a column that states another.",
		Wording: "The profile gives %s in %s, but column %q says %s, and that was used. " +
			"Rename the column to overrule it.",
	})

	UnusedColumns = add(Kind{
		Code: "unused_columns", Severity: crutchlab.Caution,
		Meaning: "Columns of a file that may be a sensor's were kept, but not analysed.",
		Wording: "The columns %q and %q could both be %s, so neither is used. Rename one in a profile.",
	})
	UnscaledChannel = UnusedColumns.Reworded("Channel %q has a %s scale, which cannot be applied, so it is in counts.")

	OtherSheets = add(Kind{
		Code: "other_sheets", Severity: crutchlab.Note,
		Meaning: "Another sheet of the workbook could also be read.",
		Wording: "Sheet %q was read. To read %q instead, set sheet in a profile.",
	})

	OtherPatient = add(Kind{
		Code: "other_patient", Severity: crutchlab.Note,
		Meaning: "A file was imported under another patient's code than the one that it states.",
		Wording: "The file says that it holds a walk of %s, but it was filed under %s. " +
			"If that is wrong, move the trial.",
	})

	OtherFiles = add(Kind{
		Code: "other_files", Severity: crutchlab.Note,
		Meaning: "Files of a folder or zip hold no sensor that is analysed, and were left out.",
		Wording: "These files hold no sensor that is analysed, and were left out: %s.",
	})
)
