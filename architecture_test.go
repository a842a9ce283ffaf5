package crutchlab

import (
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const module = "crutchlab"

// importGraph maps each package of the module to what its files import, on any system, tests apart.
func importGraph(t *testing.T) map[string][]string {
	graph := map[string][]string{}
	err := filepath.WalkDir(".", func(file string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(file, ".go") || strings.HasSuffix(file, "_test.go") {
			return err
		}
		parsed, err := parser.ParseFile(token.NewFileSet(), file, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		pkg := path.Join(module, filepath.ToSlash(filepath.Dir(file)))
		imports := graph[pkg]
		for _, spec := range parsed.Imports {
			imports = append(imports, strings.Trim(spec.Path.Value, `"`))
		}
		graph[pkg] = imports
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return graph
}

// reach collects what a package imports, directly or through the module's other packages.
func reach(graph map[string][]string, pkg string, found map[string]bool) map[string]bool {
	for _, imported := range graph[pkg] {
		if !found[imported] {
			found[imported] = true
			reach(graph, imported, found)
		}
	}
	return found
}

func within(pkg, tree string) bool { return pkg == tree || strings.HasPrefix(pkg, tree+"/") }

func TestPackagesDependOneWay(t *testing.T) {
	const (
		acquisition, processing, storage = module + "/acquisition", module + "/processing", module + "/storage"
		ui, fyne                         = module + "/ui", "fyne.io"
	)
	graph := importGraph(t)
	for pkg, forbidden := range map[string][]string{
		module:                 {acquisition, processing, storage, ui, fyne, module + "/internal", "os", "net"},
		acquisition:            {processing, storage, ui, fyne},
		storage:                {acquisition, processing, ui, fyne},
		processing:             {acquisition, storage, ui, fyne, "os", "net", "database"},
		ui + "/report":         {fyne},
		module + "/cmd/crutch": {fyne, "C", "github.com/ebitengine/oto"},
	} {
		if _, exists := graph[pkg]; !exists {
			t.Errorf("there is no package %s", pkg)
		}
		for _, imported := range slices.Sorted(maps.Keys(reach(graph, pkg, map[string]bool{}))) {
			if slices.ContainsFunc(forbidden, func(tree string) bool { return within(imported, tree) }) {
				t.Errorf("%s depends on %s", pkg, imported)
			}
		}
	}
}

func TestNothingSpeaksHTTP(t *testing.T) {
	for pkg, imports := range importGraph(t) {
		if slices.ContainsFunc(imports, func(imported string) bool { return within(imported, "net/http") }) {
			t.Errorf("%s imports net/http, but the product sends nothing anywhere", pkg)
		}
	}
}

func TestPackagesCarryTheProgramsVersion(t *testing.T) {
	text, err := os.ReadFile("FyneApp.toml")
	if want := `Version = "` + Version + `"`; err != nil || !strings.Contains(string(text), want) {
		t.Errorf("FyneApp.toml lacks %s (read error: %v)", want, err)
	}
}
