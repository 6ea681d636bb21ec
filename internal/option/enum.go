package option

import "fmt"

// EnumName returns the name of an enumeration's value, or its type and number if
// it has none. The constants count up from zero.
func EnumName[T ~uint8](value T, names ...string) string {
	if int(value) < len(names) {
		return names[value]
	}
	return fmt.Sprintf("%T(%d)", value, uint8(value))
}

// CheckEnum refuses a value beyond the last constant. The kind is a phrase such as
// "a method".
func CheckEnum[T ~uint8](value, last T, kind string) error {
	if value > last {
		return fmt.Errorf("%v is not %s", value, kind)
	}
	return nil
}
