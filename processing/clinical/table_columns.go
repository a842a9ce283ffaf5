package clinical

import (
	"slices"
	"strings"
	"time"

	"crutchlab"
	"crutchlab/processing/gait"
	"crutchlab/processing/internal/sheet"
)

// column is one column of a table, with its entry in the dictionary.
type column struct {
	name, kind, unit, meaning string
	shown                     audience
	cell                      func(*row) crutchlab.Cell
}

// audience says whether a column is in named tables, anonymous ones, or both.
type audience int

const (
	always audience = iota
	namedOnly
	anonymousOnly
)

// The kinds of column, as the dictionary calls them.
const (
	textKind   = "text"
	numberKind = "number"
	flagKind   = "0 or 1"
)

func text(name, meaning string, read func(*row) string) column {
	return column{name, textKind, "", meaning, always, func(r *row) crutchlab.Cell { return sheet.Text(read(r)) }}
}

func number[T crutchlab.Value | float64 | int](name, unit, meaning string, read func(*row) T) column {
	return column{name, numberKind, unit, meaning, always, func(r *row) crutchlab.Cell { return sheet.Number(read(r)) }}
}

// given is a number that is 0 when it was not given.
func given(name, unit, meaning string, read func(*row) float64) column {
	return column{name, numberKind, unit, meaning, always, func(r *row) crutchlab.Cell { return sheet.Given(read(r)) }}
}

// score is a number for which 0 is a real value.
func score(name, meaning string, read func(*row) *float64) column {
	return number(name, "", meaning, func(r *row) crutchlab.Value {
		if value := read(r); value != nil {
			return crutchlab.Value(*value)
		}
		return crutchlab.Unknown()
	})
}

func flag(name, meaning string, read func(*row) bool) column {
	return column{name, flagKind, "", meaning, always, func(r *row) crutchlab.Cell { return sheet.YesOrNo(read(r)) }}
}

func (c column) only(shown audience) column {
	c.shown = shown
	return c
}

