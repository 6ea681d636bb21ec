package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/internal/verbs"
)

// fullRuns between them make each verb write all its columns and summary keys.
var fullRuns = []string{
	"scan examples/links.tsv --labels examples/labels.csv --folds 2 --blocklist block.txt -o table.tsv",
	"scan examples/links.tsv --spam examples/blocklist.txt --folds 2 --checkpoint progress --previous table.tsv -o next.tsv",
	"explain examples/links.tsv --labels examples/labels.csv --folds 2 open-music.example",
	"audit table.tsv --marks examples/answers.csv --blocklist block.txt",
	"rank examples/links.tsv --method harmonic -o table.tsv",
	"rank examples/links.tsv --demote-farms 0 --checkpoint progress -o table.tsv",
	"farms examples/links.tsv --method eigenvector --eigenvectors second.mtx --per-farm farms.tsv -o table.tsv",
	"farms examples/links.tsv --leaky --per-farm groups.tsv -o table.tsv",
	"farms examples/links.tsv --compare -o table.tsv",
	"mrf examples/links.tsv --labels examples/labels.csv -o table.tsv",
	"remove examples/links.tsv --probabilities examples/probabilities.csv --method threshold --labels examples/labels.csv -o table.tsv",
	"eval examples/links.tsv --scores examples/probabilities.csv --labels examples/labels.csv",
	"tune examples/links.tsv --trials 1 -o mrf.tsv",
	"tune examples/links.tsv --trials 1 --method trustrank --labels examples/labels.csv -o walk.tsv",
	"import examples/links.tsv -o links.csrz",
	"import examples/crawl.warc --fold host --site-features sites.tsv -o crawl.csrz",
	"export examples/links.tsv --undirected -o table.tsv --node-list names.tsv",
	"export examples/links.tsv -o copy.csrz",
	"info examples/links.tsv",
	"info --verify links.csrz",
	"generate web --hosts 100 -o table.tsv --labels labels.tsv",
	"generate path -o path.csrz",
	"mincut examples/network.max -o table.tsv",
	"sdp examples/pentagon.dat-s",
}

var (
	// signalKey matches the summary key of one signal. Signals may come and go.
	signalKey = regexp.MustCompile(`^(validation\.(?:signals|weights))\.\w+`)
	codeSpan  = regexp.MustCompile("`([^`]+)`")
)

// recordPath lists what the manual of release 39260ca shows of the command, a feature a line.
const recordPath = "../../internal/dev/api/command.txt"

// written is what a verb wrote in the full runs.
type written struct {
	headers [][]string
	keys    []string // those of inner objects as outer.inner
}

func TestCommandKeepsItsRecordAndIsDocumented(t *testing.T) {
	t.Parallel()
	outputs := runInFull(t)
	features := commandFeatures(outputs)
	for line := range strings.Lines(readText(t, recordPath)) {
		if !slices.Contains(features, strings.TrimSpace(line)) {
			t.Errorf("a release has this feature, which was removed or changed: %s", line)
		}
	}

	page := readText(t, referencePath)
	common := documented(page, "What the verbs share", "Summary key")
	for _, cmd := range verbs.NewRoot(new(job.Job)).Commands() {
		verb, shared := cmd.Name(), common
		if verb == "review" { // It runs until it is stopped, and has no table or key of its own.
			continue
		}
		if verb == "sdp" || verb == "audit" {
			shared = slices.DeleteFunc(slices.Clone(common), func(key string) bool { return key == "nodes" && verb == "sdp" || key == "arcs" })
		}
		// The reference has a row for each member of these two objects, and of no other.
		keys := matches(regexp.MustCompile(`(?m)^((?:seconds\.|validation\.)?\w+)`), strings.Join(outputs[verb].keys, "\n"))
		requireSameNames(t, verb+" writes the keys", keys, referencePath, slices.Concat(shared, documented(page, verb, "Summary key")))
		requireSameNames(t, verb+" writes the columns", slices.Concat(outputs[verb].headers...), referencePath, documented(page, verb, "Column"))
	}
}

