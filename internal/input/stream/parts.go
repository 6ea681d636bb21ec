package stream

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
)

var (
	// randomID matches the UUIDs and hashes with which Spark, DuckDB and Arrow name their files.
	randomID = lazyregexp.New(`[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}|[0-9a-f]{32,}`)
	// counter matches digits, and the letters that split(1) counts with.
	counter  = lazyregexp.New(`\d+|^x[a-z]{2}$|[._-]a[a-z]$`)
	document = lazyregexp.New(`^(readme|licen[cs]e|copying|citation|changelog)\b|\.(md|pdf|html?|bib|crc|md5|md5sums|sha\d+|paths)$`)

	partWord   = lazyregexp.New(`(^|[^a-z])(part|chunk|shard)([-_.][mr])?[-_.]?$`)
	date       = lazyregexp.New(`(^|\D)(19|20)\d\d(\d\d){0,2}(\D|$)`)
	totalParts = lazyregexp.New(`^[-_]?of[-_]?(\d+)`)
)

// successMark is the file that Spark and Hadoop leave in a folder once they have written all its parts.
const successMark = "_SUCCESS"

// markFinished notes which files lie beside one of the success marks at the given paths.
func markFinished(files []*File, marks []string) {
	folders := map[string]bool{}
	for _, mark := range marks {
		folders[filepath.Dir(mark)] = true
	}
	for _, f := range files {
		f.finished = folders[filepath.Dir(f.Name)]
	}
}

// Parts finds the parts of a table.
func (s *Set) Parts(path string) ([]*File, error) {
	files, listed, err := s.List(path)
	if err != nil {
		return nil, err
	}
	if !listed {
		return files, CheckEmpty(files)
	}
	files = slices.DeleteFunc(files, IsDocument)
	return files, CheckParts(path, files)
}

// CheckParts makes sure that files are all the parts of one whole.
func CheckParts(container string, files []*File) error {
	if err := CheckAlike(container, files); err != nil {
		return err
	}
	if gap := Gap(files); gap != "" {
		return fmt.Errorf("%s lacks a part: %s; fetch it again or, if there never was one, number the parts without a gap", container, gap)
	}
	return CheckEmpty(files)
}

// CheckAlike makes sure that files lie in one folder, and that their names differ only by a counter or a random id.
func CheckAlike(container string, files []*File) error {
	if len(files) == 0 {
		return fmt.Errorf("%s holds no data files", container)
	}
	seen := map[string]bool{}
	first := pattern(files[0])
	for _, f := range files {
		// A file beside its compressed copy is no second part.
		if pattern(f) != first || seen[f.Base()] {
			return fmt.Errorf("%s holds files that are not parts of one whole, such as %s and %s; give the paths of those to read",
				container, files[0].Name, f.Name)
		}
		seen[f.Base()] = true
	}
	return nil
}

// stem returns a file's Base with a star for each random id.
func stem(f *File) string { return randomID.ReplaceAllString(f.Base(), "*") }

func pattern(f *File) string {
	return filepath.Dir(f.Name) + "/" + counter.ReplaceAllString(stem(f), "0")
}

// CheckEmpty refuses a file of no bytes that is one of several parts, or whose
// name says that it is compressed or Parquet. A failed download leaves such files,
// but so does a finished job for a partition of text without rows.
func CheckEmpty(files []*File) error {
	for _, f := range files {
		name := strings.ToLower(filepath.Base(f.Name))
		if f.sized && f.Size == 0 && (len(files) > 1 && !f.finished || name != f.Base() || strings.HasSuffix(name, ".parquet")) {
			return fmt.Errorf("%s has no bytes, as after a failed download; fetch it again or, if it has no rows, put a line break in it", f.Name)
		}
	}
	return nil
}

// Gap describes the first part that a series of numbered files lacks. It is empty
// if none is missing, or if the files are not a series, such as those named by dates.
func Gap(files []*File) string {
	if len(files) == 0 || CheckAlike("", files) != nil {
		return ""
	}
	name := stem(files[0])
	if files[0].finished && strings.Contains(name, "*") {
		return "" // Spark, which puts a UUID in the names, writes no file for an empty partition.
	}
	for i, at := range counter.FindAllStringIndex(name, -1) {
		byNumber := map[uint64]*File{}
		for _, f := range files {
			byNumber[count(counter.FindAllString(stem(f), -1)[i])] = f
		}
		before, after := name[:at[0]], name[at[1]:]
		isPart := partWord.MatchString(before) || totalParts.MatchString(after)
		if isPart && !date.MatchString(name[at[0]:at[1]]) || len(byNumber) > 1 && !date.MatchString(name[:at[1]]) {
			return gapIn(byNumber, isPart, after)
		}
		if len(byNumber) > 1 {
			break
		}
	}
	return ""
}

// count returns the value of a counter, in digits or in letters from aa.
func count(text string) uint64 {
	if last := len(text) - 1; text[last] >= 'a' {
		return 26*uint64(text[last-1]-'a') + uint64(text[last]-'a')
	}
	number, _ := strconv.ParseUint(text, 10, 64)
	return number
}

// gapIn looks at the files by their numbers. A series starts at 0 or 1; other
// numbers are one only if isPart says so. The text after the number may give the total.
func gapIn(files map[uint64]*File, isPart bool, after string) string {
	numbers := slices.Sorted(maps.Keys(files))
	name := func(i int) string { return filepath.Base(files[numbers[i]].Name) }
	fromZero := isPart && strings.HasPrefix(after, "-*") // Spark's part-00000-UUID
	switch {
	case numbers[0] > 1 && !isPart:
		return ""
	case numbers[0] > 1 || numbers[0] == 1 && fromZero:
		return "there is none before " + name(0)
	}
	for i := range numbers[1:] {
		if numbers[i+1] != numbers[i]+1 {
			return fmt.Sprintf("there is none between %s and %s", name(i), name(i+1))
		}
	}
	if total := totalParts.FindStringSubmatch(after); total != nil && uint64(len(numbers)) < count(total[1]) {
		return fmt.Sprintf("there are %d of %d", len(numbers), count(total[1]))
	}
	return ""
}

// IsDocument reports whether a file is there for people, or is a checksum or a list of the parts.
func IsDocument(f *File) bool { return document.MatchString(f.Base()) }

// systemFiles are left in folders by Windows, macOS and file servers.
var systemFiles = []string{"desktop.ini", "thumbs.db", "ehthumbs.db", "icon\r", "$recycle.bin", "system volume information", "@eadir", "lost+found"}

// hidden reports whether a name is one that systems leave beside data, such as
// .DS_Store, __MACOSX, Hadoop's _SUCCESS, desktop.ini or Excel's lock ~$links.csv.
func hidden(name string) bool {
	if name == "" || name == "." || name == ".." {
		return false
	}
	return name[0] == '.' || name[0] == '_' || strings.HasPrefix(name, "~$") || strings.HasSuffix(name, "Zone.Identifier") ||
		slices.Contains(systemFiles, strings.ToLower(name))
}
