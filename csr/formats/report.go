package formats

import (
	"fmt"
	"strings"

	"github.com/linkwinnow/linkwinnow/csr"
)

// Report says how a graph was read.
type Report struct {
	// Name is the file that was read, or the first of its parts.
	Name string
	// Format is the format that it was read in.
	Format Format
	// Details are short phrases on how, such as which columns were used.
	Details []string
	// Warnings are sentences on what was guessed or skipped and may not have been meant.
	Warnings []string
	// SelfLoops counts the links that were dropped for joining a node to itself.
	SelfLoops int64
	// Unfolded holds the names before Fold merged them, if Options.KeepUnfolded asked for that.
	Unfolded *csr.Names
	// Sites describes each node, if Options.SiteFeatures asked for that.
	Sites []Site
}

// String gives the Report without its warnings, on one line.
func (r Report) String() string {
	return strings.Join(append([]string{fmt.Sprintf("read %s as %s", r.Name, r.Format.title())}, r.Details...), "; ")
}

func (r *Report) detail(format string, args ...any) {
	r.Details = append(r.Details, fmt.Sprintf(format, args...))
}

func (r *Report) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}
