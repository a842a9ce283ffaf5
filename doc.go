// Package crutchlab holds the nouns that every other part of CrutchLab shares: channels,
// recordings, profiles, calibrations, patients and trials. It does no I/O.
//
// Data goes one way, device → acquisition → storage → processing → ui, and those packages
// meet only in the types declared here.
//
// Two words are easily confused. A unit is a unit of measure, such as N. A site is where a
// sensor is worn or carried, such as "left" or "right_foot"; it prefixes that sensor's channels.
package crutchlab

// Version is the product's version. Reports and the --version flags show it.
const Version = "1.1.0"

// StandardGravity is in m/s². It turns kilograms into newtons and g into m/s².
const StandardGravity = 9.80665
