package cli

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// Choice declares a flag that takes one of a few values by their String
// names. The default is what *value holds.
func Choice[T fmt.Stringer](cmd *cobra.Command, value *T, name, usage string, choices ...T) {
	c := choice[T]{value, choices}
	cmd.Flags().Var(c, name, usage+": "+c.list())
}

// completeChoices lets a shell complete the flags of Choice, in a command and those below it. It is
// not part of Choice because cobra then keeps the flags, and all that they point to, for good.
func completeChoices(cmd *cobra.Command) {
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if c, ok := f.Value.(interface{ Names() []string }); ok {
			cobra.CheckErr(cmd.RegisterFlagCompletionFunc(f.Name, cobra.FixedCompletions(c.Names(), cobra.ShellCompDirectiveNoFileComp)))
		}
	})
	for _, sub := range cmd.Commands() {
		completeChoices(sub)
	}
}

type choice[T fmt.Stringer] struct {
	value   *T
	choices []T
}

func (c choice[T]) Type() string   { return "WORD" }
func (c choice[T]) String() string { return (*c.value).String() }

func (c choice[T]) Set(text string) error {
	for _, candidate := range c.choices {
		if strings.EqualFold(text, candidate.String()) {
			*c.value = candidate
			return nil
		}
	}
	return errors.New("choose " + c.list())
}

// Names returns the words that the flag takes.
func (c choice[T]) Names() []string {
	names := make([]string, len(c.choices))
	for i, candidate := range c.choices {
		names[i] = candidate.String()
	}
	return names
}

func (c choice[T]) list() string {
	names := c.Names()
	return strings.Join(names[:len(names)-1], ", ") + " or " + names[len(names)-1]
}

// Unbounded is the upper end of a range that has none.
var Unbounded = math.Inf(1)

// Within returns the value of a flag that takes a finite number from least to
// most. The default is what *value holds.
func Within[T int | float64](value *T, least, most float64) pflag.Value {
	return bounded[T]{value, least, most}
}

type bounded[T int | float64] struct {
	value       *T
	least, most float64
}

func (b bounded[T]) Type() string   { return fmt.Sprintf("%T", *b.value) }
func (b bounded[T]) String() string { return fmt.Sprint(*b.value) }

func (b bounded[T]) Set(text string) error {
	x, err := strconv.ParseFloat(text, 64)
	if err == nil && x >= b.least && x <= b.most && !math.IsInf(x, 0) && float64(T(x)) == x {
		*b.value = T(x)
		return nil
	}
	return errors.New("give " + b.Allowed())
}

// Allowed describes the range.
func (b bounded[T]) Allowed() string {
	kind := "number"
	if b.Type() == "int" {
		kind = "whole number"
	}
	if b.most == Unbounded {
		return fmt.Sprintf("a %s of %v or more", kind, T(b.least))
	}
	return fmt.Sprintf("a %s from %v to %v", kind, T(b.least), T(b.most))
}

// Optional is Within for a flag without a default: *value stays nil unless it is given.
func Optional[T int | float64](value **T, least, most float64) pflag.Value {
	return optionalBounded[T]{bounded[T]{new(T), least, most}, value}
}

type optionalBounded[T int | float64] struct {
	bounded[T]
	target **T
}

func (o optionalBounded[T]) String() string {
	if *o.target == nil {
		return ""
	}
	return o.bounded.String()
}

func (o optionalBounded[T]) Set(text string) error {
	*o.target = o.value
	return o.bounded.Set(text)
}

// Tolerance returns the value of a --tol flag. Zero could never be met.
func Tolerance(value *float64) pflag.Value { return Within(value, 1e-100, 1) }

// Paths is the value of a flag that names a file and may be repeated.
type Paths []string

// Type is that of a flag for one path.
func (p *Paths) Type() string   { return "string" }
func (p *Paths) String() string { return strings.Join(*p, ", ") }

// Set adds a path.
func (p *Paths) Set(path string) error {
	*p = append(*p, path)
	return nil
}

// valuesOf returns each value that a flag was given.
func valuesOf(f *pflag.Flag) []string {
	switch value := f.Value.(type) {
	case *Paths:
		return *value
	case pflag.SliceValue:
		return value.GetSlice()
	}
	return []string{f.Value.String()}
}
