package warning

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"crutchlab/internal/base/fixture"
)

// verb matches what takes an argument in a format, once each %% is removed.
var verb = regexp.MustCompile(`%[-+# 0-9.]*[a-zA-Z]`)

// Vet cannot see a format that lies in the table, so this counts the arguments of each warning.Name.New.
func TestEveryWarningIsGivenItsArguments(t *testing.T) {
	texts, calls := map[string]ast.Expr{}, map[*ast.CallExpr]string{}
	err := filepath.WalkDir(fixture.Root(t), func(file string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(file, ".go") || strings.HasSuffix(file, "_test.go") {
			return err
		}
		parsed, err := parser.ParseFile(token.NewFileSet(), file, nil, 0)
		if err != nil {
			return err
		}
		for node := range ast.Preorder(parsed) {
			if spec, ok := node.(*ast.ValueSpec); ok && parsed.Name.Name == "warning" && len(spec.Values) == 1 {
				texts[spec.Names[0].Name] = spec.Values[0]
			}
			if call, ok := node.(*ast.CallExpr); ok && !call.Ellipsis.IsValid() {
				if name, found := strings.CutSuffix(types.ExprString(call.Fun), ".New"); found {
					calls[call] = name
				}
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	checked := 0
	for call, name := range calls {
		if kind, found := strings.CutPrefix(name, "warning."); found && token.IsIdentifier(kind) {
			format := strings.ReplaceAll(wording(texts[kind], texts), "%%", "")
			if want := len(verb.FindAllString(format, -1)); len(call.Args) != want && !strings.Contains(format, "%[") {
				t.Errorf("%s is given %d arguments for %s", name, len(call.Args), format)
			}
			checked++
		}
	}
	if checked < len(table)/2 {
		t.Errorf("only %d uses were found", checked)
	}
}

// wording joins the string literals that make up a kind's wording, following constants.
func wording(expr ast.Expr, named map[string]ast.Expr) string {
	switch e := expr.(type) {
	case *ast.BasicLit:
		return e.Value
	case *ast.Ident:
		return wording(named[e.Name], named)
	case *ast.BinaryExpr:
		return wording(e.X, named) + wording(e.Y, named)
	case *ast.CallExpr: // add or Reworded
		return wording(e.Args[0], named)
	case *ast.CompositeLit:
		for _, element := range e.Elts {
			if field, ok := element.(*ast.KeyValueExpr); ok && types.ExprString(field.Key) == "Wording" {
				return wording(field.Value, named)
			}
		}
	}
	return ""
}
