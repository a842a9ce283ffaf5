package processing

import (
	"context"

	"crutchlab"
	"crutchlab/processing/gait"
)

// The types of package gait, which describes them.
type (
	Analysis       = gait.Analysis
	Span           = gait.Span
	Stance         = gait.Stance
	Gap            = gait.Gap
	Flag           = gait.Flag
	Cycle          = gait.Cycle
	TimingSource   = gait.TimingSource
	Timing         = gait.Timing
	Curves         = gait.Curves
	Band           = gait.Band
	Symmetry       = gait.Symmetry
	LegMethod      = gait.LegMethod
	Stride         = gait.Stride
	Body           = gait.Body
	Leg            = gait.Leg
	JointAngle     = gait.JointAngle
	JointParameter = gait.JointParameter
	Coordination   = gait.Coordination
	Standing       = gait.Standing
	LegRow         = gait.LegRow
	Indicator      = gait.Indicator
	Indicators     = gait.Indicators
	Live           = gait.Live
	LiveState      = gait.LiveState
	Method         = gait.Method
	Parameter      = gait.Parameter
	Options        = gait.Options
	LoadTarget     = gait.LoadTarget
	Verdict        = gait.Verdict
)

// The constants of package gait, which describes them.
const (
	FlagTurn         = gait.FlagTurn
	FlagRest         = gait.FlagRest
	FlagGap          = gait.FlagGap
	FlagDragged      = gait.FlagDragged
	TimingPhotocells = gait.TimingPhotocells
	TimingKey        = gait.TimingKey
	TimingEdited     = gait.TimingEdited
	TimingDistance   = gait.TimingDistance
	TimingClock      = gait.TimingClock
	TimingCycles     = gait.TimingCycles
	LegsSmoother     = gait.LegsSmoother
	LegsPublished    = gait.LegsPublished
	StandingS        = gait.StandingS
	MethodVersion    = gait.MethodVersion
	Smoother         = gait.Smoother
	CAHRS            = gait.CAHRS
	Inclinometer     = gait.Inclinometer
	NoVerdict        = gait.NoVerdict
	UnderTarget      = gait.UnderTarget
	InTarget         = gait.InTarget
	OverTarget       = gait.OverTarget
)

// Analyze calls [gait.Analyze].
func Analyze(ctx context.Context, rec crutchlab.Recording, opts Options) (*Analysis, error) {
	return gait.Analyze(ctx, rec, opts)
}

// Catalogue calls [gait.Catalogue].
func Catalogue() Indicators {
	return gait.Catalogue()
}

// NewLive calls [gait.NewLive].
func NewLive(channels []crutchlab.Channel, site string, facts crutchlab.Facts, profile crutchlab.Profile) *Live {
	return gait.NewLive(channels, site, facts, profile)
}

// DetectMounting calls [gait.DetectMounting].
func DetectMounting(ctx context.Context, rec crutchlab.Recording, site string) (crutchlab.Mounting, error) {
	return gait.DetectMounting(ctx, rec, site)
}

// Methods calls [gait.Methods].
func Methods() []Method {
	return gait.Methods()
}

// CycleSheet calls [gait.CycleSheet].
func CycleSheet(a *Analysis) crutchlab.Sheet {
	return gait.CycleSheet(a)
}

// IndicatorSheet calls [gait.IndicatorSheet].
func IndicatorSheet(a *Analysis) crutchlab.Sheet {
	return gait.IndicatorSheet(a)
}

// PercentOfWeight calls [gait.PercentOfWeight].
func PercentOfWeight(forceN Value, weightKg float64) Value {
	return gait.PercentOfWeight(forceN, weightKg)
}
