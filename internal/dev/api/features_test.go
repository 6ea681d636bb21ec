package api

import (
	"flag"
	"fmt"
	"go/types"
	"slices"
	"strings"
	"testing"
)

const (
	modulePath = "github.com/linkwinnow/linkwinnow/"
	moduleRoot = "../../.."
)

var record = flag.Bool("record", false, "add new features to library.txt")

func TestLibraryIsRecorded(t *testing.T) {
	features := featuresOf(t, moduleRoot)
	for _, line := range features {
		if strings.Contains(line, unnameable) {
			t.Fatalf("other modules cannot name a type in %s", line)
		}
	}
	if err := Verify("library.txt", features, *record); err != nil {
		t.Error(err)
	}
}

func TestFeaturesOfATinyModule(t *testing.T) {
	if err := Verify("testdata/tiny/features.txt", featuresOf(t, "testdata/tiny"), false); err != nil {
		t.Error(err)
	}
}

// unnameable marks a type that is unexported or in an internal package.
const unnameable = "<hidden>"

// featuresOf describes the exported API of a module in the manner of Go's own
// api/go1.txt. Names of parameters are no part of it.
func featuresOf(t *testing.T, module string) (lines []string) {
	t.Helper()
	for _, p := range publicPackages(t, module) {
		d := describer{pkg: p}
		for _, name := range p.Scope().Names() {
			if object := p.Scope().Lookup(name); object.Exported() {
				d.object(object)
			}
		}
		lines = append(lines, d.lines...)
	}
	return lines
}

type describer struct {
	pkg   *types.Package
	lines []string
}

func (d *describer) add(feature string) {
	d.lines = append(d.lines, fmt.Sprintf("pkg %s, %s", strings.TrimPrefix(d.pkg.Path(), modulePath), feature))
}

func (d *describer) object(object types.Object) {
	name, kind := object.Name(), object.Type()
	switch object := object.(type) {
	case *types.Const:
		d.add("const " + name + " " + d.spell(kind) + " = " + object.Val().ExactString())
	case *types.Var:
		d.add("var " + name + " " + d.spell(kind))
	case *types.Func:
		d.add("func " + name + d.signature(object.Signature()))
	case *types.TypeName:
		if named, ok := kind.(*types.Named); ok {
			d.definition(named)
		} else {
			d.add("type " + name + " = " + d.spell(types.Unalias(kind)))
		}
	}
}

// definition describes a type. An interface is one feature, as a new method would
// break those who implement it.
func (d *describer) definition(named *types.Named) {
	name := named.Obj().Name()
	head := "type " + name + d.typeParameters(named.TypeParams())
	if fields, ok := named.Underlying().(*types.Struct); ok {
		d.add(head + " struct")
		d.fields(head+" struct, ", fields)
	} else {
		d.add(head + " " + d.spell(named.Underlying()))
	}
	onValue := types.NewMethodSet(named)
	for method := range types.NewMethodSet(types.NewPointer(named)).Methods() {
		if f := method.Obj().(*types.Func); f.Exported() {
			receiver := name
			if onValue.Lookup(nil, f.Name()) == nil {
				receiver = "*" + name
			}
			d.add("method (" + receiver + ") " + f.Name() + d.signature(f.Signature()))
		}
	}
}

func (d *describer) fields(head string, fields *types.Struct) {
	for f := range fields.Fields() {
		switch {
		case f.Embedded(): // even an unexported one brings its fields along
			d.add(head + "embedded " + d.spell(f.Type()))
		case f.Exported():
			d.add(head + f.Name() + " " + d.spell(f.Type()))
		}
	}
}

func (d *describer) spell(kind types.Type) string {
	switch kind := kind.(type) {
	case *types.Signature:
		return "func" + d.signature(kind)
	case *types.Pointer:
		return "*" + d.spell(kind.Elem())
	case *types.Slice:
		return "[]" + d.spell(kind.Elem())
	case *types.Named:
		if name := kind.Obj(); name.Pkg() != nil && !name.Exported() {
			return unnameable + "." + name.Name()
		}
	}
	return types.TypeString(kind, func(p *types.Package) string {
		switch {
		case p == d.pkg:
			return ""
		case isInternal(p.Path()):
			return unnameable
		}
		return strings.TrimPrefix(p.Path(), modulePath)
	})
}

func (d *describer) signature(s *types.Signature) string {
	parameters, results := d.tuple(s.Params()), d.tuple(s.Results())
	if last := len(parameters) - 1; s.Variadic() {
		parameters[last] = "..." + strings.TrimPrefix(parameters[last], "[]")
	}
	text := d.typeParameters(s.TypeParams()) + "(" + strings.Join(parameters, ", ") + ")"
	if len(results) > 1 {
		return text + " (" + strings.Join(results, ", ") + ")"
	}
	return strings.Join(slices.Insert(results, 0, text), " ")
}

func (d *describer) tuple(variables *types.Tuple) (kinds []string) {
	for v := range variables.Variables() {
		kinds = append(kinds, d.spell(v.Type()))
	}
	return kinds
}

func (d *describer) typeParameters(list *types.TypeParamList) string {
	var parameters []string
	for p := range list.TypeParams() {
		parameters = append(parameters, p.Obj().Name()+" "+d.spell(p.Constraint()))
	}
	if parameters == nil {
		return ""
	}
	return "[" + strings.Join(parameters, ", ") + "]"
}
