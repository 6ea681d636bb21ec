package formats

import (
	"bytes"
	"context"
	"fmt"
	"maps"
	"os"
	"slices"
	"sync"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/safefile"
)

// Mark is a reviewer's verdict on a node.
type Mark string

const (
	// NoMark is the mark of a node that nobody has judged.
	NoMark Mark = ""
	// MarkSpam labels a node as spam.
	MarkSpam Mark = "spam"
	// MarkGood labels a node as good.
	MarkGood Mark = "good"
	// MarkUndecided says that the reviewer could not tell. It labels nothing.
	MarkUndecided Mark = "undecided"
)

// MarkFile is a table of labels that people and programs fill in together. Of the rows for one
// node the last counts, and an empty label asks for a review. Marks, Content, Set and Ask read the
// file afresh, and change only the rows that they must. A MarkFile is safe for concurrent use.
type MarkFile struct {
	source markSource

	mu     sync.Mutex
	stored []byte // the bytes that sheet was read from
	sheet  *markSheet
	// added holds the nodes whose rows Set has added. Taking such a mark back removes the row.
	added map[uint32]bool
}

// OpenMarks opens a file of marks, which need not exist yet but must be writable. It must be text
// with commas, semicolons or tabs. Of the ValueOptions it uses Fold and Encoding.
func OpenMarks(ctx context.Context, path string, names *csr.Names, opts ValueOptions) (*MarkFile, error) {
	if err := opts.check(names); err != nil {
		return nil, err
	}
	if info, err := os.Stat(path); path == "" || path == "-" || err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("marks cannot be kept in %q; name an ordinary file", path)
	}
	if err := safefile.Check(path); err != nil {
		return nil, err
	}
	f := &MarkFile{source: markSource{path, names, opts.Fold, opts.Encoding}, added: map[uint32]bool{}}
	if _, err := f.current(ctx); err != nil {
		return nil, err
	}
	return f, nil
}

// ReadMarks reads a file of marks that need not be writable. It returns the marks of the graph's nodes, and
// all rows as CSV with only the columns node and label, to which any program can add more.
func ReadMarks(ctx context.Context, path string, names *csr.Names, opts ValueOptions) (marks map[uint32]Mark, csv []byte, err error) {
	if err := opts.check(names); err != nil {
		return nil, nil, err
	}
	sheet, err := (&MarkFile{source: markSource{path, names, opts.Fold, opts.Encoding}}).current(ctx)
	if err != nil {
		return nil, nil, err
	}
	return sheet.marks(), sheet.plainCSV(), nil
}

// Marks returns the marks of the graph's nodes in a new map, which leaves out unmarked nodes.
func (f *MarkFile) Marks(ctx context.Context) (map[uint32]Mark, error) {
	sheet, err := f.current(ctx)
	if err != nil {
		return nil, err
	}
	return sheet.marks(), nil
}

// Content returns the file in UTF-8, or a header alone if there is none.
func (f *MarkFile) Content(ctx context.Context) ([]byte, error) {
	sheet, err := f.current(ctx)
	if err != nil {
		return nil, err
	}
	return []byte(sheet.prefix + sheet.text), nil
}

// Path returns the path that the file was opened by.
func (f *MarkFile) Path() string { return f.source.path }

// Warnings returns sentences on what was guessed or skipped when the file was last read.
func (f *MarkFile) Warnings() []string {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.Clone(f.sheet.reading.Warnings)
}

