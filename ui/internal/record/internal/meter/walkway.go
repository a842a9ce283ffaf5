package meter

import (
	"fmt"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"crutchlab"
	"crutchlab/ui/internal/look"
)

// Course is a walkway with its timed stretch.
type Course struct {
	LengthM, FromM, ToM float64
	TurnAtM             float64 // 0 unless the patient comes back
}

// CourseOf returns the course of a test over a distance.
func CourseOf(p crutchlab.Protocol) Course {
	if p.TurnAtM > 0 {
		return Course{LengthM: 2 * p.TurnAtM, ToM: 2 * p.TurnAtM, TurnAtM: p.TurnAtM}
	}
	return Course{LengthM: p.WalkwayM, FromM: p.TimedFromM, ToM: p.TimedFromM + p.TimedM}
}

// line is a place on the course that has a name. Those where a mark is due are drawn taller.
type line struct {
	atM    float64
	marked bool
	rule   *look.Surface
	label  *look.Text
}

// Walkway draws a course, and the patient on it.
type Walkway struct {
	*fyne.Container
	course            Course
	atM               float64 // NaN when that is not known
	floor, timed, dot *look.Surface
	lines             []line
}

const (
	walkwayMargin = 22 // room for half a label
	walkwayHeight = 54
	floorY        = 17
	floorHeight   = 10
	dotSize       = 24
)

// NewWalkway returns a walkway without a course.
func NewWalkway() *Walkway {
	w := &Walkway{
		atM: math.NaN(), floor: look.NewSurface(theme.ColorNameButton),
		timed: look.NewSurface(theme.ColorNamePrimary), dot: look.NewSurface(theme.ColorNamePrimary),
	}
	w.floor.Radius, w.timed.Radius, w.dot.Radius = floorHeight/2, 0, dotSize/2
	w.timed.Alpha = 0x70
	w.Container = container.New(walkwayLayout{w})
	return w
}

// Set shows a course, and glides the patient towards a place on it. NaN shows nobody.
func (w *Walkway) Set(course Course, atM float64) {
	const glide = 0.15 // of the way left, in each frame: the distance is known only at each landing
	if course != w.course {
		w.course = course
		w.build()
	}
	if math.IsNaN(w.atM) {
		w.atM = atM
	}
	w.atM += glide * (atM - w.atM)
	look.SetVisible(w.dot, !math.IsNaN(w.atM))
	w.placeDot()
}

func (w *Walkway) build() {
	c := w.course
	w.lines, w.Objects = nil, []fyne.CanvasObject{w.floor, w.timed}
	add := func(atM float64, name string, marked bool) {
		l := line{atM, marked, look.NewSurface(look.ColorMuted), look.NewText(name)}
		l.rule.Radius, l.label.Align, l.label.Color = 0, fyne.TextAlignCenter, look.ColorMuted
		if marked {
			l.rule.Color, l.label.Color, l.label.Bold = theme.ColorNameForeground, theme.ColorNameForeground, true
		}
		w.lines, w.Objects = append(w.lines, l), append(w.Objects, l.rule, l.label)
	}
	metres := func(atM float64) string { return fmt.Sprintf("%g m", atM) }
	if c.TurnAtM > 0 {
		add(0, "Chair", true)
		add(c.TurnAtM, "Turn at "+metres(c.TurnAtM), false)
		add(c.LengthM, "Chair", true)
	} else {
		if c.FromM > 0 {
			add(0, "0", false)
		}
		add(c.FromM, metres(c.FromM), true)
		add(c.ToM, metres(c.ToM), true)
		if c.ToM < c.LengthM {
			add(c.LengthM, metres(c.LengthM), false)
		}
	}
	w.Objects = append(w.Objects, w.dot)
	w.Refresh()
}

func (w *Walkway) x(atM float64) float32 {
	share := atM / w.course.LengthM
	if !(share > 0) {
		share = 0
	}
	return walkwayMargin + (w.Size().Width-2*walkwayMargin)*float32(min(share, 1))
}

func (w *Walkway) placeDot() {
	at := fyne.NewPos(float32(math.Round(float64(w.x(w.atM)-dotSize/2))), floorY-dotSize/2)
	if at != w.dot.Position() {
		w.dot.Move(at)
	}
}

type walkwayLayout struct{ *Walkway }

func (w walkwayLayout) MinSize([]fyne.CanvasObject) fyne.Size {
	return fyne.NewSize(200, walkwayHeight)
}

func (w walkwayLayout) Layout([]fyne.CanvasObject, fyne.Size) {
	place := func(shape fyne.CanvasObject, left, right, height float32) {
		shape.Move(fyne.NewPos(left, floorY-height/2))
		shape.Resize(fyne.NewSize(right-left, height))
	}
	place(w.floor, w.x(0), w.x(w.course.LengthM), floorHeight)
	place(w.timed, w.x(w.course.FromM), w.x(w.course.ToM), floorHeight)
	for _, l := range w.lines {
		x := w.x(l.atM)
		if l.marked {
			place(l.rule, x-2, x+2, 2*floorY-4)
		} else {
			place(l.rule, x-1, x+1, floorY)
		}
		size := l.label.MinSize()
		l.label.Resize(size)
		l.label.Move(fyne.NewPos(x-size.Width/2, 2*floorY))
	}
	w.dot.Resize(fyne.NewSquareSize(dotSize))
	w.placeDot()
}