// pool holds the columns that are not indicators, for the tables to pick from by name.
var pool = []column{
	number("subject", "", "The patient's number in this table.", func(r *row) int { return r.subject }).
		only(anonymousOnly),
	text("patient", "The patient's code.", func(r *row) string { return r.Trial.Patient }).only(namedOnly),
	text("name", "The patient's name.", func(r *row) string { return r.patient.Name }).only(namedOnly),
	given("birth_year", "", "The year of birth.", func(r *row) float64 { return float64(r.patient.BirthYear) }).
		only(namedOnly),
	text("condition", "The diagnosis.", func(r *row) string { return string(r.patient.Condition) }).only(namedOnly),
	text("sex", "female, male or other.", func(r *row) string { return r.patient.Sex }),
	given("height_cm", "cm", "The patient's height.", func(r *row) float64 { return r.patient.HeightCm }),

	text("date", "The visit's date, as 2026-12-21.", func(r *row) string { return r.Trial.Day() }).only(namedOnly),
	number("day", "days", "Time since the patient's first trial in this table.", func(r *row) int { return r.day }),
	text("aid", "The kind of walking aid.", func(r *row) string { return r.Trial.Visit.Aid }).only(namedOnly),
	text("side", "The hand with the aid: left, right or both.", func(r *row) string { return r.Trial.Visit.Side }),
	given("crutches", "", "How many aids were used.", func(r *row) float64 { return float64(r.Trial.Visit.Crutches) }),
	given("weight_kg", "kg", "Body weight on the day.", func(r *row) float64 { return r.Trial.Visit.WeightKg }),
	score("edss", "Expanded Disability Status Scale.", func(r *row) *float64 { return r.Trial.Visit.EDSS }),
	score("pain", "Pain, from 0 to 10.", func(r *row) *float64 { return r.Trial.Visit.Pain }),
	score("borg", "Exertion on Borg's CR10 scale.", func(r *row) *float64 { return r.Trial.Visit.Borg }),
	text("affected_leg", "left, right or both.", func(r *row) string { return r.Trial.Visit.AffectedLeg }),
	text("assistance", "A person's help.", func(r *row) string { return r.Trial.Visit.Assistance }).only(namedOnly),
	text("orthosis", "The orthosis worn.", func(r *row) string { return r.Trial.Visit.Orthosis }).only(namedOnly),
	text("examiner", "Who led the visit.", func(r *row) string { return r.Trial.Visit.Examiner }).only(namedOnly),

	text("test", "The test's id; empty for a free recording.", func(r *row) string { return r.Trial.Test.Protocol }),
	text("test_name", "The test in words.", func(r *row) string { return Title(r.Trial.Test) }).only(namedOnly),
	text("pace", "comfortable or fast.", func(r *row) string { return string(r.Trial.Test.Pace) }),
	given("timed_distance_m", "m", "The distance between the test's lines.", func(r *row) float64 {
		test, _ := r.Trial.Test.Completed()
		return test.TimedDistanceM
	}),
	text("target", "The load target in words.", func(r *row) string { return r.Trial.Test.TargetText() }),

	number("id", "", "The trial's id in the library.", func(r *row) int { return int(r.Trial.ID) }).only(namedOnly),
	number("trial", "", "The trial's number for this patient.", func(r *row) int { return r.Trial.Number }),
	text("started", "The local date and time.", func(r *row) string { return r.Trial.Started.Format(time.DateTime) }).
		only(namedOnly),
	text("source", "The devices, or the imported file.", func(r *row) string { return r.Trial.Source }).only(namedOnly),
	text("status", "complete, interrupted or capturing.", func(r *row) string { return string(r.Trial.Status) }),
	flag("simulated", "1 if no person walked.", func(r *row) bool { return r.Trial.Simulated }),
	flag("by_hand", "1 for a stopwatch or paper result, with no tip.", func(r *row) bool { return byHand(r.Trial) }),
	flag("excluded", "1 if the trial is not in its visit's means: left out, invalid or unfinished.",
		func(r *row) bool { return r.Trial.Excluded != "" }),
	text("excluded_because", "Why it is not.", func(r *row) string { return r.Trial.Excluded }).only(namedOnly),
	number("duration_s", "s", "The length of the recording.", func(r *row) float64 { return r.Trial.DurationS }),
	number("timed_s", "s", "The time over the test's distance or course.",
		func(r *row) crutchlab.Value { return r.TimeS() }),
	number("distance_m", "m", "The whole walk, as the crutch estimated it.",
		func(r *row) crutchlab.Value { return r.DistanceM }),
	number("distance_uncertainty_m", "m", "The error of distance_m is under this 19 times in 20.",
		func(r *row) crutchlab.Value { return r.wholeWalkBound() }),
	number("test_distance_uncertainty_m", "m", "The same for test_distance_m, unless a tape measured it.",
		func(r *row) crutchlab.Value { return r.testDistanceBound() }),
	number("climb_m", "m", "The height gained over the whole walk.", func(r *row) crutchlab.Value { return r.ClimbM }),
	text("timing", "What started and stopped the clock.", func(r *row) string { return string(r.Timing.Source) }),
	text("method", "The estimator of attitude and path.", func(r *row) string { return string(r.Method) }),
	text("method_version", "The version of the analysis.", func(r *row) string {
		if r.Method == "" {
			return ""
		}
		return gait.MethodVersion
	}),
	text("warnings", "The warnings' codes, with spaces between them.", warningCodes),

	number("visit_trials", "", "How many trials the means are of.", func(r *row) int { return len(r.visit.Trials) }),
	number("visit_left_out", "", "How many others the test had.", func(r *row) int { return len(r.visit.LeftOut) }),
	flag("visit_by_hand", "1 if a stopwatch or paper result is in the means.",
		func(r *row) bool { return r.visit.ByHand() }),
	number("visit_timed_s", "s", "The mean of the trials' timed_s.",
		func(r *row) crutchlab.Value { return r.visit.TimeS }),
}

func warningCodes(r *row) string {
	var codes []string
	for _, w := range r.Warnings {
		codes = append(codes, w.Code)
	}
	slices.Sort(codes)
	return strings.Join(slices.Compact(codes), " ")
}

