package formats

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
)

// This file finds the column that holds the nodes, in every kind of table about nodes.
//
// Text that names nodes is good evidence. Numbers are not, as any count or row number may
// happen to be a node's id. So among numbers the headings and the order of the columns decide.

var nodeNames = []string{"node", "name", "domain", "host", "hostname", "url", "id", "nodeid", "hostid", "vertex", "site", "page", "address", "user", "account", "hostrev", "domainrev"}

// siteNames also make a row a header, but the content decides whether their column holds the nodes.
var siteNames = []string{
	"domains", "hosts", "urls", "sites", "website", "websites", "domainname", "rootdomain", "fqdn", "origin",
	"referringdomain", "referringpageurl", "sourceurl", "linkingpage",
}

func isNodeHeading(heading string) bool {
	key := text.Key(heading)
	return slices.Contains(nodeNames, key) || slices.Contains(siteNames, key)
}

// isIndexHeading reports whether pandas or R gives this name to the index of a data frame,
// which holds either the nodes or the numbers of the rows.
func isIndexHeading(heading string) bool {
	return heading == "X" || heading == "...1" || slices.Contains([]string{"", "unnamed0", "index", "level0", "indexlevel0"}, text.Key(heading))
}

// isRankHeading reports whether a column of this name may number the rows.
func isRankHeading(heading string) bool {
	key := text.Key(heading)
	return isIndexHeading(heading) || strings.HasSuffix(key, "rank") || strings.HasSuffix(key, "pos") ||
		slices.Contains([]string{"row", "position", "ranking", "no", "nr"}, key)
}

var idHeading = lazyregexp.New(`([^\pL]id|Id|ID)$`)

// columnSurvey is what the sample of a table shows of one column. The counts are of rows.
type columnSurvey struct {
	at      int
	heading string
	// named, ranks and index say whether the heading suggests nodes, row numbers, or a data frame's index.
	named, ranks, index bool

	// names has for each row the name of its node, or else the field.
	names    []string
	distinct int
	// matches counts the nodes, and textMatches those whose name is no number.
	matches, textMatches   int
	ids, sites, labelWords int
	// countsRows says whether the fields count up from 0 or 1, and span is the range of the ids.
	countsRows bool
	span       uint64
}

func (v *valueReading) surveyColumn(at int) columnSurvey {
	t := v.table
	c := columnSurvey{at: at}
	if at < len(t.Header) {
		c.heading = t.Header[at]
		key := text.Key(c.heading)
		c.named = slices.Contains(nodeNames, key) || slices.Contains(nodeNames, strings.TrimSuffix(key, "id")) || at == 0 && idHeading.MatchString(c.heading)
		c.ranks, c.index = isRankHeading(c.heading), isIndexHeading(c.heading)
	}
	var ids []uint64
	for _, row := range t.Sample {
		field := row.Field(at)
		node, _, found := v.find(field)
		if !found && slices.Contains(reversedNames, text.Key(c.heading)) {
			node, _, found = v.find(string(appendReversed(nil, []byte(field))))
		}
		name := plainID(field)
		id, isID := text.Uint(name)
		switch {
		case isID:
			ids = append(ids, id)
		case isLabelWord(field) || isTruthWord(field):
			c.labelWords++
		case found:
			c.textMatches++
		}
		if !text.IsNumber(field) && isSiteOrRule(field) && (found || !hostname.IsIP(field)) {
			c.sites++
		}
		if found {
			c.matches++
			name = v.names.Name(node)
		}
		c.names = append(c.names, name)
	}
	c.ids, c.distinct = len(ids), len(slices.Compact(slices.Sorted(slices.Values(c.names))))
	if len(ids) > 0 {
		c.span = slices.Max(ids) - slices.Min(ids)
		c.countsRows = ids[0] <= 1 && c.span == uint64(len(t.Sample)-1) && c.distinct == len(ids) && slices.IsSorted(ids)
	}
	return c
}

// nearly reports whether a count is at least nine tenths of another.
func nearly(count, other int) bool { return 10*count >= 9*other }

