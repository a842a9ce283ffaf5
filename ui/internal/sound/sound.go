// Package sound plays the window's few tones. Without a sound device it stays silent.
package sound

import (
	"bytes"
	"encoding/binary"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/ebitengine/oto/v3"
)

// Cue is something that a tone tells. The tones differ in rhythm as well as pitch.
type Cue int

// The cues.
const (
	Over   Cue = iota // two high beeps
	Under             // one low note
	Minute            // one short note
	TimeUp            // three rising notes
	Fault             // three falling notes
)

type note struct{ hertz, seconds float64 }

var tunes = map[Cue][]note{
	Over:   {{1175, 0.09}, {0, 0.04}, {1175, 0.09}},
	Under:  {{330, 0.3}},
	Minute: {{660, 0.15}},
	TimeUp: {{523, 0.16}, {659, 0.16}, {784, 0.35}},
	Fault:  {{880, 0.14}, {660, 0.14}, {440, 0.3}},
}

const sampleRate = 44100

var (
	silent atomic.Bool
	// A process may open the device only once. That can take a while, so it waits for the first use.
	device = sync.OnceValue(func() *oto.Context {
		context, ready, err := oto.NewContext(&oto.NewContextOptions{
			SampleRate: sampleRate, ChannelCount: 1, Format: oto.FormatSignedInt16LE, BufferSize: 50 * time.Millisecond,
		})
		if err == nil {
			<-ready
			err = context.Err()
		}
		silent.Store(err != nil)
		if err != nil {
			return nil
		}
		return context
	})
)

// Prepare opens the sound device in the background, so that the first tone is not late.
func Prepare() { go device() }

// Silent reports whether the sound device was tried and does not work.
func Silent() bool { return silent.Load() }

// Play starts a tone and returns at once.
func Play(cue Cue) {
	go func() {
		context := device()
		if context == nil {
			return
		}
		player := context.NewPlayer(bytes.NewReader(render(tunes[cue])))
		player.Play()
		for player.IsPlaying() && context.Err() == nil { // a player that is collected stops
			time.Sleep(100 * time.Millisecond)
		}
	}()
}

// render gives 16-bit samples. Each note fades in and out, since a sudden edge clicks.
func render(notes []note) []byte {
	const fadeS, volume = 0.008, 0.6 * math.MaxInt16
	var samples []byte
	for _, n := range notes {
		for i := range int(n.seconds * sampleRate) {
			t := float64(i) / sampleRate
			level := volume * min(1, t/fadeS, (n.seconds-t)/fadeS) * math.Sin(2*math.Pi*n.hertz*t)
			samples = binary.LittleEndian.AppendUint16(samples, uint16(int16(level)))
		}
	}
	return samples
}
