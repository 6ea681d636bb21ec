package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func sample(t target) ([]entry, error) {
	return []entry{{"linkwinnow", 0o755, []byte("for " + t)}, {"docs/page.md", 0o644, []byte("# Page\n")}}, nil
}

// unpack returns an archive's entries under their full names, and their times.
func unpack(name string, archive []byte) (entries []entry, times []time.Time) {
	add := func(name string, info fs.FileInfo, r io.Reader) {
		entries, times = append(entries, entry{name, info.Mode(), must(io.ReadAll(r))}), append(times, info.ModTime())
	}
	if strings.HasSuffix(name, ".zip") {
		for _, file := range must(zip.NewReader(bytes.NewReader(archive), int64(len(archive)))).File {
			add(file.Name, file.FileInfo(), must(file.Open()))
		}
		return entries, times
	}
	for r := tar.NewReader(must(gzip.NewReader(bytes.NewReader(archive)))); ; {
		header, err := r.Next()
		if errors.Is(err, io.EOF) {
			return entries, times
		}
		add(must(header, err).Name, header.FileInfo(), r)
	}
}

func TestArchivesUnpackAndMatchTheirChecksums(t *testing.T) {
	r := release{version: "v1.2.3", targets: targets, dir: filepath.Join(t.TempDir(), "dist")}
	if err := r.write(io.Discard, sample); err != nil {
		t.Fatal(err)
	}
	var sums string
	for i, name := range []string{
		"linkwinnow_v1.2.3_linux_amd64.tar.gz", "linkwinnow_v1.2.3_linux_arm64.tar.gz",
		"linkwinnow_v1.2.3_darwin_amd64.tar.gz", "linkwinnow_v1.2.3_darwin_arm64.tar.gz", "linkwinnow_v1.2.3_windows_amd64.zip",
	} {
		archive := must(os.ReadFile(filepath.Join(r.dir, name)))
		sums += fmt.Sprintf("%x  %s\n", sha256.Sum256(archive), name)
		want := must(sample(targets[i]))
		for k := range want {
			want[k].name = strings.TrimSuffix(strings.TrimSuffix(name, ".zip"), ".tar.gz") + "/" + want[k].name
		}
		got, times := unpack(name, archive)
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s holds %v, want %v", name, got, want)
		}
		if slices.ContainsFunc(times, func(at time.Time) bool { return !at.Equal(modified) }) {
			t.Errorf("%s has the times %v, which another build would not repeat", name, times)
		}
	}
	if got := string(must(os.ReadFile(filepath.Join(r.dir, "linkwinnow_v1.2.3_checksums.txt")))); got != sums {
		t.Errorf("the checksums are\n%swant\n%s", got, sums)
	}
}

func TestFailureWritesNothing(t *testing.T) {
	broken := func(target) ([]entry, error) { return nil, errors.New("does not compile") }
	for version, contents := range map[string]func(target) ([]entry, error){"": sample, "1.2.3": sample, "v1.2": sample, "v1.2.3 x": sample, "v1.2.3": broken} {
		r := release{version: version, targets: targets, dir: t.TempDir()}
		if err := r.write(io.Discard, contents); err == nil || len(must(os.ReadDir(r.dir))) > 0 {
			t.Errorf("version %q: got the error %v and the files %v", version, err, must(os.ReadDir(r.dir)))
		}
	}
}

func TestTargetsCanBeChosen(t *testing.T) {
	var r release
	if err := r.addTargets("windows/amd64, linux/arm64,windows/amd64"); err != nil || !slices.Equal(r.targets, []target{"windows/amd64", "linux/arm64"}) {
		t.Errorf("got %v and the error %v", r.targets, err)
	}
	if r.addTargets("linux") == nil {
		t.Error("a system without a processor was taken for a target")
	}
}

func TestShippedFiles(t *testing.T) {
	repository := fstest.MapFS{}
	want := []string{"LICENSE", "README.md", "BENCHMARKS.md", "CONTRIBUTING.md", "docs/a.md", "examples/more/b.tsv"}
	for _, name := range slices.Concat(want, []string{"go.mod", "docs/.a.md.swp", "examples/.cache/c"}) {
		repository[name] = &fstest.MapFile{Mode: 0o600}
	}
	var got []string
	for _, e := range must(readShipped(repository)) {
		got = append(got, e.name)
		if e.mode != 0o644 {
			t.Errorf("%s has the mode %v", e.name, e.mode)
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	delete(repository, "LICENSE")
	if _, err := readShipped(repository); err == nil {
		t.Error("a missing licence went unnoticed")
	}
}

func TestLicencesFollowThePackages(t *testing.T) {
	files := fstest.MapFS{}
	want := []string{"LICENSE.txt", "NOTICE", "THIRD_PARTY_LICENSES/Sun-LICENSE", "a/COPYING", "a/b/UNLICENSE"}
	for _, name := range slices.Concat(want, []string{"license.go", "unlinked/LICENSE"}) {
		files[name] = &fstest.MapFile{}
	}
	m := module{title: "m", files: files, packages: []string{"a/b"}}
	if got := must(m.licences()); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	delete(files, "LICENSE.txt")
	delete(files, "NOTICE")
	if _, err := m.licences(); err == nil {
		t.Error("a module without a licence of its own was accepted")
	}
}

func TestNoticesOfTheCommand(t *testing.T) {
	linked := must(linkedModules(must(moduleRoot()), target(runtime.GOOS+"/"+runtime.GOARCH)))
	if _, err := linked[0].licences(); err != nil {
		t.Log(err) // Some distributions move Go's own licence elsewhere.
		linked = linked[1:]
	}
	text := string(must(notices(linked)).data)
	for _, want := range []string{"==== github.com/spf13/cobra v", "Apache License", "The Gonum Authors", ": zstd/internal/xxhash/LICENSE.txt ===="} {
		if !strings.Contains(text, want) {
			t.Errorf("the notices lack %q", want)
		}
	}
	if strings.Contains(text, "pgregory.net/rapid") {
		t.Error("the notices name a module that only tests use")
	}
}
