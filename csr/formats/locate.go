package formats

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/stream"
)

// input is the files of one graph.
type input struct {
	parts      []*stream.File // its arcs; never empty
	vertices   []*stream.File // a list of its nodes that lay beside them
	properties *stream.File   // for WebGraph
}

// locate finds the graph at the given paths.
func locate(set *stream.Set, paths []string) (in input, err error) {
	if len(paths) == 1 {
		paths = withWebGraphTwin(paths[0])
	}
	var named []*stream.File
	for i, path := range paths {
		if slices.Contains(paths[:i], path) {
			return in, fmt.Errorf("%s is given twice; give each part once", path)
		}
		files, listed, err := set.List(path)
		if err == nil && listed {
			files, err = chooseGraph(path, files)
		}
		if err != nil {
			return in, err
		}
		named = append(named, files...)
	}
	for _, f := range named {
		switch {
		case len(named) == 2 && strings.HasSuffix(f.Base(), ".properties"):
			in.properties = f
		case isVertexList(f) && slices.ContainsFunc(named, isEdgeList):
			in.vertices = append(in.vertices, f)
		default:
			in.parts = append(in.parts, f)
		}
	}
	if len(in.parts) == 0 {
		return in, fmt.Errorf("%s has no .graph file beside it", named[0].Name)
	}
	return in, nil
}

// withWebGraphTwin returns both files of the WebGraph that a path stands for, or else the path.
func withWebGraphTwin(path string) []string {
	if info, err := os.Stat(path); err == nil && (info.IsDir() || !webGraphEnding.MatchString(path)) {
		return []string{path}
	}
	base := webGraphEnding.ReplaceAllString(path, "")
	properties, found := findCompressed(base + ".properties")
	if graph, _ := findCompressed(base + ".graph"); found {
		return []string{graph, properties}
	}
	return []string{path}
}

var webGraphEnding = regexp.MustCompile(`\.(graph|properties)(\.(gz|zst|bz2|xz))?$`)

func findCompressed(path string) (string, bool) {
	for _, ending := range []string{"", ".gz", ".zst", ".bz2", ".xz"} {
		if _, err := os.Stat(path + ending); err == nil {
			return path + ending, true
		}
	}
	return path, false
}

// chooseGraph picks the files of the one graph in a folder or archive.
func chooseGraph(container string, files []*stream.File) ([]*stream.File, error) {
	files = slices.DeleteFunc(files, stream.IsDocument)
	only := func(keep func(*stream.File) bool) []*stream.File {
		return slices.DeleteFunc(slices.Clone(files), func(f *stream.File) bool { return !keep(f) })
	}
	if graphs := only(hasEnding(".graph")); len(graphs) == 1 {
		twin := strings.TrimSuffix(graphs[0].Base(), ".graph") + ".properties"
		if properties := only(func(f *stream.File) bool { return f.Base() == twin }); len(properties) == 1 {
			return append(graphs, properties...), nil
		}
	}
	if edges := only(isEdgeList); len(edges) > 0 {
		if vertices := only(isVertexList); len(vertices) > 0 && stream.CheckParts(container, vertices) == nil {
			return append(edges, vertices...), stream.CheckParts(container, edges)
		}
	}
	for _, isGraph := range []func(*stream.File) bool{isKONECTFile, isSuiteSparseFile} {
		if graphs := only(isGraph); len(graphs) == 1 {
			return graphs, nil
		}
	}
	return files, stream.CheckParts(container, files)
}

var (
	// Common Crawl puts its role in the name of a file or of a folder of parts; Graphalytics in the ending.
	verticesRole = regexp.MustCompile(`(^|[-_.])(vertices|nodes)\b|\.v$`)
	edgesRole    = regexp.MustCompile(`(^|[-_.])edges\b|\.e$`)
)

func isVertexList(f *stream.File) bool { return hasRole(f, verticesRole, edgesRole) }
func isEdgeList(f *stream.File) bool   { return hasRole(f, edgesRole, verticesRole) }

func hasRole(f *stream.File, role, other *regexp.Regexp) bool {
	return !other.MatchString(f.Base()) && (role.MatchString(f.Base()) || role.MatchString(folderOf(f)) && !other.MatchString(folderOf(f)))
}

func folderOf(f *stream.File) string { return strings.ToLower(filepath.Base(filepath.Dir(f.Name))) }

func hasEnding(ending string) func(*stream.File) bool {
	return func(f *stream.File) bool { return strings.HasSuffix(f.Base(), ending) }
}

func isKONECTFile(f *stream.File) bool { return strings.HasPrefix(f.Base(), "out.") }

// isSuiteSparseFile tells NAME/NAME.mtx from the vectors that come with it.
func isSuiteSparseFile(f *stream.File) bool { return f.Base() == folderOf(f)+".mtx" }
