package crutchlab

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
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

// eachSourceFile parses the module's Go files, for any system, tests apart.
func eachSourceFile(t *testing.T, mode parser.Mode, visit func(file string, parsed *ast.File)) {
	err := filepath.WalkDir(".", func(file string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(file, ".go") || strings.HasSuffix(file, "_test.go") {
			return err
		}
		parsed, err := parser.ParseFile(token.NewFileSet(), file, nil, mode)
		if err == nil {
			visit(filepath.ToSlash(file), parsed)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

// importGraph maps each package of the module to what its files import.
func importGraph(t *testing.T) map[string][]string {
	graph := map[string][]string{}
	eachSourceFile(t, parser.ImportsOnly, func(file string, parsed *ast.File) {
		pkg := path.Join(module, path.Dir(file))
		imports := graph[pkg]
		for _, spec := range parsed.Imports {
			imports = append(imports, strings.Trim(spec.Path.Value, `"`))
		}
		graph[pkg] = imports
	})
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
		module:                   {acquisition, processing, storage, ui, fyne, module + "/internal", "os", "net"},
		acquisition:              {processing, storage, ui, fyne},
		storage:                  {acquisition, processing, ui, fyne},
		processing:               {acquisition, storage, ui, fyne, "os", "net", "database"},
		module + "/internal/app": {ui, fyne, module + "/internal/cli"},
		ui + "/report":           {fyne},
		module + "/cmd/crutch":   {fyne, "C", "github.com/ebitengine/oto"},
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

func TestTheBaseKnowsOnlyTheNouns(t *testing.T) {
	const base = module + "/internal/base"
	for pkg, imports := range importGraph(t) {
		for _, imported := range imports {
			if within(pkg, base) && strings.HasPrefix(imported, module+"/") && !within(imported, base) {
				t.Errorf("%s imports %s, which lies above it", pkg, imported)
			}
		}
	}
}

// libraryReaders are the methods of the library that change nothing in it.
var libraryReaders = []string{
	"Backups", "CalibrationInForce", "CalibrationRecord", "Calibrations", "Changes", "Check", "Clinic", "Close",
	"CopyAsLVM", "Dir", "ExportCalibrations", "LastRepair", "LastVisit", "Patient", "Patients", "Recording",
	"Reprocessed", "Roster", "Tips", "Trial", "Trials",
}

// A library is known here by its name, which is "library" in some spelling wherever one is held.
func TestOnlyAppChangesTheLibrary(t *testing.T) {
	eachSourceFile(t, 0, func(file string, parsed *ast.File) {
		if !within(file, "ui") && !within(file, "internal/cli") || strings.Contains(file, "screentest") {
			return
		}
		for node := range ast.Preorder(parsed) {
			method, ok := node.(*ast.SelectorExpr)
			if !ok || !method.Sel.IsExported() || slices.Contains(libraryReaders, method.Sel.Name) {
				continue
			}
			if receiver := types.ExprString(method.X); strings.HasSuffix(strings.ToLower(receiver), "library") {
				t.Errorf("%s uses %s.%s; give internal/app a method for it", file, receiver, method.Sel.Name)
			}
		}
	})
}

// make test runs these packages without the race detector, apart from the tests that its WORKERS names.
func TestOnlyKnownWorkersEscapeTheRaceDetector(t *testing.T) {
	watched := []string{"processing/gait/day.go", "processing/internal/contact/follow.go"}
	eachSourceFile(t, 0, func(file string, parsed *ast.File) {
		if !within(file, "processing") && !within(file, "storage/files") || slices.Contains(watched, file) {
			return
		}
		for node := range ast.Preorder(parsed) {
			_, statement := node.(*ast.GoStmt)
			if method, ok := node.(*ast.SelectorExpr); statement || ok && method.Sel.Name == "Go" {
				t.Errorf("%s starts a goroutine; add a test of it to WORKERS in the Makefile, and the file here", file)
			}
		}
	})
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
