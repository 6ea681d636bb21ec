// Release builds the archives of a release. From anywhere in the repository:
//
//	go run ./internal/dev/release -version v1.0.0 -o dist
//
// Each archive has the command, built without cgo, the manual, the examples and
// the licences of all that is linked in. The same source, version and Go release
// give the same bytes. Standard output gets the paths of the files written.
package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/safefile"
)

const program = "linkwinnow"

// target is a system and a processor, as in linux/amd64.
type target string

var targets = []target{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64"}

func (t target) split() (system, processor string) {
	system, processor, _ = strings.Cut(string(t), "/")
	return system, processor
}

var versionForm = regexp.MustCompile(`^v\d+\.\d+\.\d+(-[0-9A-Za-z.-]+)?$`)

// release is what to make, and where to put it.
type release struct {
	version string
	targets []target
	dir     string
}

func main() {
	log.SetFlags(0)
	log.SetPrefix("release: ")
	var r release
	flag.StringVar(&r.version, "version", "", "the `VERSION` to stamp on the command, such as v1.0.0")
	flag.StringVar(&r.dir, "o", "dist", "write the archives to `DIR`")
	flag.Func("targets", fmt.Sprintf("build only a comma-separated `LIST` out of %v", targets), r.addTargets)
	onlyNotices := flag.Bool("notices", false, "only print the licences of what is linked in on this machine, for the Python package")
	flag.Parse()
	if flag.NArg() > 0 {
		log.Fatalf("%q is not a flag; see -help", flag.Arg(0))
	}
	if r.targets == nil {
		r.targets = targets
	}
	root, err := moduleRoot()
	if err == nil && *onlyNotices {
		err = printNotices(root)
	} else if err == nil {
		err = r.write(os.Stdout, func(t target) ([]entry, error) { return contents(root, r.version, t) })
	}
	if err != nil {
		log.Fatal(err)
	}
}

func (r *release) addTargets(list string) error {
	for name := range strings.SplitSeq(list, ",") {
		t := target(strings.TrimSpace(name))
		if !slices.Contains(targets, t) {
			return fmt.Errorf("there is no target %q; choose from %v", t, targets)
		}
		if !slices.Contains(r.targets, t) {
			r.targets = append(r.targets, t)
		}
	}
	return nil
}

// write packs each target's contents, and then lists the archives' checksums in
// the format of sha256sum.
func (r release) write(paths io.Writer, contents func(target) ([]entry, error)) error {
	if !versionForm.MatchString(r.version) {
		return errors.New("give -version in the form v1.2.3 or v1.2.3-rc.1")
	}
	if err := os.MkdirAll(r.dir, 0o777); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, t := range r.targets {
		entries, err := contents(t)
		if err != nil {
			return fmt.Errorf("%s: %w", t, err)
		}
		system, processor := t.split()
		folder := strings.Join([]string{program, r.version, system, processor}, "_")
		name, pack := folder+".tar.gz", packTar
		if system == "windows" {
			name = folder + ".zip"
			pack = packZip
		}
		hash := sha256.New()
		if err := r.save(paths, name, func(w io.Writer) error { return pack(io.MultiWriter(w, hash), folder, entries) }); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", hash.Sum(nil), name)
	}
	return r.save(paths, program+"_"+r.version+"_checksums.txt", func(w io.Writer) error {
		_, err := sums.WriteTo(w)
		return err
	})
}

func (r release) save(paths io.Writer, name string, fill func(io.Writer) error) error {
	path := filepath.Join(r.dir, name)
	if err := safefile.Write(path, fill); err != nil {
		return err
	}
	_, err := fmt.Fprintln(paths, path)
	return err
}