// isKey reports whether the column has an id of its own for nearly every row.
func (c columnSurvey) isKey() bool {
	return nearly(c.ids, len(c.names)) && nearly(c.distinct, len(c.names))
}

// isSurelyKey reports whether the column has so many ids in so small a range that
// measurements would have repeated: about distinct²/(2·span) pairs of them would be equal.
func (c columnSurvey) isSurelyKey() bool {
	const expectedRepeats = 10
	return c.isKey() && c.distinct == len(c.names) && uint64(c.distinct*c.distinct/(2*expectedRepeats)) > c.span
}

// agrees reports whether two columns name the same node in nearly every row.
func (c columnSurvey) agrees(other columnSurvey) bool {
	same := 0
	for row, name := range c.names {
		if name == other.names[row] {
			same++
		}
	}
	return nearly(same, min(max(c.matches, c.ids), max(other.matches, other.ids)))
}

type columnSurveys []columnSurvey

func (s columnSurveys) where(passes func(columnSurvey) bool) columnSurveys {
	return slices.DeleteFunc(slices.Clone(s), func(c columnSurvey) bool { return !passes(c) })
}

// prefer returns the columns that pass a test, or all if none does.
func (s columnSurveys) prefer(passes func(columnSurvey) bool) columnSurveys {
	if passed := s.where(passes); len(passed) > 0 {
		return passed
	}
	return s
}

// most returns the largest of a count over the columns.
func (s columnSurveys) most(count func(columnSurvey) int) (most int) {
	for _, c := range s {
		most = max(most, count(c))
	}
	return most
}

// findNodeColumn sets nodeAt. It passes over the columns of the values and the confidence, where they are known.
func (v *valueReading) findNodeColumn() (err error) {
	t := v.table
	var columns columnSurveys
	for at := range t.Width {
		if at != v.valueAt && at != v.confidenceAt {
			columns = append(columns, v.surveyColumn(at))
		}
	}
	if len(columns) == 0 {
		return nil
	}
	source, _, ofLinks := findEnds(t.Header)
	declared := columns.where(func(c columnSurvey) bool { return text.Key(c.heading) == "node" })
	// Columns called from and to may also hold dates.
	sources := columns.prefer(func(c columnSurvey) bool { return c.named || c.matches+c.sites > 0 }).where(func(c columnSurvey) bool { return ofLinks && c.at == source })
	// In an export, the column of the user's own site names one node in every row.
	isOwnSite := func(c columnSurvey) bool {
		return c.distinct == 1 && (len(c.names) > 2 || !c.named) &&
			slices.ContainsFunc(columns, func(other columnSurvey) bool { return other.distinct > 1 && other.sites+other.textMatches > 1 })
	}
	others := columns.where(func(c columnSurvey) bool { return !isOwnSite(c) })
	switch {
	case len(declared) > 0:
		v.nodeAt = declared[0].at
	case len(sources) > 0:
		v.nodeAt = source
	case others.most(func(c columnSurvey) int { return c.textMatches }) > 0:
		v.nodeAt, err = v.chooseByMatches(others)
	default:
		v.nodeAt, err = v.chooseByLayout(others)
	}
	return err
}

// chooseByMatches chooses among columns of which some hold text that names nodes.
func (v *valueReading) chooseByMatches(columns columnSurveys) (int, error) {
	most := columns.most(func(c columnSurvey) int { return c.textMatches })
	isNamed := func(c columnSurvey) bool { return c.named || isNodeHeading(c.heading) }
	columns = columns.where(func(c columnSurvey) bool {
		// The graph may lack most sites of a list, but its heading still tells the column.
		return 2*c.matches >= most || (isNamed(c) || c.at == 0) && 2*c.sites > len(c.names) && c.matches > 0
	})
	columns = columns.prefer(func(c columnSurvey) bool { return c.textMatches > 0 || c.named && !c.countsRows }).prefer(isNamed)
	if v.table.Header == nil {
		return columns[0].at, nil
	}
	matches := columns.most(func(c columnSurvey) int { return c.matches })
	columns = columns.where(func(c columnSurvey) bool { return nearly(c.matches, matches) })
	distinct := columns.most(func(c columnSurvey) int { return c.distinct })
	return v.chooseIfAgreed(columns.where(func(c columnSurvey) bool { return nearly(c.distinct, distinct) }))
}

