// Package report presents the result of a scan to a person: as a few sentences on what
// was found and how far to trust it, and as one HTML page.
//
// The page needs no other file and no network, and stays under 5 MB whatever the graph.
// Its reader can mark the suspects as good or spam, and download the marks as a label file.
// Package review serves the same page over the whole graph, from [Report.List], [Report.Row]
// and [Report.Evidence].
//
// The wording of the sentences and of the page may change.
package report
