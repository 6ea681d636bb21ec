package checkpoint

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/optname"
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

// respell rewrites the flags in a message as this program spells its options. A checkpoint always
// names them by their flags. Plain replacement is safe, as a setting holds no text of the user's.
func respell(what string) string {
	// Teleport goes before Demotion, whose flag is the start of one of its own.
	for _, name := range []optname.Name{
		optname.Method, optname.Damping, optname.Dangling, optname.Teleport, optname.Demotion,
		optname.Solver, optname.Shadow, optname.Tolerance, optname.Iterations, optname.Exact,
	} {
		what = strings.ReplaceAll(what, name.Flag, name.String())
	}
	return what
}

// Hashed returns a setting whose value is a hash of some input.
func Hashed(name string, hash uint64) Setting {
	return Setting{Name: name, Value: strconv.FormatUint(hash, 16), Hashed: true}
}

// Number returns a setting whose value is a number.
func Number(name string, x float64) Setting {
	return Setting{Name: name, Value: strconv.FormatFloat(x, 'g', -1, 64)}
}
