// Package look is the window's theme and the widgets that its screens have in common.
package look

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"crutchlab/ui/internal/figure"
)

// Mode chooses between the light and the dark theme.
type Mode string

// The modes of the theme.
const (
	ModeSystem Mode = ""
	ModeLight  Mode = "light"
	ModeDark   Mode = "dark"
)

// Colours that the theme adds to Fyne's. Read them with [theme.Color].
const (
	ColorSurface fyne.ThemeColorName = "surface" // cards and plots
	ColorMuted   fyne.ThemeColorName = "muted"   // captions and axes
)

// Text sizes that the theme adds to Fyne's.
const (
	SizeNumber fyne.ThemeSizeName = "number"
	SizeSmall  fyne.ThemeSizeName = "small" // between a caption and ordinary text
)

// Gap is the space between cards, and between a card's edge and its content.
const Gap float32 = 12

// NavigationWidth is the room that the side navigation takes from every screen.
const NavigationWidth float32 = 92

// palette holds each colour as 0xRRGGBBAA, for the light and the dark theme.
var palette = map[fyne.ThemeColorName][2]uint32{
	ColorSurface:                       {0xffffffff, 0x1c242bff},
	ColorMuted:                         {0x56636dff, 0xa2afb9ff},
	theme.ColorNameBackground:          {0xf1f4f6ff, 0x12181dff},
	theme.ColorNameForeground:          {0x17222aff, 0xe8edf0ff},
	theme.ColorNameButton:              {0xe1e8ecff, 0x2e3a44ff},
	theme.ColorNameDisabledButton:      {0xe9edf0ff, 0x222b32ff},
	theme.ColorNameDisabled:            {0x74818bff, 0x87949eff},
	theme.ColorNamePlaceHolder:         {0x6b7780ff, 0x8b98a2ff},
	theme.ColorNameInputBackground:     {0xe9eef1ff, 0x28333cff},
	theme.ColorNameInputBorder:         {0xa9b6bfff, 0x566672ff},
	theme.ColorNameSeparator:           {0xd9e0e5ff, 0x2e3942ff},
	theme.ColorNameHeaderBackground:    {0xe9eef1ff, 0x242e36ff},
	theme.ColorNameMenuBackground:      {0xffffffff, 0x28333cff},
	theme.ColorNameOverlayBackground:   {0xffffffff, 0x1c242bff},
	theme.ColorNameShadow:              {0x0b1a2440, 0x00000070},
	theme.ColorNameError:               {0xbb2b27ff, 0xff8078ff},
	theme.ColorNameWarning:             {0x9a5b00ff, 0xffbb55ff},
	theme.ColorNameSuccess:             {0x1d7544ff, 0x6fd69aff},
	theme.ColorNameForegroundOnPrimary: {0xffffffff, 0x0c1a20ff},
	theme.ColorNameForegroundOnError:   {0xffffffff, 0x0c1a20ff},
	theme.ColorNameForegroundOnWarning: {0xffffffff, 0x0c1a20ff},
	theme.ColorNameForegroundOnSuccess: {0xffffffff, 0x0c1a20ff},
}

var accentAlpha = map[fyne.ThemeColorName]uint8{
	theme.ColorNamePrimary: 0xff, theme.ColorNameHyperlink: 0xff,
	theme.ColorNameFocus: 0x55, theme.ColorNameSelection: 0x33,
}

var sizes = map[fyne.ThemeSizeName]float32{
	SizeSmall:                     13,
	SizeNumber:                    32,
	theme.SizeNameHeadingText:     22,
	theme.SizeNameSubHeadingText:  16,
	theme.SizeNameCaptionText:     12,
	theme.SizeNameInputRadius:     6,
	theme.SizeNameSelectionRadius: 6,
}

type crutchTheme struct {
	fyne.Theme
	mode Mode
}

// Theme returns the product's theme. Those of one mode are equal.
func Theme(mode Mode) fyne.Theme { return crutchTheme{theme.DefaultTheme(), mode} }

func (t crutchTheme) Color(name fyne.ThemeColorName, system fyne.ThemeVariant) color.Color {
	dark := t.mode == ModeDark || t.mode == ModeSystem && system == theme.VariantDark
	variant, column := theme.VariantLight, 0
	if dark {
		variant, column = theme.VariantDark, 1
	}
	if alpha, ok := accentAlpha[name]; ok {
		return Tint(figure.Color(0, dark), alpha)
	}
	if pair, ok := palette[name]; ok {
		c := pair[column]
		return color.NRGBA{R: uint8(c >> 24), G: uint8(c >> 16), B: uint8(c >> 8), A: uint8(c)}
	}
	return t.Theme.Color(name, variant)
}

func (t crutchTheme) Size(name fyne.ThemeSizeName) float32 {
	if size, ok := sizes[name]; ok {
		return size
	}
	return t.Theme.Size(name)
}

// Dark reports whether the window is now dark, as [figure.Color] needs to know.
func Dark() bool {
	_, green, _, _ := theme.Color(theme.ColorNameBackground).RGBA()
	return green < 0x8000
}

// Tint returns a colour with another opacity.
func Tint(c color.Color, alpha uint8) color.NRGBA {
	tint, _ := color.NRGBAModel.Convert(c).(color.NRGBA)
	tint.A = alpha
	return tint
}
