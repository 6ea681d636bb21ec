package formats

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
	"github.com/linkwinnow/linkwinnow/internal/input/stream"
	"github.com/linkwinnow/linkwinnow/internal/optname"
)

// input is the files of one graph.
type input struct {
	parts      []*stream.File // its arcs; never empty
	vertices   []*stream.File // a list of its nodes that lay beside them
	properties *stream.File   // for WebGraph
	warnings   []string
}

// locate finds the graph at the given paths.
func locate(set *stream.Set, paths []string) (in input, err error) {
	if len(paths) == 1 && paths[0] != "-" {
		paths = withWebGraphTwin(paths[0])
		// The names of a WebGraph are not one of its parts, and are listed apart.
		if len(paths) == 2 {
			in.vertices, err = verticesBeside(set, paths[0])
			if err != nil {
				return in, err
			}
		}
	}
	var named []*stream.File
	for i, path := range paths {
		if slices.Contains(paths[:i], path) {
			return in, fmt.Errorf("%s is given twice; give each part once", path)
		}
		files, listed, err := set.List(path)
		if err == nil && listed {
			files, err = in.chooseGraph(path, files)
		}
		if err != nil {
			return in, err
		}
		named = append(named, files...)
	}
	for _, f := range named {
		switch {
		case hasEnding(".properties")(f) && (len(named) == 2 || slices.ContainsFunc(named, hasEnding(".graph"))):
			in.properties = f
		case isVertexList(f) && !hasEnding(".graph")(f) && (slices.ContainsFunc(named, isEdgeList) || slices.ContainsFunc(named, hasEnding(".graph"))):
			in.vertices = append(in.vertices, f)
		default:
			in.parts = append(in.parts, f)
		}
	}
	if len(in.parts) == 0 {
		return in, fmt.Errorf("%s has no .graph file beside it", named[0].Name)
	}
	// Parts that were given one by one may be a deliberate choice.
	for _, parts := range [][]*stream.File{in.parts, in.vertices} {
		if gap := stream.Gap(parts); gap != "" && len(parts) > 1 && !isCrawl(parts) {
			in.warnings = append(in.warnings, "a part may be missing: "+gap)
		}
	}
	return in, cmp.Or(stream.CheckEmpty(in.parts), stream.CheckEmpty(in.vertices))
}

// transposeEnding ends the basename of a WebGraph's transpose.
const transposeEnding = "-t"

