package processing

import "crutchlab"

// Value is a result that the data may not support.
type Value = crutchlab.Value

// Unknown returns the value of what cannot be known.
func Unknown() Value { return crutchlab.Unknown() }
