package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/internal/verbs"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// accepts reports whether a verb has all the flags among some words, and takes the values
// that follow them. Any other word must be the name of the command or the verb, or "or".
func accepts(verb *cobra.Command, words []string) bool {
	for i := 0; i < len(words); i++ {
		name, isFlag := strings.CutPrefix(words[i], "--")
		flag := verb.Flag(name)
		switch {
		case !isFlag && slices.Contains([]string{"linkwinnow", verb.Name(), "or"}, name):
		case !isFlag || flag == nil:
			return false
		case i+1 < len(words) && words[i+1] != "or":
			i++
			if flag.Value.Set(words[i]) != nil {
				return false
			}
		}
	}
	return true
}

func TestMessagesNameRealFlags(t *testing.T) {
	all := family(verbs.NewRoot(new(job.Job)))
	isReal := func(spelling string) bool {
		return slices.ContainsFunc(all, func(verb *cobra.Command) bool { return accepts(verb, strings.Fields(spelling)) })
	}
	for _, name := range optname.All {
		if !isReal(name.Flag) {
			t.Errorf("no verb takes %q", name.Flag)
		}
	}
	for _, wrong := range []string{"--folds-up", "--fold planet", "linkwinnow convert", "info --damping"} {
		if isReal(wrong) {
			t.Errorf("%q passed for real", wrong)
		}
	}
}
