package stream

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
)

var (
	// counter matches digits, and the letters that split(1) counts with.
	counter  = regexp.MustCompile(`\d+|^x[a-z]{2}$|[._-]a[a-z]$`)
	document = regexp.MustCompile(`^(readme|licen[cs]e|copying|citation|changelog)\b|\.(md|pdf|html?|bib|crc|md5|md5sums|sha\d+)$`)
)

// Parts finds the parts of a table.
func (s *Set) Parts(path string) ([]*File, error) {
	files, listed, err := s.List(path)
	if err != nil || !listed {
		return files, err
	}
	files = slices.DeleteFunc(files, IsDocument)
	return files, CheckParts(path, files)
}

// CheckParts makes sure that files are parts of one whole: in one folder, with
// names that differ only by a counter.
func CheckParts(container string, files []*File) error {
	if len(files) == 0 {
		return fmt.Errorf("%s holds no data files", container)
	}
	pattern := func(f *File) string {
		return filepath.Dir(f.Name) + "/" + counter.ReplaceAllString(f.Base(), "0")
	}
	seen := map[string]bool{}
	for _, f := range files {
		// A file beside its compressed copy is no second part.
		if pattern(f) != pattern(files[0]) || seen[f.Base()] {
			return fmt.Errorf("%s holds files that are not parts of one whole, such as %s and %s; give the paths of those to read",
				container, files[0].Name, f.Name)
		}
		seen[f.Base()] = true
	}
	return nil
}

// IsDocument reports whether a file is there for people, or is a checksum.
func IsDocument(f *File) bool { return document.MatchString(f.Base()) }
