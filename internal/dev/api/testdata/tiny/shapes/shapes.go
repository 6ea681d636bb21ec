package shapes

import "tiny/internal/hidden"

type Kind uint8

const (
	Round Kind = iota
	Square
	secret
)

const Largest = hidden.Limit - 1

var Default = &Shape{}

type Point struct{ X, Y float64 }

func (p *Point) Move(by Point) {}

type Shape struct {
	Point
	Visit func(name string, depth int) error
	area  float64
}

func (s Shape) Area() (area float64, err error) { return s.area, nil }
func (s Shape) forget()                         {}

type Drawer interface{ Draw() }

type Figure = Shape

func Join[T comparable](first T, rest ...T) []T { return rest }

type private struct{}

func Leak(hidden.Secret) *private { return nil }
