package calibrate

import (
	"cmp"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
	"gonum.org/v1/gonum/spatial/r3"

	"crutchlab/ui/internal/look"
)

// posePicture draws a crutch in the pose that a step asks for.
type posePicture struct {
	widget.BaseWidget
	up       r3.Vec // in the crutch's frame; zero draws nothing
	spinning bool
}

func newPosePicture() *posePicture {
	p := &posePicture{}
	p.ExtendBaseWidget(p)
	return p
}

func (p *posePicture) show(up [3]float64, spinning bool) {
	if v := (r3.Vec{X: up[0], Y: up[1], Z: up[2]}); v != p.up || spinning != p.spinning {
		p.up, p.spinning = v, spinning
		p.Refresh()
	}
}

// stroke is a line through points of the room, in crutch lengths, with a label at its end.
type stroke struct {
	points []r3.Vec
	color  fyne.ThemeColorName
	width  float32
	label  string
}

// crutchStrokes is a forearm crutch and its sensor's box, in the crutch's frame.
func crutchStrokes() []stroke {
	const ink, accent, half, low, high = theme.ColorNameForeground, theme.ColorNamePrimary, 0.07, -0.42, -0.2
	strokes := []stroke{
		{[]r3.Vec{{Z: -0.5}, {Z: 0.27}, {X: -0.07, Z: 0.5}}, ink, 5, ""},
		{[]r3.Vec{{Z: 0.25}, {X: 0.18, Z: 0.25}}, ink, 7, ""},
		{ring(r3.Vec{X: -0.02, Z: 0.5}, 0.055, 1), ink, 3, ""},
		{[]r3.Vec{{X: half, Z: -0.31}, {X: 0.24, Z: -0.31}}, look.ColorMuted, 1, "front"},
		{[]r3.Vec{{Y: half, Z: -0.31}, {Y: 0.3, Z: -0.31}}, look.ColorMuted, 1, "left"},
		{[]r3.Vec{{Z: 0.56}, {Z: 0.57}}, look.ColorMuted, 1, "top"},
	}
	corners := [][2]float64{{half, half}, {half, -half}, {-half, -half}, {-half, half}, {half, half}}
	for i, c := range corners[:4] {
		next := corners[i+1]
		strokes = append(strokes, stroke{[]r3.Vec{
			{X: next[0], Y: next[1], Z: low},
			{X: c[0], Y: c[1], Z: low},
			{X: c[0], Y: c[1], Z: high},
			{X: next[0], Y: next[1], Z: high},
		}, accent, 2, ""})
	}
	return strokes
}

// ring is a share of a level circle.
func ring(centre r3.Vec, radius, share float64) []r3.Vec {
	const pieces = 28
	points := make([]r3.Vec, pieces+1)
	for i := range points {
		sin, cos := math.Sincos(2 * math.Pi * share * float64(i) / pieces)
		points[i] = r3.Add(centre, r3.Vec{X: radius * cos, Y: radius * sin})
	}
	return points
}

// strokes turns the crutch by the shortest way into its pose, and puts a floor under it.
func (p *posePicture) strokes() []stroke {
	axis := r3.Cross(p.up, r3.Vec{Z: 1})
	if axis == (r3.Vec{}) {
		axis = r3.Vec{X: 1}
	}
	turn := r3.NewRotation(math.Acos(r3.Unit(p.up).Z), axis)
	strokes, lowest := crutchStrokes(), r3.Vec{}
	for _, s := range strokes {
		for i, point := range s.points {
			s.points[i] = turn.Rotate(point)
			if s.label == "" {
				lowest.Z = min(lowest.Z, s.points[i].Z)
			}
		}
	}
	strokes = append([]stroke{{ring(lowest, 0.55, 1), theme.ColorNameInputBorder, 1, ""}}, strokes...)
	if p.spinning {
		arc := ring(lowest, 0.45, 0.8)
		end, back := arc[len(arc)-1], arc[len(arc)-3]
		head := []r3.Vec{r3.Add(back, r3.Vec{Z: 0.05}), end, r3.Sub(back, r3.Vec{Z: 0.05})}
		strokes = append(strokes, stroke{arc, theme.ColorNameWarning, 3, ""},
			stroke{head, theme.ColorNameWarning, 3, ""})
	}
	return strokes
}

// CreateRenderer implements [fyne.Widget].
func (p *posePicture) CreateRenderer() fyne.WidgetRenderer { return &poseRenderer{picture: p} }

type poseRenderer struct {
	picture *posePicture
	objects []fyne.CanvasObject
}

// Layout looks from a little above, and nearly square to the way that the crutch leans or lies.
func (r *poseRenderer) Layout(size fyne.Size) {
	r.objects = nil
	up := r.picture.up
	if up == (r3.Vec{}) {
		return
	}
	right := r3.Vec{X: 1}
	if up.X != 0 || up.Y != 0 { // forward, and the patient's right, go to the right
		right = r3.Scale(math.Copysign(1, cmp.Or(up.X, -up.Y)), r3.Unit(r3.Vec{X: up.X, Y: up.Y}))
	}
	const aside, above = 0.45, 0.4
	right = r3.Rotate(right, aside, r3.Vec{Z: 1})
	top := r3.Unit(r3.Vec{X: -above * right.Y, Y: above * right.X, Z: 1})
	scale := min(size.Width/1.45, size.Height/1.45)
	place := func(v r3.Vec) fyne.Position {
		return fyne.NewPos(size.Width/2+scale*float32(r3.Dot(v, right)), size.Height*0.47-scale*float32(r3.Dot(v, top)))
	}
	for _, s := range r.picture.strokes() {
		if s.label == "left" && up.Y == 0 && up.X != 0 || s.label == "front" && up.X == 0 && up.Y != 0 {
			continue // it points along the line of sight, and would land on the crutch
		}
		for i := 1; i < len(s.points); i++ {
			r.objects = append(r.objects, &canvas.Line{
				Position1: place(s.points[i-1]), Position2: place(s.points[i]),
				StrokeColor: theme.Color(s.color), StrokeWidth: s.width,
			})
		}
		if s.label != "" {
			text := canvas.NewText(s.label, theme.Color(s.color))
			text.TextSize = theme.CaptionTextSize()
			text.Resize(text.MinSize())
			beyond := r3.Add(s.points[1], r3.Scale(0.09, r3.Unit(r3.Sub(s.points[1], s.points[0]))))
			text.Move(place(beyond).SubtractXY(text.Size().Width/2, text.Size().Height/2))
			r.objects = append(r.objects, text)
		}
	}
}

func (r *poseRenderer) Refresh() {
	r.Layout(r.picture.Size())
	canvas.Refresh(r.picture)
}

func (r *poseRenderer) MinSize() fyne.Size           { return fyne.NewSize(160, 120) }
func (r *poseRenderer) Objects() []fyne.CanvasObject { return r.objects }
func (r *poseRenderer) Destroy()                     {}