// verticesBeside returns Common Crawl's list of names for a .graph file, if it was downloaded too.
func verticesBeside(set *stream.Set, graph string) ([]*stream.File, error) {
	base := strings.TrimSuffix(webGraphEnding.ReplaceAllString(graph, ""), transposeEnding)
	for _, ending := range []string{"-vertices.txt", "-vertices"} {
		if path, found := findCompressed(base + ending); found {
			return set.Parts(path)
		}
	}
	return nil, nil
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

var webGraphEnding = lazyregexp.New(`\.(graph|properties)(\.(gz|zst|bz2|xz))?$`)

func findCompressed(path string) (string, bool) {
	for _, ending := range []string{"", ".gz", ".zst", ".bz2", ".xz"} {
		if _, err := os.Stat(path + ending); err == nil {
			return path + ending, true
		}
	}
	return path, false
}

// chooseGraph picks the files of the one graph in a folder or archive.
func (in *input) chooseGraph(container string, files []*stream.File) ([]*stream.File, error) {
	files = slices.DeleteFunc(files, stream.IsDocument)
	only := func(keep func(*stream.File) bool) []*stream.File { return filter(files, keep) }
	if pair := in.chooseWebGraph(container, files); pair != nil {
		return pair, in.chooseWebGraphNames(container, pair[0], files)
	}
	if edges := only(isEdgeList); len(edges) > 0 {
		if vertices := only(isVertexList); len(vertices) > 0 && stream.CheckAlike(container, vertices) == nil {
			return append(edges, vertices...), cmp.Or(stream.CheckParts(container, edges), stream.CheckParts(container, vertices))
		}
	}
	if isCrawl(files) {
		return in.chooseCrawl(container, files)
	}
	for _, isGraph := range []func(*stream.File) bool{isKONECTFile, isSuiteSparseFile} {
		if graphs := only(isGraph); len(graphs) == 1 {
			return graphs, nil
		}
	}
	return files, stream.CheckParts(container, files)
}

func filter(files []*stream.File, keep func(*stream.File) bool) []*stream.File {
	return slices.DeleteFunc(slices.Clone(files), func(f *stream.File) bool { return !keep(f) })
}

func basename(graph *stream.File) string { return strings.TrimSuffix(graph.Base(), ".graph") }

// chooseWebGraph returns the .graph and .properties of the one WebGraph among the
// files, or nil. Its transpose may lie beside it.
func (in *input) chooseWebGraph(container string, files []*stream.File) []*stream.File {
	all := filter(files, hasEnding(".graph"))
	graphs := filter(all, func(f *stream.File) bool {
		return !slices.ContainsFunc(all, func(other *stream.File) bool { return basename(f) == basename(other)+transposeEnding })
	})
	if len(graphs) != 1 {
		return nil
	}
	base := basename(graphs[0])
	properties := filter(files, func(f *stream.File) bool { return f.Base() == base+".properties" })
	if len(properties) != 1 {
		return nil
	}
	if strings.HasSuffix(base, transposeEnding) {
		in.warnings = append(in.warnings, fmt.Sprintf("%s holds only %s, whose name marks a transpose; if it is one, use %v", container, graphs[0].Name, optname.Reverse))
	}
	return append(graphs, properties...)
}

// chooseWebGraphNames takes the vertices that are named after the graph, or else the only ones.
func (in *input) chooseWebGraphNames(container string, graph *stream.File, files []*stream.File) error {
	vertices := filter(files, func(f *stream.File) bool {
		return f != graph && !hasEnding(".properties")(f) && isVertexList(f) && strings.Contains(folderOf(f)+f.Base(), "vertices")
	})
	prefix := strings.TrimSuffix(basename(graph), transposeEnding) + "-vertices"
	if own := filter(vertices, func(f *stream.File) bool { return strings.HasPrefix(f.Base(), prefix) || folderOf(f) == prefix }); len(own) > 0 {
		vertices = own
	}
	if len(vertices) == 0 {
		return nil
	}
	in.vertices = vertices
	return stream.CheckParts(container, vertices)
}

var (
	// Common Crawl puts its role in the name of a file or of a folder of parts; Graphalytics in the ending.
	verticesRole = lazyregexp.New(`(^|[-_.])(vertices|nodes)\b|\.v$`)
	edgesRole    = lazyregexp.New(`(^|[-_.])edges\b|\.e$`)
)

func isVertexList(f *stream.File) bool { return hasRole(f, verticesRole, edgesRole) }
func isEdgeList(f *stream.File) bool   { return hasRole(f, edgesRole, verticesRole) }

func hasRole(f *stream.File, role, other lazyregexp.Regexp) bool {
	return !other.MatchString(f.Base()) && (role.MatchString(f.Base()) || role.MatchString(folderOf(f)) && !other.MatchString(folderOf(f)))
}

func folderOf(f *stream.File) string { return strings.ToLower(filepath.Base(filepath.Dir(f.Name))) }

func hasEnding(ending string) func(*stream.File) bool {
	return func(f *stream.File) bool { return strings.HasSuffix(f.Base(), ending) }
}

func isKONECTFile(f *stream.File) bool { return strings.HasPrefix(f.Base(), "out.") }

// isSuiteSparseFile tells NAME/NAME.mtx from the vectors that come with it.
func isSuiteSparseFile(f *stream.File) bool { return f.Base() == folderOf(f)+".mtx" }
