package crutchlab

import (
	"slices"
	"strings"
)

// The quantities with a single column. Vectors add an axis: see [Axes].
const (
	Time      = "time"
	Seq       = "seq"
	Force     = "force"
	InclPitch = "incl_pitch"
	InclRoll  = "incl_roll"
	Mark      = "marker"
)

// The sensors with a column for each axis.
const (
	Acc  = "acc"
	Gyr  = "gyr"
	Mag  = "mag"
	Quat = "quat"
)

// Axes names the columns of a vector sensor: acc_x, acc_y, acc_z, or quat_w to quat_z.
func Axes(sensor string) []string {
	xyz := []string{sensor + "_x", sensor + "_y", sensor + "_z"}
	if sensor == Quat {
		return append([]string{"quat_w"}, xyz...)
	}
	return xyz
}

// Channel describes one column of samples.
type Channel struct {
	Name string `json:"name"` // "force", "left.acc_x", or a foreign column's own name
	Unit string `json:"unit"`
}

// Site is the channel's prefix, or "" for a lone crutch and for foreign columns.
func (c Channel) Site() string {
	site, _ := splitSite(c.Name)
	return site
}

// Quantity is the channel's name without its site.
func (c Channel) Quantity() string {
	_, quantity := splitSite(c.Name)
	return quantity
}

// Known reports whether CrutchLab gives the channel a meaning. Others are only kept and plotted.
func (c Channel) Known() bool {
	_, ok := dimensions[c.Quantity()]
	return ok
}

// Physical reports whether a known channel is in a unit that converts to its default one
// without a calibration: newtons and kgf do, volts and counts do not.
func (c Channel) Physical() bool {
	_, ok := c.scale()
	return ok
}

// At returns the channel moved to a site.
func (c Channel) At(site string) Channel {
	c.Name = c.Quantity()
	if site != "" {
		c.Name = site + "." + c.Name
	}
	return c
}

// String writes the channel as a header cell: "force [N]".
func (c Channel) String() string {
	if c.Unit == "" {
		return c.Name
	}
	return c.Name + " [" + c.Unit + "]"
}

// IsCrutch reports whether a site is a crutch rather than a part of the body.
func IsCrutch(site string) bool {
	return site != "pelvis" && !slices.ContainsFunc([]string{"_thigh", "_shank", "_foot"},
		func(segment string) bool { return strings.HasSuffix(site, segment) })
}

// splitSite cuts a name at its first dot, unless the dot belongs to a foreign name such as "No. 3".
func splitSite(name string) (site, quantity string) {
	site, quantity, found := strings.Cut(name, ".")
	if !found || !isWord(site) || quantity == "" || !isLetter(rune(quantity[0])) {
		return "", name
	}
	if _, known := dimensions[quantity]; !known && IsCrutch(site) && site != "left" && site != "right" {
		return "", name
	}
	return site, quantity
}

func isLetter(r rune) bool { return 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' }

func isWord(s string) bool {
	return s != "" && isLetter(rune(s[0])) && !strings.ContainsFunc(s, func(r rune) bool {
		return !isLetter(r) && r != '_' && (r < '0' || r > '9')
	})
}
