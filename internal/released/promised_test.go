package released

import (
	"bytes"
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"crutchlab"
	"crutchlab/internal/cli"
)

var release = flag.Bool("release", false, "write all that this version promises to testdata/promised")

func TestEveryPromisedNameIsStillThere(t *testing.T) {
	today := slices.Concat(exportedNames(t), flagNames(), outputNames(t))
	slices.Sort(today)
	today = slices.Compact(today)
	if *release {
		path := filepath.Join("testdata", "promised", crutchlab.Version+".txt")
		if err := os.WriteFile(path, []byte(strings.Join(today, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	lists, _ := filepath.Glob(filepath.Join("testdata", "promised", "*.txt")) // the pattern is valid
	if len(lists) == 0 {
		t.Fatal("testdata/promised holds no release")
	}
	for _, list := range lists {
		for line := range strings.Lines(read(t, list)) {
			if _, found := slices.BinarySearch(today, strings.TrimSpace(line)); !found {
				t.Errorf("%s promised %s", filepath.Base(list), line)
			}
		}
	}
}

// outputNames lists the keys and columns of the golden output, which another test keeps equal to today's.
func outputNames(t *testing.T) (lines []string) {
	for _, c := range commands {
		for _, name := range names(t, c.output, read(t, filepath.Join("testdata", "golden", c.output))) {
			lines = append(lines, strings.TrimSpace("output "+c.output+" "+name))
		}
	}
	return lines
}

var (
	commandInHelp = regexp.MustCompile(`(?m)^  ([a-z]+)  `)
	flagInHelp    = regexp.MustCompile(`(?m)^ +(-[a-z], )?--[a-z-]+`)
)

func flagNames() (lines []string) {
	help := func(args ...string) string {
		var text bytes.Buffer
		cli.Run(append(args, "--help"), &text, &text)
		return text.String()
	}
	for _, command := range commandInHelp.FindAllStringSubmatch(help(), -1) {
		for _, name := range flagInHelp.FindAllString(help(command[1]), -1) {
			lines = append(lines, "flag "+command[1]+" "+strings.TrimSpace(name))
		}
	}
	return lines
}

// exportedNames describes all that the public packages export. Types go without their packages'
// names, so that one may move and leave an alias behind.
func exportedNames(t *testing.T) (lines []string) {
	const libraries, format = `{{if ne .Name "main"}}{{.ImportPath}}{{end}}`, `{{.ImportPath}} {{.Export}}`
	all, err := exec.Command("go", "list", "-f", libraries, "crutchlab/...").Output()
	if err != nil {
		t.Fatal("go list: ", err)
	}
	public := slices.DeleteFunc(strings.Fields(string(all)), func(path string) bool {
		return strings.Contains(path, "/internal/")
	})
	listed, err := exec.Command("go", append([]string{"list", "-export", "-f", format}, public...)...).Output()
	if err != nil {
		t.Fatal("go list -export: ", err)
	}
	compiled := map[string]string{}
	for line := range strings.Lines(string(listed)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		compiled[path] = file
	}
	packages := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(compiled[path])
	})
	for _, path := range public {
		pkg, err := packages.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range pkg.Scope().Names() {
			for _, fact := range describe(pkg.Scope().Lookup(name)) {
				lines = append(lines, "go "+path+"."+name+fact)
			}
		}
	}
	return lines
}

// describe lists what a program can rely on in one name.
func describe(object types.Object) (facts []string) {
	if !object.Exported() {
		return nil
	}
	switch o := object.(type) {
	case *types.Const:
		if !strings.HasSuffix(o.Name(), "Version") {
			facts = append(facts, " = "+o.Val().String())
		}
	case *types.TypeName:
		return describeType(types.Unalias(o.Type()))
	}
	return append(facts, " "+spell(object.Type()))
}

func describeType(named types.Type) []string {
	facts := []string{" type"}
	if types.Comparable(named) {
		facts = append(facts, " comparable")
	}
	if fields, isStruct := named.Underlying().(*types.Struct); isStruct {
		for i := range fields.NumFields() {
			facts = append(facts, describeField(fields.Field(i), reflect.StructTag(fields.Tag(i)))...)
		}
	} else {
		facts = append(facts, " is "+spell(named.Underlying())) // so an interface can gain no method
	}
	for method := range types.NewMethodSet(types.NewPointer(named)).Methods() {
		if method.Obj().Exported() {
			facts = append(facts, "."+method.Obj().Name()+" "+spell(method.Type()))
		}
	}
	return facts
}

func describeField(field *types.Var, tag reflect.StructTag) []string {
	if !field.Exported() {
		return nil
	}
	facts := []string{"." + field.Name() + " " + spell(field.Type())}
	for _, format := range []string{"json", "toml"} {
		if key, _, _ := strings.Cut(tag.Get(format), ","); key != "" && key != "-" {
			facts = append(facts, fmt.Sprintf(".%s %s %s", field.Name(), format, key))
		}
	}
	return facts
}

// spell writes a type without packages, and a function without its parameters' names.
func spell(t types.Type) string {
	if signature, isFunction := t.(*types.Signature); isFunction {
		t = types.NewSignatureType(nil, nil, nil,
			unnamed(signature.Params()), unnamed(signature.Results()), signature.Variadic())
	}
	return types.TypeString(t, func(*types.Package) string { return "" })
}

func unnamed(list *types.Tuple) *types.Tuple {
	var variables []*types.Var
	for v := range list.Variables() {
		variables = append(variables, types.NewParam(token.NoPos, nil, "", v.Type()))
	}
	return types.NewTuple(variables...)
}
