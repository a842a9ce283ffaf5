package gait

import (
	"crutchlab"
	"crutchlab/processing/internal/pivot"
)

// Build is what a walk showed of a crutch and its IMU. A length that was neither stated nor shown
// is unknown; the estimate then used a usual one, and its doubt is in the [Uncertainty].
type Build struct {
	IMUHeightM     Value `json:"imu_height_m"`
	IMUForwardM    Value `json:"imu_forward_m"` // from the shaft's axis, as is the next
	IMULeftM       Value `json:"imu_left_m"`
	FerruleRadiusM Value `json:"ferrule_radius_m"`
}

// buildOf is nil for a method other than the smoother, without steps, and for the whole of two crutches.
func buildOf(w *walk) *Build {
	c := w.crutch
	if c == nil || len(w.cycles) == 0 || w.pair != nil || w.misMounted {
		return nil
	}
	values := c.Constants()
	shown := func(at int) Value {
		if !c.Shown[at] {
			return crutchlab.Unknown()
		}
		return Value(values[at])
	}
	return &Build{
		IMUForwardM: shown(pivot.ArmAt), IMULeftM: shown(pivot.ArmAt + 1), IMUHeightM: shown(pivot.ArmAt + 2),
		FerruleRadiusM: shown(pivot.RadiusAt),
	}
}
