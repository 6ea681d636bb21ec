package main

// optional is within for a flag without a default: *value stays nil unless it is given.
func optional[T int | float64](value **T, least, most float64) optionalBounded[T] {
	return optionalBounded[T]{within(new(T), least, most), value}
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
