package ui

import (
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"

	"crutchlab/assets"
	"crutchlab/ui/internal/look"
	"crutchlab/ui/internal/record"
	"crutchlab/ui/internal/session"
)

var icon = fyne.NewStaticResource("crutchlab.png", assets.Icon)

// shell is the side navigation and the screen in front.
type shell struct {
	session *session.Session
	places  map[session.ScreenName]*place
	current *place
	stage   *fyne.Container
	record  *record.Screen
}

type place struct {
	entry
	item   *navigationItem
	screen session.Screen // nil until first shown
	theme  int
}

// fill puts the screens in the session's window, and starts them as the options say.
func fill(s *session.Session, options Options) *shell {
	sh := &shell{session: s, record: record.New(s), stage: container.NewStack()}
	sh.places = map[session.ScreenName]*place{}
	var items []fyne.CanvasObject
	for i, e := range entries(sh.record) {
		show := func() { s.Show(e.name) }
		sh.places[e.name] = &place{entry: e, item: newNavigationItem(string(e.name), e.icon, show)}
		sh.places[e.name].item.setCurrent(false)
		items = append(items, sh.places[e.name].item.Container)
		digit := fyne.KeyName(strconv.Itoa(i + 1))
		shortcut := &desktop.CustomShortcut{KeyName: digit, Modifier: fyne.KeyModifierShortcutDefault}
		s.Window.Canvas().AddShortcut(shortcut, func(fyne.Shortcut) {
			if s.Window.Canvas().Overlays().Top() == nil {
				show()
			}
		})
	}
	margins := layout.NewCustomPaddedLayout(look.Gap, look.Gap, look.Gap-theme.Padding(), look.Gap)
	page := container.New(margins, s.WithBanners(sh.stage))
	s.Navigate = sh.navigate
	s.Window.SetPadded(false)
	s.Window.SetContent(container.NewBorder(nil, nil, navigationBar(icon, items), nil, page))
	s.Window.SetOnDropped(sh.dropped)
	s.Window.SetCloseIntercept(sh.close)
	s.Show(session.Record)
	sh.record.Start(options.Devices)
	if options.File != "" {
		s.ReviewFiles(options.File)
	}
	return sh
}

func (sh *shell) close() { sh.record.ConfirmClose(sh.session.Window.Close) }

func (sh *shell) navigate(to session.Destination) {
	next, exists := sh.places[to.Screen]
	if !exists {
		return
	}
	if next != sh.current {
		sh.bringToFront(next)
	}
	if opener, ok := next.screen.(session.Opener); ok && (to.Patient != "" || to.TrialID != 0 || len(to.Paths) > 0) {
		opener.Open(to)
	}
}

func (sh *shell) bringToFront(next *place) {
	if sh.current != nil {
		sh.session.DismissSuccess()
		sh.current.setShown(false)
	}
	if next.screen == nil && next.build != nil {
		next.screen = next.build(sh.session)
	}
	sh.current = next
	sh.session.Window.Canvas().Unfocus()
	sh.stage.Objects = nil
	if next.screen != nil {
		sh.stage.Objects = []fyne.CanvasObject{next.screen.Content()}
	}
	sh.stage.Refresh()
	sh.session.CatchUpTheme(&next.theme)
	handler, _ := next.screen.(session.KeyHandler)
	sh.session.SetKeyHandler(handler)
	next.setShown(true)
}

func (p *place) setShown(shown bool) {
	p.item.setCurrent(shown)
	if watcher, ok := p.screen.(session.Watcher); ok {
		watcher.SetShown(shown)
	}
}

func (sh *shell) dropped(_ fyne.Position, uris []fyne.URI) {
	var paths []string
	for _, uri := range uris {
		paths = append(paths, uri.Path())
	}
	if len(paths) > 0 {
		sh.session.ReviewFiles(paths...)
	}
}
