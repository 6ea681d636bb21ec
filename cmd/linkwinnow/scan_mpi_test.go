//go:build mpi && cgo && linux

package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/internal/mpi/mpitest"
)

func TestMPIScanWritesWhatOneProcessDoes(t *testing.T) {
	graph, dir := exampleGraph(t), t.TempDir()
	scores, list, model := filepath.Join(dir, "scores.tsv"), filepath.Join(dir, "block.txt"), filepath.Join(dir, "spam.model")
	digest := together(t, 3, "scan", graph, "--labels", exampleLabels, "-o", scores, "--blocklist", list, "--save-model", model, "--digest")
	if !strings.Contains(digest, "12 groups hoarding PageRank") || strings.Count(digest, "Strong: AUC") != 1 {
		t.Errorf("the digest is\n%s", digest)
	}
	got, want := strings.Split(contentOf(t, scores), "\n"), strings.Split(alone(t, "scan", graph, "--labels", exampleLabels), "\n")
	if len(got) != len(want) || got[0] != want[0] {
		t.Fatalf("the table has %d lines under %q, want %d under %q", len(got), got[0], len(want), want[0])
	}
	var gotWalks, wantWalks []string // the node, and its PageRank, TrustRank and AntiTrustRank
	for i := range len(got) - 1 {
		gotCells, wantCells := strings.Split(got[i], "\t"), strings.Split(want[i], "\t")
		gotWalks = append(append(gotWalks, gotCells[0]), gotCells[2:5]...)
		wantWalks = append(append(wantWalks, wantCells[0]), wantCells[2:5]...)
	}
	requireAlike(t, strings.Join(gotWalks, " "), strings.Join(wantWalks, " "), 6e-5)
	if strings.Count(contentOf(t, list), "\n") < 10 {
		t.Errorf("the blocklist is\n%s", contentOf(t, list))
	}
	if again := together(t, 2, "scan", graph, "--labels", exampleLabels, "--model", model, "--digest"); !strings.Contains(again, "Strong: AUC") {
		t.Errorf("with the saved model the digest is\n%s", again)
	}
}

func TestMPIKillingOneProcessOfAScanEndsTheJob(t *testing.T) {
	killScanAndResume(t, mpitest.Launcher(t, 2), 1)
}
