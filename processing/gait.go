package processing

import (
	"context"

	"crutchlab"
	"crutchlab/processing/gait"
)

type (
	// Analysis is [gait.Analysis].
	Analysis = gait.Analysis
	// Span is [gait.Span].
	Span = gait.Span
	// Stance is [gait.Stance].
	Stance = gait.Stance
	// Gap is [gait.Gap].
	Gap = gait.Gap
	// Flag is [gait.Flag].
	Flag = gait.Flag
	// Cycle is [gait.Cycle].
	Cycle = gait.Cycle
	// TimingSource is [gait.TimingSource].
	TimingSource = gait.TimingSource
	// Timing is [gait.Timing].
	Timing = gait.Timing
	// Curves is [gait.Curves].
	Curves = gait.Curves
	// Band is [gait.Band].
	Band = gait.Band
	// Symmetry is [gait.Symmetry].
	Symmetry = gait.Symmetry
	// LegMethod is [gait.LegMethod].
	LegMethod = gait.LegMethod
	// Stride is [gait.Stride].
	Stride = gait.Stride
	// Body is [gait.Body].
	Body = gait.Body
	// Leg is [gait.Leg].
	Leg = gait.Leg
	// JointAngle is [gait.JointAngle].
	JointAngle = gait.JointAngle
	// JointParameter is [gait.JointParameter].
	JointParameter = gait.JointParameter
	// Coordination is [gait.Coordination].
	Coordination = gait.Coordination
	// Standing is [gait.Standing].
	Standing = gait.Standing
	// LegRow is [gait.LegRow].
	LegRow = gait.LegRow
	// Indicator is [gait.Indicator].
	Indicator = gait.Indicator
	// Indicators is [gait.Indicators].
	Indicators = gait.Indicators
	// Live is [gait.Live].
	Live = gait.Live
	// LiveState is [gait.LiveState].
	LiveState = gait.LiveState
	// Method is [gait.Method].
	Method = gait.Method
	// Parameter is [gait.Parameter].
	Parameter = gait.Parameter
	// Options is [gait.Options].
	Options = gait.Options
	// LoadTarget is [gait.LoadTarget].
	LoadTarget = gait.LoadTarget
	// Verdict is [gait.Verdict].
	Verdict = gait.Verdict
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
