package checkpoint

import (
	"fmt"
	"strconv"
)

// Setting is one thing that a resumed run must share with the run that was saved.
type Setting struct {
	Name  string `json:"name"`
	Value string `json:"value"`
	// Hashed marks a Value that would tell the user nothing.
	Hashed bool `json:"-"`
}

// difference names the first setting in which a saved run differs, if there is one.
func difference(saved, run []Setting) (what string, found bool) {
	for i, s := range run {
		switch {
		case i >= len(saved) || saved[i].Name != s.Name:
			return "another version of linkwinnow", true
		case saved[i].Value == s.Value:
		case s.Hashed:
			return s.Name, true
		default:
			return fmt.Sprintf("%s %s, not %s", s.Name, saved[i].Value, s.Value), true
		}
	}
	return "another version of linkwinnow", len(saved) != len(run)
}

// Hashed returns a setting whose value is a hash of some input.
func Hashed(name string, hash uint64) Setting {
	return Setting{Name: name, Value: strconv.FormatUint(hash, 16), Hashed: true}
}

// Number returns a setting whose value is a number.
func Number(name string, x float64) Setting {
	return Setting{Name: name, Value: strconv.FormatFloat(x, 'g', -1, 64)}
}
