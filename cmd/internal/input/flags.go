package input

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/csr/formats"
)

// Declare adds the reading flags to a verb. If a host has read the graph, only --encoding is left to give.
func (r *Reader) Declare(cmd *cobra.Command, j *job.Job) {
	r.job = j
	if g := r.hostsGraph(); g != nil {
		r.Options = g.Reading
		cli.InSection(cmd, cli.SectionReading, r.declareEncoding)
		return
	}
	readingChoice(cmd, &r.Format, "format", "the graph's format", formats.Auto, formats.EdgeList, formats.KONECT,
		formats.MatrixMarket, formats.Pajek, formats.WebGraph, formats.CommonCrawl, formats.Webspam, formats.AdjacencyList, formats.WARC, formats.CSRZ)
	cli.InSection(cmd, cli.SectionReading, func(flags *pflag.FlagSet) {
		flags.Var((*columnList)(&r.Columns), "columns", "read the columns `FROM,TO[,WEIGHT]` of an edge list, given by name or by number from 1")
		flags.BoolVar(&r.header, "header", false, "the first row names the columns")
		flags.BoolVar(&r.noHeader, "no-header", false, "the first row is a link")
		flags.Var((*separator)(&r.Separator), "separator", "split an edge list's rows at `CHAR`: a character, or the word tab or blanks")
		r.declareEncoding(flags)
		flags.BoolVar(&r.Undirected, "undirected", false, "read each link as two arcs")
		flags.BoolVar(&r.Unweighted, "unweighted", false, "give every arc the weight 1")
		flags.BoolVar(&r.Reverse, "reverse", false, "reverse every arc")
		flags.StringVar(&r.Vertices, "vertices", "", "read the nodes, or their ids and names, from `FILE`")
	})
	cli.Exclusive(cmd, "header", "no-header")
	r.declareFold(cmd)
	readingChoice(cmd, (*dropOrKeep)(&r.KeepSelfLoops), "self-loops", "links from a node to itself", false, true)
	readingChoice(cmd, (*refuseOrDrop)(&r.DropNegative), "negative", "negative, NaN and infinite weights", false, true)
	readingChoice(cmd, (*keepOrDrop)(&r.DropNofollow), "nofollow", "links that a page or an SEO export marks nofollow, sponsored, UGC or lost", false, true)
	readingChoice(cmd, &r.MissingEnds, "missing-ends", "rows whose source or target is empty or NA", formats.DetectMissing, formats.DropMissing, formats.KeepMissing)
}

// IsReadingFlag reports whether Declare adds a flag of that name.
func IsReadingFlag(name string) bool {
	cmd := new(cobra.Command)
	new(Reader).Declare(cmd, new(job.Job))
	return cmd.Flags().Lookup(name) != nil
}

// DeclareForTables adds the reading flags to a verb that reads tables of nodes, and no graph.
func (r *Reader) DeclareForTables(cmd *cobra.Command, j *job.Job) {
	r.job = j
	cli.InSection(cmd, cli.SectionReading, r.declareEncoding)
	r.declareFold(cmd)
}

func (r *Reader) declareEncoding(flags *pflag.FlagSet) {
	flags.StringVar(&r.Encoding, "encoding", r.Encoding, "read text without a byte-order mark in the encoding `NAME`, such as windows-1252 (default UTF-8)")
}

func (r *Reader) declareFold(cmd *cobra.Command) {
	readingChoice(cmd, &r.Fold, "fold", "merge URLs or hosts by", formats.NoFold, formats.FoldHost, formats.FoldDomain, formats.FoldICANN)
}

func readingChoice[T fmt.Stringer](cmd *cobra.Command, value *T, name, usage string, choices ...T) {
	cli.Choice(cmd, value, name, usage, choices...)
	cli.SetSection(cmd.Flags().Lookup(name), cli.SectionReading)
}

// These options are spelled by their first word when false, and by their second when true.
type (
	dropOrKeep   bool
	keepOrDrop   bool
	refuseOrDrop bool
)

func (b dropOrKeep) String() string { return map[dropOrKeep]string{false: "drop", true: "keep"}[b] }
func (b keepOrDrop) String() string { return map[keepOrDrop]string{false: "keep", true: "drop"}[b] }
func (b refuseOrDrop) String() string {
	return map[refuseOrDrop]string{false: "refuse", true: "drop"}[b]
}

type columnList []string

func (c *columnList) Type() string   { return "COLUMNS" }
func (c *columnList) String() string { return strings.Join(*c, ",") }

func (c *columnList) Set(text string) error {
	*c = strings.Split(text, ",")
	for i, column := range *c {
		(*c)[i] = strings.TrimSpace(column)
	}
	if len(*c) < 2 || len(*c) > 3 || slices.Contains(*c, "") {
		return errors.New("give FROM,TO or FROM,TO,WEIGHT")
	}
	return nil
}

type separator byte

func (s *separator) Type() string { return "CHAR" }

func (s *separator) String() string {
	switch *s {
	case 0:
		return ""
	case '\t':
		return "tab"
	case ' ':
		return "blanks"
	}
	return string(rune(*s))
}

func (s *separator) Set(text string) error {
	switch text {
	case "tab", `\t`:
		text = "\t"
	case "blanks", "space":
		text = " "
	}
	if len(text) != 1 {
		return errors.New("give one ASCII character, tab or blanks")
	}
	*s = separator(text[0])
	return nil
}
