// Package display asks the windowing system what Fyne does not tell: whether a window can be
// opened at all, and whether it is minimised.
package display

import (
	"errors"
	"image"
	"io"
	"log"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"github.com/go-gl/glfw/v3.3/glfw"
)

const instead = `; the "crutch" program records, analyses and prints reports without a window: run "crutch --help"`

var (
	errNoDisplay = errors.New("there is no display to open the window on" + instead)
	errNoOpenGL  = errors.New("the window needs OpenGL 2.1, which this display lacks, as some remote desktops do: " +
		"work at the computer itself, or install a graphics driver or Mesa's software OpenGL" + instead)
)

// Check opens a hidden window as Fyne would, which crashes or hangs when that fails. It must run
// on the main goroutine.
func Check() (err error) {
	defer log.SetOutput(log.Writer())
	log.SetOutput(io.Discard) // GLFW logs some of its errors and panics with the rest
	failure := errNoDisplay
	defer func() {
		if recover() != nil {
			err = failure
		}
	}()
	if glfw.Init() != nil {
		return failure
	}
	glfw.WindowHint(glfw.Visible, glfw.False)
	glfw.GetTime() // panics if Init failed without saying so
	failure = errNoOpenGL
	glfw.WindowHint(glfw.ContextVersionMajor, 2)
	glfw.WindowHint(glfw.ContextVersionMinor, 1)
	window, err := glfw.CreateWindow(1, 1, "", nil, nil)
	if err != nil {
		return failure
	}
	window.Destroy()
	glfw.DefaultWindowHints()
	return nil
}

// Sensor is an invisible object that learns which native window it is painted in.
type Sensor struct {
	Object fyne.CanvasObject
	native *glfw.Window
}

// NewSensor returns a sensor, whose Object belongs in the window's content.
func NewSensor() *Sensor {
	s := &Sensor{}
	blank := image.NewRGBA(image.Rect(0, 0, 1, 1))
	raster := canvas.NewRaster(func(int, int) image.Image {
		s.native = glfw.GetCurrentContext()
		return blank
	})
	raster.Resize(fyne.NewSquareSize(1))
	s.Object = raster
	return s
}

// Minimised reports whether the window is out of sight. Fyne would go on painting it.
func (s *Sensor) Minimised() bool {
	return s.native != nil && s.native.GetAttrib(glfw.Iconified) == glfw.True
}
