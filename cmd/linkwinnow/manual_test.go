package main

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/internal/verbs"
)

const runTests = "go test ./..."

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
		case err == nil && d.IsDir() && (name == ".git" || name == "dist" || d.Name() == "node_modules"):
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

// scriptOf turns a page into a script that runs its commands in order. A block of text
// quotes lines from the output of the last one, in their order, and "…" ends a line early.
// An audit is run to its end, and a block of CSV quotes rows of its marks.
func scriptOf(t *testing.T, page string) (script string) {
	for _, block := range codeBlock.FindAllStringSubmatch(page, -1) {
		lines := strings.FieldsFunc(strings.ReplaceAll(block[2], "\\\n", ""), func(r rune) bool { return r == '\n' })
		switch block[1] {
		case "sh":
			for _, line := range lines {
				line = strings.TrimPrefix(line, "go run ./cmd/")
				if strings.HasPrefix(line, "linkwinnow audit ") {
					script += "review " + line + "\n"
				} else if line != runTests { // which is what runs here
					script += "exec " + line + "\n"
				}
			}
		case "text":
			for i, line := range lines {
				lines[i] = "^" + strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSuffix(line, " …")), "'", "''")
			}
			script += "stdout '(?s)" + strings.Join(lines, ".*") + "'\n"
		case "csv":
			script += "grep '\\A" + regexp.QuoteMeta(strings.Join(lines, "\x00")) + "' marks.csv\n"
		case "go": // internal/dev/api finds it in an Example
		case "python": // python/tests runs it
		default:
			t.Errorf("no test covers this block:\n%s", block[0])
		}
	}
	return strings.ReplaceAll(script, "\x00", `\n`)
}

func TestREADME(t *testing.T) {
	page := readText(t, "../../README.md")
	first := strings.Split(codeBlock.FindStringSubmatch(page)[2], "\n")
	if len(first) != 3 || !strings.HasPrefix(first[0], "go run ./cmd/linkwinnow scan ") || first[1] != runTests {
		t.Errorf("the README starts with %q, and not with a scan and the tests", first)
	}
	script := scriptOf(t, page)
	if !strings.Contains(script, "\nstdout ") {
		t.Fatalf("the README shows no output:\n%s", script)
	}
	runScripts(t, map[string]string{"readme": script})
}

func TestEachWayLeadsToAnAuditedBlocklistOrARanking(t *testing.T) {
	scripts := map[string]string{}
	for _, section := range strings.Split(readText(t, "../../docs/start.md"), "\n## ")[1:] {
		name := anchors("# " + section)[0]
		scripts[name] = scriptOf(t, section)
		if !regexp.MustCompile(`\nreview .* --blocklist |\nexec linkwinnow rank .* --demote `).MatchString(scripts[name]) {
			t.Errorf("%s reaches no blocklist through an audit, and no demoted ranking:\n%s", name, scripts[name])
		}
	}
	if len(scripts) != 4 {
		t.Errorf("there are %d ways", len(scripts))
	}
	runScripts(t, scripts)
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
				cmd, args, err := verbs.NewRoot(new(job.Job)).Find(strings.Fields(line))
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
