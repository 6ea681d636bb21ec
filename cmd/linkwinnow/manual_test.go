package main

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/job"
)

var repository = os.DirFS("../..")

var (
	codeBlock   = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")
	linkTarget  = regexp.MustCompile(`(?:\]\(|src="|href=")([^)" ]+)`)
	headingLine = regexp.MustCompile(`(?m)^#+ (.+)$`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
	commandLine = regexp.MustCompile(`(?m)(?:^|[ /])linkwinnow ([a-z][^|#\n]*)`)
)

func readText(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// matches returns the first group of each match.
func matches(pattern *regexp.Regexp, text string) (groups []string) {
	for _, match := range pattern.FindAllStringSubmatch(text, -1) {
		groups = append(groups, match[1])
	}
	return groups
}

// manualPages returns the text of every Markdown file by its path in the repository.
func manualPages(t *testing.T) map[string]string {
	pages := map[string]string{}
	err := fs.WalkDir(repository, ".", func(name string, d fs.DirEntry, err error) error {
		switch {
		case err == nil && d.IsDir() && (name == ".git" || name == "dist"):
			return fs.SkipDir
		case path.Ext(name) == ".md":
			pages[name] = readText(t, "../../"+name)
		}
		return err
	})
	if err != nil || pages["README.md"] == "" {
		t.Fatalf("cannot read the manual: %v", err)
	}
	return pages
}

// TestREADME runs the README's commands in order. A block of text quotes lines
// from the output of the last one, in their order.
func TestREADME(t *testing.T) {
	var script string
	for _, block := range codeBlock.FindAllStringSubmatch(readText(t, "../../README.md"), -1) {
		lines := strings.FieldsFunc(block[2], func(r rune) bool { return r == '\n' })
		switch block[1] {
		case "sh":
			for _, line := range lines {
				if line != "go install ./cmd/linkwinnow" && line != "go test ./..." { // which are what runs here
					script += "exec " + line + "\n"
				}
			}
		case "text":
			for i, line := range lines {
				lines[i] = "^" + strings.ReplaceAll(regexp.QuoteMeta(line), "'", "''")
			}
			script += "stdout '(?s)" + strings.Join(lines, ".*") + "'\n"
		default:
			t.Errorf("no test covers this block:\n%s", block[0])
		}
	}
	if !strings.Contains(script, "exec linkwinnow scan") || !strings.Contains(script, "\nstdout ") {
		t.Fatalf("the README shows no scan with its output:\n%s", script)
	}
	runScripts(t, map[string]string{"readme": script})
}

func TestLinksResolve(t *testing.T) {
	pages := manualPages(t)
	for name, text := range pages {
		for _, link := range matches(linkTarget, codeSpan.ReplaceAllString(codeBlock.ReplaceAllString(text, ""), "")) {
			if strings.Contains(link, "://") {
				continue
			}
			file, anchor, _ := strings.Cut(link, "#")
			target := name
			if file != "" {
				target = path.Join(path.Dir(name), file)
			}
			if _, err := fs.Stat(repository, target); err != nil {
				t.Errorf("%s links to %s, which does not exist", name, link)
			} else if anchor != "" && !slices.Contains(anchors(pages[target]), anchor) {
				t.Errorf("%s links to %s, but %s has no such heading", name, link, target)
			}
		}
	}
	for name := range pages {
		if strings.HasPrefix(name, "docs/") && !strings.Contains(pages["README.md"], "]("+name+")") {
			t.Errorf("the README does not list %s", name)
		}
	}
}

// anchors returns the names that a page's headings get when it is rendered.
func anchors(page string) []string {
	names := matches(headingLine, codeBlock.ReplaceAllString(page, ""))
	for i, heading := range names {
		names[i] = strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(heading), ""), " ", "-")
	}
	return names
}

// TestCommandsInTheManualParse covers those that need files or machines that a test lacks.
func TestCommandsInTheManualParse(t *testing.T) {
	for name, text := range manualPages(t) {
		for _, block := range codeBlock.FindAllStringSubmatch(text, -1) {
			if block[1] != "sh" {
				continue
			}
			for _, line := range matches(commandLine, strings.ReplaceAll(block[2], "\\\n", "")) {
				cmd, args, err := newRoot(new(job.Job)).Find(strings.Fields(line))
				if err == nil {
					err = cmd.ParseFlags(args)
				}
				if err == nil {
					err = cmd.ValidateArgs(cmd.Flags().Args())
				}
				if err != nil {
					t.Errorf("%s: linkwinnow %s: %v", name, line, err)
				}
			}
		}
	}
}