// chooseIfAgreed takes the first of some columns, and fails if another names other nodes.
func (v *valueReading) chooseIfAgreed(columns columnSurveys) (int, error) {
	for _, other := range columns[1:] {
		if !columns[0].agrees(other) {
			return 0, v.errTwoNodeColumns(columns[0], other)
		}
	}
	return columns[0].at, nil
}

// chooseByLayout chooses where the nodes are numbers, or the sample names none of them.
func (v *valueReading) chooseByLayout(columns columnSurveys) (int, error) {
	holdsSites := func(c columnSurvey) bool { return 2*c.sites > len(c.names) }
	named := columns.where(func(c columnSurvey) bool { return c.named })
	sites := columns.where(holdsSites)
	switch {
	case len(sites) > 0 && !v.names.Numeric() && named.most(func(c columnSurvey) int { return c.matches }) == 0 && !v.mayNameByID(columns[0]):
		return sites.prefer(func(c columnSurvey) bool { return c.named })[0].at, nil
	case len(named) > 0:
		named = named.prefer(func(c columnSurvey) bool { return c.matches > 0 })
		return v.chooseIfAgreed(named.prefer(func(c columnSurvey) bool { return c.ids == 0 && v.Vertices == "" }))
	}
	columns = columns.prefer(func(c columnSurvey) bool { return c.labelWords < len(c.names) })
	columns = columns.prefer(func(c columnSurvey) bool { return !c.ranks || c.index && v.Kind != List })
	if first := columns[0]; (first.index || first.countsRows) && v.Kind != List && v.table.Width > 2 {
		return v.chooseBesideIndex(first, columns[1:].where(func(c columnSurvey) bool { return !c.ranks }))
	}
	return columns[0].at, nil
}

// mayNameByID reports whether a column may hold the ids that the list of vertices gives the nodes.
func (v *valueReading) mayNameByID(c columnSurvey) bool {
	return v.Vertices != "" && v.Kind != List && c.isKey() && !c.ranks
}

// chooseBesideIndex decides whether a first column that may number the rows holds the nodes, or another does.
func (v *valueReading) chooseBesideIndex(first columnSurvey, others columnSurveys) (int, error) {
	if first.index && first.ids > 0 && !v.names.Numeric() && v.Vertices == "" {
		holdsText := func(c columnSurvey) bool {
			return v.table.Share(0, c.at, func(field string) bool { return !isValue(field) && !isMissing(field) }) > 0.5
		}
		if texts := others.where(holdsText); len(texts) > 0 {
			return texts[0].at, nil
		}
	}
	hasIDHeading := func(c columnSurvey) bool { return idHeading.MatchString(c.heading) }
	rivals := others.where(func(c columnSurvey) bool {
		isLikely := c.isSurelyKey() || c.isKey() && (first.index && 2*c.matches >= first.matches || hasIDHeading(c)) || first.index && hasIDHeading(c) && c.ids > 0
		return first.ids > 0 && isLikely && (c.matches > 0 || first.matches == 0) && !slices.Equal(c.names, first.names)
	}).prefer(hasIDHeading)
	if len(rivals) == 0 {
		return first.at, nil
	}
	rival := rivals[0]
	if first.index && len(rivals) == 1 && (hasIDHeading(rival) && rival.isKey() || first.countsRows && rival.isSurelyKey()) {
		return rival.at, nil
	}
	return 0, v.errTwoNodeColumns(first, rival)
}

func (v *valueReading) errTwoNodeColumns(one, other columnSurvey) error {
	t := v.table
	return fmt.Errorf(`%s: both %s and %s could hold the nodes; call the right one "node" in a header`, t.Name, t.Column(one.at), t.Column(other.at))
}
