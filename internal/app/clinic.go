package app

import (
	"bytes"
	"fmt"
	"image"
	_ "image/jpeg" // a logo may be one
	"image/png"
	"io"
	"os"
	"slices"
	"strings"

	"golang.org/x/image/draw"

	"crutchlab"
	"crutchlab/internal/base/inuse"
)

// SetClinic stores the name that heads reports, and the system of the patients' identifiers.
func (a *App) SetClinic(name, identifierSystem string) error {
	return a.Library.ChangeClinic(func(c *crutchlab.Clinic) error {
		c.Name, c.IdentifierSystem = strings.TrimSpace(name), strings.TrimSpace(identifierSystem)
		return nil
	})
}

const (
	logoSidePixels = 800 // 5 cm at 400 dots to the inch
	mostLogoPixels = 40_000_000
)

// SetLogo copies a PNG or JPEG picture into the library, for reports. An empty path removes the logo.
func (a *App) SetLogo(path string) (err error) {
	var logo []byte
	if path != "" {
		if logo, err = readLogo(path); err != nil {
			return err
		}
	}
	return a.Library.ChangeClinic(func(c *crutchlab.Clinic) error {
		c.Logo = logo
		return nil
	})
}

// readLogo returns a picture as a small 8-bit PNG that is not interlaced, which any PDF writer takes.
func readLogo(path string) ([]byte, error) {
	if err := inuse.Refuse(path); err != nil {
		return nil, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	notPicture := fmt.Errorf("%s is not a PNG or JPEG picture, or is damaged; choose another", path)
	size, _, err := image.DecodeConfig(file)
	if err != nil || size.Width < 1 || size.Height < 1 {
		return nil, notPicture
	}
	if size.Width > mostLogoPixels/size.Height {
		return nil, fmt.Errorf("%s is %d by %d pixels; choose a smaller picture", path, size.Width, size.Height)
	}
	if _, err := file.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	picture, _, err := image.Decode(file)
	if err != nil {
		return nil, notPicture
	}
	longest := max(size.Width, size.Height, logoSidePixels)
	scaled := func(side int) int { return max(side*logoSidePixels/longest, 1) }
	small := image.NewNRGBA(image.Rect(0, 0, scaled(size.Width), scaled(size.Height)))
	draw.BiLinear.Scale(small, small.Bounds(), picture, picture.Bounds(), draw.Src, nil)
	var encoded bytes.Buffer
	err = png.Encode(&encoded, small)
	return encoded.Bytes(), err
}

// AddOwnTest adds a test of the clinic's own, and returns it as stored.
func (a *App) AddOwnTest(test crutchlab.Test) (crutchlab.Test, error) {
	test.Protocol, test.Name = crutchlab.OwnProtocol, strings.TrimSpace(test.Name)
	return test, a.Library.ChangeClinic(func(c *crutchlab.Clinic) error {
		_, taken := findOwnTest(c.Tests, test.Name)
		if _, standard := crutchlab.FindProtocol(strings.ToLower(test.Name)); taken || standard && test.Name != "" {
			return fmt.Errorf("there is already a test called %q; choose another name", test.Name)
		}
		c.Tests = append(c.Tests, test)
		return nil
	})
}

// RemoveOwnTest stops offering a test. Its trials keep their own copy of it.
func (a *App) RemoveOwnTest(name string) error {
	return a.Library.ChangeClinic(func(c *crutchlab.Clinic) error {
		c.Tests = slices.DeleteFunc(c.Tests, func(t crutchlab.Test) bool { return t.Name == name })
		return nil
	})
}

// OwnTest returns the clinic's test with a name, in any case.
func (a *App) OwnTest(name string) (test crutchlab.Test, found bool, err error) {
	clinic, err := a.Library.Clinic()
	test, found = findOwnTest(clinic.Tests, name)
	return test, found, err
}

func findOwnTest(tests []crutchlab.Test, name string) (crutchlab.Test, bool) {
	for _, t := range tests {
		if strings.EqualFold(t.Name, strings.TrimSpace(name)) {
			return t, true
		}
	}
	return crutchlab.Test{}, false
}

// EnterableTests lists the tests whose result can be typed in: the standard ones, then the clinic's.
func (a *App) EnterableTests() ([]crutchlab.Test, error) {
	var tests []crutchlab.Test
	for _, p := range crutchlab.Protocols() {
		if p.Marked() || p.DurationS > 0 {
			tests = append(tests, crutchlab.Test{Protocol: p.ID})
		}
	}
	clinic, err := a.Library.Clinic()
	return append(tests, clinic.Tests...), err
}
