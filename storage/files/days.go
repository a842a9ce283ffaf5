package files

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"crutchlab"
	"crutchlab/storage/files/internal/days"
	"crutchlab/storage/files/internal/reader"
	"crutchlab/storage/files/internal/sensors"
	"crutchlab/storage/files/internal/timebase"
)

// Days reads a logger's files as one recording of daily life, and hands it over a calendar day at a time,
// so that a week takes the memory of a day. Files follow their dates or, without those, their names.
// progress is told the fraction that was read, and may be nil.
func (s Source) Days(
	ctx context.Context, profile crutchlab.Profile, progress func(fraction float64),
	each func(crutchlab.Trial, crutchlab.Recording) error,
) error {
	var refused error // by each, which is no fault of the files
	cutter := days.Cutter{Profile: profile, Day: func(f *reader.File) error {
		f.Facts[crutchlab.FactProtocol] = crutchlab.DayProtocol
		sensors.Settle(f, profile)
		rec, err := recordingOf(f, profile)
		for i, stream := range rec.Streams {
			rec.Streams[i].Lost = timebase.LostWhileOn(stream)
		}
		if err == nil {
			refused = each(s.trialOf(f, rec), rec)
		}
		return cmp.Or(err, refused)
	}}
	add := func(part *reader.File) error {
		timebase.SettleUnit(part)
		takeStart(part)
		return cutter.Add(part)
	}
	err := s.withMembers(profile, func(members []member) error {
		members = inOrder(ctx, members, profile)
		for i, m := range members {
			cutter.NextFile(changed(m.name, s.Paths[0]))
			last, err := m.telling(progress, i, len(members)).read(ctx, profile, add)
			if err == nil {
				err = add(last)
			} else if len(members) > 1 && reader.IsEmpty(err) { // a logger that was switched on and off at once
				continue
			}
			if err != nil && len(members) > 1 {
				return cmp.Or(ctx.Err(), memberError(filepath.Base(m.name), err))
			} else if err != nil {
				return err
			}
		}
		return cutter.Flush()
	})
	return cmp.Or(refused, err)
}

// changed is when the first of some paths that exists was last written.
func changed(paths ...string) time.Time {
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil {
			return info.ModTime()
		}
	}
	return time.Now()
}

var digitRun = regexp.MustCompile(`\d+`)

// inOrder sorts a logger's files by their first stamps if all have a date, and otherwise by name, with
// LOG9 before LOG10.
func inOrder(ctx context.Context, members []member, profile crutchlab.Profile) []member {
	const digits = 20
	key := func(m member) string {
		return digitRun.ReplaceAllStringFunc(strings.ToLower(m.name), func(number string) string {
			return strings.Repeat("0", max(digits-len(number), 0)) + number
		})
	}
	slices.SortStableFunc(members, func(a, b member) int { return strings.Compare(key(a), key(b)) })
	starts := map[string]time.Time{}
	for _, m := range members {
		f, err := m.start(reader.HeadBytes).read(ctx, profile, nil)
		if err != nil {
			continue // the whole reading reports it
		}
		timebase.SettleUnit(f)
		takeStart(f)
		if f.Started.IsZero() {
			return members
		}
		starts[m.name] = f.Started
	}
	slices.SortStableFunc(members, func(a, b member) int { return starts[a.name].Compare(starts[b.name]) })
	return members
}

// through returns a member whose content passes through another reader.
func (m member) through(wrap func(content io.Reader, size int64) io.Reader) member {
	return member{m.name, func() (io.ReadCloser, int64, error) {
		content, size, err := m.open()
		if err != nil {
			return nil, 0, err
		}
		return struct {
			io.Reader
			io.Closer
		}{wrap(content, size), content}, 0, nil
	}}
}

// start is the first bytes of a member, which read as a file with a torn end.
func (m member) start(bytes int64) member {
	return m.through(func(content io.Reader, _ int64) io.Reader { return io.LimitReader(content, bytes) })
}

// telling reports the progress through the ith of some members.
func (m member) telling(progress func(float64), i, members int) member {
	if progress == nil {
		return m
	}
	return m.through(func(content io.Reader, size int64) io.Reader {
		if info, err := os.Stat(m.name); err == nil { // a gzipped file is read as it lies
			size = info.Size()
		}
		return &counter{content: content, tell: func(read int64) {
			progress((float64(i) + min(float64(read)/float64(max(size, 1)), 1)) / float64(members))
		}}
	})
}

type counter struct {
	content io.Reader
	read    int64
	tell    func(read int64)
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.content.Read(p)
	c.read += int64(n)
	c.tell(c.read)
	return n, err
}

var errEnough = errors.New("enough was read")

// first reads only the first part of a long table.
func (m member) first(ctx context.Context, profile crutchlab.Profile) (*reader.File, error) {
	var first *reader.File
	f, err := m.read(ctx, profile, func(part *reader.File) error {
		first = part
		return errEnough
	})
	if errors.Is(err, errEnough) {
		return first, nil
	}
	return f, err
}
