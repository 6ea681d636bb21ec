package human

// Guard makes a spreadsheet take a field that starts with it as text.
const Guard = '\''

// LooksLikeFormula reports whether a spreadsheet might run text as a formula, so that
// it needs a Guard. It also holds for such text that already starts with a Guard,
// which thus gets another, so that Unguard can always take one off.
func LooksLikeFormula(text []byte) bool {
	for _, c := range text {
		switch c {
		case '=', '+', '-', '@', '\t', '\r', '\n':
			return true
		case Guard, ' ':
		default:
			return false
		}
	}
	return false
}

// Unguard returns an unquoted CSV field without the apostrophe that a writer put
// before text which a spreadsheet would run as a formula.
func Unguard(field []byte) []byte {
	if len(field) > 1 && field[0] == Guard && LooksLikeFormula(field) {
		return field[1:]
	}
	return field
}
