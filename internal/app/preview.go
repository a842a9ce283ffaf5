package app

import (
	"context"
	"slices"

	"crutchlab"
	"crutchlab/processing/gait"
	"crutchlab/storage/files"
)

// Preview is what a source becomes under a profile, for a person to judge before anything is stored.
type Preview struct {
	Recording crutchlab.Recording
	Analysis  *gait.Analysis     // nil for a table of other things
	Found     crutchlab.Mounting // empty when it was not sought, or the walk does not show it
}

// The mountings that change only the signs of a sensor.
const (
	Unturned    crutchlab.Mounting = "+x,+y,+z"
	LeftHanded  crutchlab.Mounting = "-x,+y,+z,mirrored"
	AccReversed crutchlab.Mounting = "+x,+y,+z,acc-reversed"

	// UpsideDown reads just as [AccReversed] does, but for the sign of the roll. Only a person can tell them apart.
	UpsideDown crutchlab.Mounting = "-x,+y,-z"
)

// PreviewOf reads and analyses a source. With findMounting, the profile's mounting gives only the sensor's
// signs, and the walk shows how it is turned.
func PreviewOf(
	ctx context.Context, source files.Source, profile crutchlab.Profile, findMounting bool,
) (Preview, error) {
	_, rec, err := source.Trial(ctx, profile)
	if err != nil {
		return Preview{}, err
	}
	sites := slices.DeleteFunc(rec.Sites(), func(site string) bool { return !crutchlab.IsCrutch(site) })
	signs := rec.Streams[0].Profile.Mounting
	// A file that was exported with its mounting needs no other.
	known := !slices.Contains([]crutchlab.Mounting{"", profile.Mounting, LeftHanded, AccReversed}, signs)
	if !findMounting || known || len(sites) == 0 || len(rec.Streams) > 1 {
		return analyzedPreview(ctx, rec, ""), ctx.Err()
	}
	p := mountedPreview(ctx, rec, sites[0], signs)
	// Left-handed axes turn the gyroscope against gravity, so no turning of them gives a distance.
	if signs == "" && !p.hasDistance() {
		if other := mountedPreview(ctx, rec, sites[0], LeftHanded); other.hasDistance() {
			p = other
		}
	}
	return p, ctx.Err()
}

func mountedPreview(ctx context.Context, rec crutchlab.Recording, site string, signs crutchlab.Mounting) Preview {
	stream := rec.Streams[0]
	stream.Profile.Mounting = signs
	rec.Streams = []crutchlab.Stream{stream.Calibrated()}
	var found crutchlab.Mounting
	if turn, err := gait.DetectMounting(ctx, rec, site); err == nil { // too few steps leave the choice to the user
		found = signs.Then(turn)
		stream.Profile.Mounting = found
	}
	rec.Streams = []crutchlab.Stream{stream}
	return analyzedPreview(ctx, rec, found)
}

func analyzedPreview(ctx context.Context, rec crutchlab.Recording, found crutchlab.Mounting) Preview {
	analysis, err := analyze(ctx, rec, gait.Options{})
	if err != nil {
		analysis = nil
	}
	return Preview{Recording: rec, Analysis: analysis, Found: found}
}

func (p Preview) hasDistance() bool {
	return p.Found != "" && p.Analysis != nil && p.Analysis.DistanceM.Known()
}
