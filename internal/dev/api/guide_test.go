package api

import (
	"flag"
	"io/fs"
	"os"
	"regexp"
	"strings"
	"testing"
)

// examplesOf returns the text of a package's files of Examples.
func examplesOf(t *testing.T, module fs.FS, dir string) (text string) {
	t.Helper()
	names, err := fs.Glob(module, dir+"/example*_test.go")
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range names {
		content, err := fs.ReadFile(module, name)
		if err != nil {
			t.Fatal(err)
		}
		text += string(content)
	}
	return text
}

func TestEveryPackageHasADocAndARunnableExample(t *testing.T) {
	module := os.DirFS(moduleRoot)
	for _, dir := range publicFolders(t, module) {
		if _, err := fs.Stat(module, dir+"/doc.go"); err != nil {
			t.Error(err)
		}
		if !strings.Contains(examplesOf(t, module, dir), "// Output:") {
			t.Errorf("%s has no Example with an output", dir)
		}
	}
}

var guidePath = flag.String("guide", moduleRoot+"/docs/library.md", "the page whose code the Examples must have; .ci/promises gives a release's")

func TestTheGuideQuotesTheExamples(t *testing.T) {
	module, examples := os.DirFS(moduleRoot), ""
	for _, dir := range publicFolders(t, module) {
		examples += examplesOf(t, module, dir)
	}
	requireQuoted(t, *guidePath, examples)
	requireQuoted(t, moduleRoot+"/README.md", examples)
}

// requireQuoted fails unless a page has Go code, and all of it stands in the examples.
func requireQuoted(t *testing.T, path, examples string) {
	guide, err := os.ReadFile(path)
	blocks := regexp.MustCompile("(?s)```go\\s(.*?)```").FindAllStringSubmatch(string(guide), -1)
	if err != nil || len(blocks) == 0 {
		t.Fatalf("%s has no code, or %v", path, err)
	}
	words := func(code string) string { return strings.Join(strings.Fields(code), " ") }
	for _, block := range blocks {
		if !strings.Contains(words(examples), words(block[1])) {
			t.Errorf("no Example has this code of %s:\n%s", path, block[1])
		}
	}
}