func runInFull(t *testing.T) map[string]written {
	dir, outputs := t.TempDir(), map[string]written{}
	if err := os.CopyFS(filepath.Join(dir, "examples"), os.DirFS("../../examples")); err != nil {
		t.Fatal(err)
	}
	for _, line := range fullRuns {
		args := strings.Fields(line)
		cmd := exec.Command("linkwinnow", append(args, "--summary", "summary.json")...)
		cmd.Dir = dir
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", line, err, out)
		}
		w := outputs[args[0]]
		w.keys = append(w.keys, leaves([]byte(readText(t, filepath.Join(dir, "summary.json"))), "")...)
		for _, arg := range args {
			if strings.HasSuffix(arg, ".tsv") && !strings.HasPrefix(arg, "examples/") && arg != args[1] {
				header, _, _ := strings.Cut(readText(t, filepath.Join(dir, arg)), "\n")
				w.headers = append(w.headers, strings.Fields(strings.ReplaceAll(header, ",", " ")))
			}
		}
		outputs[args[0]] = w
	}
	return outputs
}

// leaves returns the keys below a JSON value, with a list standing for its first
// item. The settings are flags, which are recorded as such.
func leaves(value json.RawMessage, key string) (keys []string) {
	var list []json.RawMessage
	if json.Unmarshal(value, &list) == nil && len(list) > 0 {
		value = list[0]
	}
	var object map[string]json.RawMessage
	if key == "settings" || json.Unmarshal(value, &object) != nil || object == nil {
		return []string{key}
	}
	for name, member := range object {
		keys = append(keys, leaves(member, strings.TrimPrefix(key+"."+name, "."))...)
	}
	return keys
}

// commandFeatures lists what scripts may rely on, so that an addition changes no line.
func commandFeatures(outputs map[string]written) (lines []string) {
	for _, cmd := range family(verbs.NewRoot(new(job.Job)))[1:] {
		add := func(format string, args ...any) {
			lines = append(lines, cli.VerbName(cmd)+": "+fmt.Sprintf(format, args...))
		}
		add("usage %s", cmd.Use)
		for _, f := range flagsOf(cmd) {
			add("flag --%s %s, default %q", f.Name, f.Value.Type(), f.DefValue)
			if f.Shorthand != "" {
				add("flag --%s is also -%s", f.Name, f.Shorthand)
			}
			if choice, ok := f.Value.(interface{ Names() []string }); ok {
				for _, name := range choice.Names() {
					add("flag --%s takes %s", f.Name, name)
				}
			}
		}
		for _, header := range outputs[cli.VerbName(cmd)].headers {
			for i, name := range header {
				add("column %d %s", i+1, name)
			}
		}
		for _, key := range outputs[cli.VerbName(cmd)].keys {
			add("key %s", key)
			add("key %s", signalKey.ReplaceAllString(key, "$1.SIGNAL"))
		}
	}
	return lines
}

// documented returns the names in the first cells of those tables of a section
// whose header starts with title.
func documented(page, heading, title string) (names []string) {
	_, section, _ := strings.Cut(page, "\n## "+heading+"\n")
	section, _, _ = strings.Cut(section, "\n## ")
	for table := range strings.SplitSeq(section, "\n\n") {
		if strings.HasPrefix(table, "| "+title) {
			for _, row := range strings.Split(strings.TrimSpace(table), "\n")[2:] {
				names = append(names, matches(codeSpan, strings.Split(row, "|")[1])...)
			}
		}
	}
	return names
}

func requireSameNames(t *testing.T, what string, got []string, page string, want []string) {
	t.Helper()
	slices.Sort(got)
	slices.Sort(want)
	got, want = slices.Compact(got), slices.Compact(want)
	if !slices.Equal(got, want) {
		t.Errorf("%s\n%v\nbut %s has\n%v", what, got, page, want)
	}
}
