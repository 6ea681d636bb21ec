package formats_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
)

func TestEncodingsAreNotGuessed(t *testing.T) {
	named := func(label string) formats.Options { return formats.Options{Encoding: label} }
	const notText = "has bytes that are not text in the encoding that was used"
	runCases(t, []readCase{
		{name: "Windows-1252", in: "a,b\nb,z\xe9\n", err: `g:2: "z\xe9" is not UTF-8; name the file's encoding with formats.Options.Encoding`},
		{name: "quoted", in: "a,b\nb,\"z\xe9\"\n", err: `g:2: "z\xe9" is not UTF-8`},
		{name: "after a UTF-8 mark", in: "\ufeffa,b\nb,z\xe9\n", err: `g:2: "z\xe9" is not UTF-8`},
		{name: "in a later block", in: strings.Repeat("a,b\n", 200_000) + "b,z\xe9\n", err: "g:200001: "},
		{name: "header", in: "from,to,Gr\xf6\xdfe\na,b,c\n", err: `g:1: "Gr\xf6\xdfe" is not UTF-8`},
		{name: "weight", in: "from,to,weight\na,b,1\xa0\n", err: "Options.Encoding"},
		{name: "JSON with an escape", in: `{"from":"a","to":"\/z` + "\xe9\"}\n", err: "is not UTF-8"},
		{name: "Pajek", in: "% Ren\xe9\n*Vertices 2\n1 \"z\xe9\"\n*Arcs\n1 2\n", err: `g:3: "z\xe9" is not UTF-8`},
		{name: "arrows", in: "a -> b:1 z\xe9:2\n", opts: formats.Options{Format: formats.Webspam}, err: `g:1: "z\xe9" is not UTF-8`},
		{name: "UTF-16 without a mark", in: utf16("a,b\nb,c\n", unicode.LittleEndian, unicode.IgnoreBOM), err: `Encoding) = "utf-16le"`},
		{name: "UTF-32", in: "\xff\xfe\x00\x00a\x00\x00\x00,\x00\x00\x00b\x00\x00\x00\n\x00\x00\x00", err: "neither text nor"},
		{name: "the named encoding holds", in: "a,zé\n", opts: named("windows-1252"), want: "a zÃ© | a>zÃ©"},

		// Each of these would make one node of two.
		{name: "wrongly named UTF-8", in: "z\xe9,z\xe8\n", opts: named("utf-8"), err: notText},
		{name: "wrongly named Shift JIS", in: "z\xe9,z\xe8\n", opts: named("shift_jis"), err: notText},
		{name: "half a surrogate pair", in: "\xff\xfea\x00\x00\xd8,\x00a\x00\x01\xd8\n\x00", err: notText},

		{name: "U+FFFD in UTF-8", in: "a,z\ufffd\n", want: "a z\ufffd | a>z\ufffd"},
		{name: "U+FFFD in an unused column", in: utf16("from,to,anchor\na,b,\ufffd\n", unicode.LittleEndian, unicode.UseBOM), want: "a b | a>b"},
	})
}

func TestStrayBytesInTablesOfNodes(t *testing.T) {
	ctx, names := t.Context(), csr.TextNames([]string{"a.com", "zé.fr"})
	values := func(opts formats.ValueOptions) error {
		_, err := formats.ReadValues(ctx, "v", names, opts)
		return err
	}
	for name, c := range map[string]struct {
		in   string
		read func(formats.ValueOptions) error
	}{
		"labels": {"# Ren\xe9\na.com,good\nz\xe9.fr,spam\n", values},
		"list": {"! Ren\xe9\na.com # caf\xe9\n||z\xe9.fr^\n", func(opts formats.ValueOptions) error {
			opts.Kind = formats.List
			return values(opts)
		}},
		"vertices": {"id,name\n1,a.com\n2,z\xe9.fr\n", func(opts formats.ValueOptions) error {
			_, err := readText(t, "1 2\n", formats.Options{Vertices: "v", Encoding: opts.Encoding})
			return err
		}},
		"features": {"node,kind\nb.com,shop\na.com,caf\xe9\n", func(opts formats.ValueOptions) error {
			_, err := formats.ReadFeatures(ctx, "v", names, opts)
			return err
		}},
		"marks": {"node,label,note\nb.com,good,\na.com,spam,caf\xe9\n", func(opts formats.ValueOptions) error {
			_, err := formats.OpenMarks(ctx, "v", names, opts)
			return err
		}},
	} {
		t.Run(name, func(t *testing.T) {
			files{"v": c.in}.enter(t)
			for _, wrong := range []string{"", "utf-8"} {
				err := c.read(formats.ValueOptions{Encoding: wrong})
				wantError(t, err, "v:3: ")
				wantError(t, err, "Options.Encoding")
			}
			check(t, c.read(formats.ValueOptions{Encoding: "windows-1252"}))
		})
	}
}

func TestMarksAreReadAgainUnderTheSameEncoding(t *testing.T) {
	dir, names := t.TempDir(), csr.TextNames([]string{"zé.fr", "zè.fr"})
	saved := "node,label\nz\xe9.fr,spam\n"
	for _, questions := range []int{1, 0} {
		file, err := formats.OpenMarks(t.Context(), writeFile(t, dir, "v", saved), names, formats.ValueOptions{Encoding: "windows-1252"})
		check(t, err)
		added, err := file.Ask(t.Context(), []uint32{0, 1})
		check(t, err)
		if marks := marksOf(t, file); marks[0] != formats.MarkSpam || added != questions {
			t.Fatalf("%q gave %v and %d questions", saved, marks, added)
		}
		content, err := file.Content(t.Context())
		check(t, err)
		saved = string(content)
	}
}