// Set gives nodes their marks, and returns their previous marks. Passing those to Set undoes the change.
// NoMark takes a mark back. The marks are on the disk when it returns; after an error none has changed.
func (f *MarkFile) Set(ctx context.Context, changes map[uint32]Mark) (previous map[uint32]Mark, err error) {
	nodes := slices.Sorted(maps.Keys(changes))
	for _, u := range nodes {
		if !slices.Contains([]Mark{NoMark, MarkSpam, MarkGood, MarkUndecided}, changes[u]) {
			return nil, fmt.Errorf("%s is not a mark; use spam, good or undecided", text.Quote(string(changes[u])))
		}
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	previous = make(map[uint32]Mark, len(changes))
	var fresh []uint32
	err = f.update(ctx, nodes, func(old *markSheet) (edits map[uint32]Mark, appended []uint32) {
		edits = map[uint32]Mark{}
		for _, u := range nodes {
			row := old.deciding[u]
			previous[u] = row.mark
			if row.mark == changes[u] {
				continue
			}
			edits[u] = changes[u]
			// A row in another spelling may be another graph's node, and so is left alone.
			if !row.exact {
				appended = append(appended, u)
			}
		}
		fresh = appended
		return edits, appended
	})
	if err != nil {
		return nil, err
	}
	for _, u := range fresh {
		f.added[u] = true
	}
	return previous, nil
}

// Ask adds a row with an empty label for each of the nodes that has no row yet, and returns their number.
func (f *MarkFile) Ask(ctx context.Context, nodes []uint32) (added int, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	err = f.update(ctx, nodes, func(old *markSheet) (edits map[uint32]Mark, appended []uint32) {
		edits = map[uint32]Mark{}
		for _, u := range nodes {
			_, hasRow := old.deciding[u]
			if _, repeated := edits[u]; !hasRow && !repeated {
				edits[u], appended = NoMark, append(appended, u)
			}
		}
		added = len(appended)
		return edits, appended
	})
	if err != nil {
		return 0, err
	}
	for _, u := range nodes {
		delete(f.added, u)
	}
	return added, nil
}

// update locks and rereads the file, calls plan on it, and writes the result. The plan returns new
// marks for some of the nodes, and lists those that need a new row. The caller holds f.mu.
func (f *MarkFile) update(ctx context.Context, nodes []uint32, plan func(old *markSheet) (edits map[uint32]Mark, appended []uint32)) error {
	names := f.source.names
	if i := slices.IndexFunc(nodes, func(u uint32) bool { return int64(u) >= int64(names.Len()) }); i >= 0 {
		return fmt.Errorf("node %d is not one of the %d that have names", nodes[i], names.Len())
	}
	return safefile.Update(ctx, f.source.path, func(stored []byte) ([]byte, error) {
		if err := f.parseIfChanged(ctx, stored); err != nil {
			return nil, err
		}
		old := f.sheet
		edits, appended := plan(old)
		if len(edits) == 0 {
			return nil, nil
		}
		// Parse the new text before writing it, to verify that it holds exactly the intended marks.
		content := old.edited(edits, appended, f.added)
		if err := f.parseIfChanged(ctx, content); err != nil {
			return nil, err
		}
		for _, row := range old.deciding {
			if _, isEdited := edits[row.node]; !isEdited && f.sheet.deciding[row.node].mark != row.mark {
				return nil, f.source.errLayout()
			}
		}
		for u, mark := range edits {
			if row := f.sheet.deciding[u]; row.mark != mark || !row.exact && !f.added[u] {
				return nil, fmt.Errorf("the name %s would not be read back from %s as that node; rename it in the graph", text.Quote(names.Name(u)), f.source.path)
			}
		}
		return content, nil
	})
}

// current rereads the file. The sheet is immutable, so the caller may use it without the lock.
func (f *MarkFile) current(ctx context.Context) (*markSheet, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	stored, err := f.source.load()
	if err == nil {
		err = f.parseIfChanged(ctx, stored)
	}
	return f.sheet, err
}

// parseIfChanged parses the bytes of the file unless they equal those parsed last. Comparing
// the file's size and time instead would miss a quick change from spam to good.
func (f *MarkFile) parseIfChanged(ctx context.Context, stored []byte) error {
	if f.sheet != nil && bytes.Equal(stored, f.stored) {
		return ctx.Err()
	}
	sheet, err := f.source.parse(ctx, stored)
	if err == nil {
		f.stored, f.sheet = stored, sheet
	}
	return err
}
