package screentest

import "time"

// The screens begin a new visit at midnight. A test that runs near it does so in another time zone.
func init() {
	const shiftS = 2 * 60 * 60
	now := time.Now()
	_, offsetS := now.Zone()
	switch now.Hour() {
	case 23:
		time.Local = time.FixedZone("before midnight", offsetS-shiftS)
	case 0:
		time.Local = time.FixedZone("after midnight", offsetS+shiftS)
	}
}
