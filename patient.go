package crutchlab

// DemoPatient is the code under which the window files walks of the simulator.
const DemoPatient = "DEMO"

// Patient is a person who walks. Only the code is required; zero values mean "not given".
type Patient struct {
	Code      string    `json:"code"`
	Name      string    `json:"name,omitempty"`
	BirthYear int       `json:"birth_year,omitempty"`
	Sex       string    `json:"sex,omitempty"` // "female", "male" or "other"
	HeightCm  float64   `json:"height_cm,omitempty"`
	Condition Condition `json:"condition,omitempty"`
	Notes     string    `json:"notes,omitempty"`
}

// Condition is a diagnosis. The named ones have published change thresholds; any text is allowed.
type Condition string

// The conditions with published change thresholds.
const (
	MultipleSclerosis Condition = "multiple sclerosis"
	ChronicStroke     Condition = "stroke, chronic"
	SubacuteStroke    Condition = "stroke, subacute"
	Parkinsons        Condition = "Parkinson's disease"
	HipFracture       Condition = "hip fracture"
	OlderAdult        Condition = "older adult"
)

// Visit is how the patient was on the day of a trial. Zero values mean "not given".
type Visit struct {
	WeightKg float64  `json:"weight_kg,omitempty"`
	EDSS     *float64 `json:"edss,omitempty"` // 0 is a real score
	Aid      string   `json:"aid,omitempty"`
	Side     string   `json:"side,omitempty"` // "left", "right" or "both"
	Crutches int      `json:"crutches,omitempty"`
}
