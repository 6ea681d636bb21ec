package conformance

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/linkwinnow/linkwinnow/csr"
)

// contract is one solver under test. Fields that all solvers treat alike are found
// by their names and types, so a new one is tested without being listed.
type contract[P, O, R any] struct {
	solve func(context.Context, P, O) (R, error)
	check func(context.Context, P, R) error // nil if there is none
	// problem returns a small one with every slice set, in new memory each time.
	problem func() P
	// variants are the options that reach each method, and give what check reads.
	variants []O
	// forgeries each make one claim of a result false.
	forgeries map[string]func(*R)
}

func (c contract[P, O, R]) run(t *testing.T) {
	t.Run("zero options", func(t *testing.T) { c.solved(t, c.problem(), *new(O)) })
	t.Run("bad problems", c.badProblems)
	for i, opts := range c.variants {
		t.Run(fmt.Sprint("variant ", i), func(t *testing.T) {
			c.ordinaryUse(t, opts)
			c.cancellation(t, opts)
			c.badOptions(t, opts)
			if c.check != nil {
				c.badResults(t, opts)
			}
		})
	}
}

func (c contract[P, O, R]) solved(t *testing.T, p P, opts O) R {
	t.Helper()
	r, err := c.solve(t.Context(), p, opts)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// ordinaryUse requires repeatable results that pass the check, and inputs that
// stay as they were.
func (c contract[P, O, R]) ordinaryUse(t *testing.T, opts O) {
	p := c.problem()
	for _, threads := range []int{-1, 1, 3} {
		field(&opts, "Threads").SetInt(int64(threads))
		r := c.solved(t, p, opts)
		if c.check != nil {
			if err := c.check(t.Context(), p, r); err != nil {
				t.Errorf("%d threads: %v", threads, err)
			}
		}
		if first, second := contents(r), contents(c.solved(t, p, opts)); first != second {
			t.Errorf("%d threads: the result is %s once checked, and %s a second time", threads, first, second)
		}
	}
	if before, after := contents(c.problem()), contents(p); before != after {
		t.Errorf("the problem changed from %s to %s", before, after)
	}
}

func (c contract[P, O, R]) cancellation(t *testing.T, opts O) {
	p := c.problem()
	if _, err := c.solve(cancelled(t), p, opts); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled solve gives %v", err)
	}
	if c.check != nil {
		if err := c.check(cancelled(t), p, c.solved(t, p, opts)); !errors.Is(err, context.Canceled) {
			t.Errorf("a cancelled check gives %v", err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	field(&opts, "Progress").Set(reflect.ValueOf(func(string, int64, int64) { cancel() }))
	if _, err := c.solve(ctx, p, opts); !errors.Is(err, context.Canceled) {
		t.Errorf("a solve that is cancelled at its first report of progress gives %v", err)
	}
}

// badOptions requires an error for a value out of range, whether or not the chosen
// method would use it.
func (c contract[P, O, R]) badOptions(t *testing.T, good O) {
	for name, opts := range spoilt(func() O { return good }) {
		if _, err := c.solve(t.Context(), c.problem(), opts); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

func (c contract[P, O, R]) badProblems(t *testing.T) {
	r, problems := c.solved(t, c.problem(), c.variants[0]), spoilt(c.problem)
	problems["the zero problem"] = *new(P)
	for name, p := range problems {
		if _, err := c.solve(t.Context(), p, c.variants[0]); err == nil {
			t.Errorf("%s: solved", name)
		}
		if c.check != nil && c.check(t.Context(), p, r) == nil {
			t.Errorf("%s: passed the check", name)
		}
	}
}

func (c contract[P, O, R]) badResults(t *testing.T, opts O) {
	p := c.problem()
	if c.check(t.Context(), p, *new(R)) == nil {
		t.Error("the zero result passed the check")
	}
	for name, forge := range c.forgeries {
		r := c.solved(t, p, opts)
		forge(&r)
		if c.check(t.Context(), p, r) == nil {
			t.Errorf("a forged %s passed the check", name)
		}
	}
}

func cancelled(t *testing.T) context.Context {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	return ctx
}

func field[T any](of *T, name string) reflect.Value {
	return reflect.ValueOf(of).Elem().FieldByName(name)
}

// spoilt returns values that each have one invalid field.
func spoilt[T any](good func() T) map[string]T {
	all, hasGraph := make(map[string]T), field(new(good()), "Graph").IsValid()
	for f := range reflect.TypeFor[T]().Fields() {
		for i, bad := range invalid(f, field(new(good()), f.Name), hasGraph) {
			value := good()
			field(&value, f.Name).Set(bad.Convert(f.Type))
			all[fmt.Sprintf("invalid %s %d", f.Name, i)] = value
		}
	}
	return all
}

// invalid returns values that a field may not have. Beside a graph, a slice may
// have only one length.
func invalid(f reflect.StructField, good reflect.Value, hasGraph bool) []reflect.Value {
	of := reflect.ValueOf
	switch kind := f.Type.Kind(); {
	case f.Name == "Tolerance":
		return []reflect.Value{of(-1), of(math.NaN()), of(math.Inf(1))}
	case f.Name == "MaxIterations" || f.Name == "Shadow" || f.Name == "Folds" || f.Name == "Size":
		return []reflect.Value{of(-1)}
	case f.Name == "Graph" || f.Name == "A" || f.Name == "Supply" && kind == reflect.Func:
		return []reflect.Value{reflect.Zero(f.Type)}
	case kind == reflect.Uint8: // an enumeration
		return []reflect.Value{of(200)}
	case kind == reflect.Float64:
		return []reflect.Value{of(math.NaN())}
	case f.Type == reflect.TypeFor[*float64]():
		return []reflect.Value{of(new(math.NaN())), of(new(-1.0))}
	case kind == reflect.Slice && hasGraph && !good.IsNil():
		return []reflect.Value{good.Slice(1, good.Len()), reflect.Append(good, good.Index(0))}
	}
	return nil
}

// contents spells out a problem or result with all that it points to.
func contents[T any](value T) string { return spell(reflect.ValueOf(value)) }

func spell(v reflect.Value) (text string) {
	if g, ok := reflect.TypeAssert[*csr.Graph](v); ok {
		return fmt.Sprint(g.Out(), g.In())
	}
	if m, ok := reflect.TypeAssert[mat.Matrix](v); ok {
		return fmt.Sprint(mat.Formatted(m))
	}
	switch v.Kind() {
	case reflect.Func:
	case reflect.Pointer:
		if !v.IsNil() {
			text = spell(v.Elem())
		}
	case reflect.Struct:
		for f, inner := range v.Fields() {
			if f.IsExported() {
				text += f.Name + ":" + spell(inner) + " "
			}
		}
	case reflect.Slice:
		for _, inner := range v.Seq2() {
			text += spell(inner) + ","
		}
	default:
		text = fmt.Sprint(v)
	}
	return text
}
