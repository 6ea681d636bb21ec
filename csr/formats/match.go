package formats

import (
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/idna"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
	"github.com/linkwinnow/linkwinnow/internal/input/rule"
	"github.com/linkwinnow/linkwinnow/internal/input/stream"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
)

// This file matches the names in a table with the nodes of a graph.

// loadIDs reads the list of vertices if the table gives numbers where the graph has names.
func (v *valueReading) loadIDs(ctx context.Context, set *stream.Set) error {
	isID := text.IsNumber
	if v.freeLines {
		isID = startsWithID
	}
	if v.Vertices == "" || v.names.Numeric() || v.table.Share(0, v.nodeAt, isID) < 0.5 {
		return nil
	}
	files, err := set.Parts(v.Vertices)
	if err != nil {
		return err
	}
	numbers := csr.SequentialNames(0, 0)
	list, err := openVertices(ctx, files, v.Encoding, numbers)
	if err != nil {
		return err
	}
	defer list.table.Close()
	if list.idAt == none || list.nameAt == none {
		return nil
	}
	v.vertices = list
	return list.read(ctx, numbers, v.Threads)
}

// startsWithID reports whether a line of a list starts with a number, which is not the rank of a site after it.
func startsWithID(line string) bool {
	fields := rule.Fields(rule.Strip(line))
	return len(fields) > 0 && text.IsNumber(fields[0]) && !slices.ContainsFunc(fields, hostname.IsSite)
}

// find returns the node that a row names, and whether that is its exact name.
func (v *valueReading) find(name string) (node uint32, exact, ok bool) {
	if v.vertices != nil {
		if u, isID := v.vertices.ids.Lookup(plainID(name)); isID {
			id := plainID(name)
			name = string(v.vertices.appendName(nil, int(u)))
			// Where names repeat, all but the first have had their id added.
			node, ok = v.names.Lookup(name + " (" + id + ")")
			if ok {
				return node, true, true
			}
		}
	}
	node, ok = v.names.Lookup(v.Fold.Apply(name))
	if ok {
		return node, true, true
	}
	if id := plainID(name); id != name || v.names.Numeric() {
		node, ok = v.names.Lookup(id)
		return node, v.names.Numeric(), ok
	}
	name = strings.TrimSpace(name)
	node, ok = v.findPage(name)
	if !ok {
		node, ok = v.findHost(v.Fold.Apply(strings.ToLower(name)))
	}
	return node, false, ok
}

// floatID matches a whole number in the spelling of a float. Three zeros could be thousands.
var floatID = lazyregexp.New(`^(?:(-?\d+)[.,](?:00?|0{4,})|\d(?:\.\d+)?[eE]\+\d\d)$`)

// plainID returns 7 for the 7.0 that pandas writes once a column has had a gap, and 100000
// for R's 1e+05. It returns any other name as it is.
func plainID(name string) string {
	if name == "" || name[0] > '9' || !strings.ContainsAny(name, ".,+") {
		return name
	}
	parts := floatID.FindStringSubmatch(name)
	if parts == nil {
		return name
	}
	if parts[1] != "" {
		return parts[1]
	}
	if value, _ := text.Float([]byte(name)); value == math.Trunc(value) && value < maxExactID {
		return strconv.FormatFloat(value, 'f', 0, 64)
	}
	return name
}

// findPage tries a URL with its host in ASCII and in Unicode.
func (v *valueReading) findPage(name string) (node uint32, ok bool) {
	scheme, address, isURL := strings.Cut(name, "://")
	if !isURL {
		return 0, false
	}
	host, _, _ := strings.Cut(address, "/")
	for _, spelling := range spellings(strings.ToLower(host)) {
		node, ok = v.names.Lookup(scheme + "://" + spelling + address[len(host):])
		if ok {
			break
		}
	}
	return node, ok
}

// findHost tries a name in lower case as it is, and then as a host in its other spellings.
func (v *valueReading) findHost(name string) (node uint32, ok bool) {
	node, ok = v.names.Lookup(name)
	if ok {
		return node, true
	}
	// Some of WEBSPAM-UK's labels give a host as http://example.com.
	if _, address, found := strings.Cut(name, "://"); found {
		name = address
	}
	name = strings.TrimSuffix(name, "/")
	other, hadWWW := strings.CutPrefix(name, "www.")
	if !hadWWW {
		other = "www." + name
	}
	for _, spelling := range append(spellings(name), spellings(other)...) {
		node, ok = v.names.Lookup(spelling)
		if ok {
			break
		}
	}
	return node, ok
}

// spellings returns a host as it is and, where they differ, in punycode and in Unicode.
func spellings(host string) []string {
	all := []string{host}
	ascii, ok := hostname.ASCII(host)
	if !ok || !strings.Contains(ascii, ".") {
		return all
	}
	if ascii != host {
		all = append(all, ascii)
	}
	if strings.Contains(ascii, "xn--") {
		if unicode, err := idna.ToUnicode(ascii); err == nil {
			all = append(all, unicode)
		}
	}
	return all
}

func (v *valueReading) isNode(name string) bool {
	_, _, ok := v.find(name)
	return ok
}

func (v *valueReading) isPageNode(url string) bool {
	_, ok := v.findPage(url)
	return ok
}

// isExactNode reports whether a node has this very name, without folding.
func (v *valueReading) isExactNode(name string) bool {
	_, ok := v.names.Lookup(name)
	return ok
}

// isPartOf reports whether a name is one page or one subdomain of the node that Fold merges it into.
func (v *valueReading) isPartOf(name string, node uint32) bool {
	if v.Fold == NoFold || v.vertices != nil {
		return false
	}
	host, site := hostname.Of(name), v.names.Name(node)
	t := rule.Literal(name)
	return host != "" && (t.Scope == rule.Page && !t.IsHomePage() || host != site && hostname.OtherSpelling(host) != site)
}