// pick takes columns from the pool by their names, which have spaces between them.
func pick(names string) (columns []column) {
	for name := range strings.FieldsSeq(names) {
		columns = append(columns, pool[slices.IndexFunc(pool, func(c column) bool { return c.name == name })])
	}
	return columns
}

// trialColumns adds to the end only, for programs that read a column by its position.
func trialColumns() []column {
	return slices.Concat(
		pick("subject patient name birth_year condition aid started source excluded_because day trial sex height_cm"),
		pick("weight_kg edss side crutches test pace status simulated excluded duration_s distance_m climb_m"),
		indicatorColumns(),
		pick("timing method method_version warnings id date test_name target by_hand timed_distance_m timed_s"),
		pick("pain borg affected_leg assistance orthosis examiner distance_uncertainty_m test_distance_uncertainty_m"),
		sideColumns(),
		pick("visit_trials visit_timed_s"),
		visitMeanColumns(),
	)
}

func visitColumns() []column {
	return slices.Concat(
		pick("subject patient name birth_year condition sex height_cm date day weight_kg edss aid side crutches"),
		pick("pain borg affected_leg assistance orthosis examiner"),
		pick("test test_name pace timed_distance_m target simulated"),
		pick("visit_trials visit_left_out visit_by_hand visit_timed_s"),
		indicatorColumns(), sideColumns(), pick("warnings"),
	)
}

func dayColumns() []column {
	columns := append(pick("subject patient name birth_year condition sex date day weight_kg simulated"),
		flag("whole_day", "1 if over 12 h were recorded between 07:00 and 22:00.",
			func(r *row) bool { return r.life.Whole() }),
		text("prescription", "The leg's limit on that day.", func(r *row) string { return r.life.Prescribed }),
	)
	for _, i := range (Day{}).Figures() {
		columns = append(columns, number(i.Key, i.Unit, i.Label+". "+i.Explanation, func(r *row) crutchlab.Value {
			return r.Indicators.Get(i.Key).Value
		}))
	}
	return append(columns, pick("warnings")...)
}

// cycleTrialColumns say whose cycle a row is.
func cycleTrialColumns() []column {
	return pick("subject patient id trial date day test pace excluded method")
}

func indicatorColumns() (columns []column) {
	for _, i := range gait.Catalogue() {
		columns = append(columns, number(i.Key, i.Unit, i.Label+". "+i.Explanation, func(r *row) crutchlab.Value {
			return r.value(r.Indicators, i.Key)
		}))
	}
	return columns
}

// value withholds the result of an invalid trial, since a table's reader may never see its warnings.
func (r *row) value(list gait.Indicators, key string) crutchlab.Value {
	if (key == speedKey || key == distanceKey || key == timeKey) && r.Invalid() {
		return crutchlab.Unknown()
	}
	return list.Get(key).Value
}

// sidedKeys are the indicators, beside the published ones, in which two crutches may differ.
var sidedKeys = []string{
	"stride_m", "ap_amplitude_deg", "ap_at_peak_deg", "ml_at_peak_deg", "roll_at_peak_deg", "handle_turn_deg",
}

func sideColumns() (columns []column) {
	for _, site := range crutchlab.CrutchSites() {
		for _, i := range gait.Catalogue() {
			if i.Key == speedKey || !i.Published && !slices.Contains(sidedKeys, i.Key) {
				continue
			}
			meaning := i.Key + " of the " + site + " crutch alone, when two were measured."
			columns = append(columns, number(site+"_"+i.Key, i.Unit, meaning, func(r *row) crutchlab.Value {
				return r.Sides[site].Get(i.Key).Value
			}))
		}
	}
	return columns
}

func visitMeanColumns() (columns []column) {
	for _, key := range []string{speedKey, distanceKey, loadKey} {
		meaning := "The visit's mean of " + key + " for this test and aid, which its report rounds."
		columns = append(columns, number("visit_"+key, gait.Catalogue().Get(key).Unit, meaning,
			func(r *row) crutchlab.Value { return r.visit.Indicators.Get(key).Value }))
	}
	return columns
}
