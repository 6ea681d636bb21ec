// Package review serves the page of package report over a whole graph. A reviewer can look up any
// node, mark nodes and farms, answer an audit, and have the graph scanned again with the marks.
//
// The file of marks, Problem.Marks, is the only record of the reviewer's marks. The server reads it
// for each request that needs them, and writes it before it answers, so that several tabs and other
// programs can share it. Scan.Marks is no second record: it says which marks a scan learnt from.
//
// The server listens on loopback only, and its address holds a random token. It refuses a request
// for another host name, as a page that rebinds its own name to loopback would make, and any request
// that a browser makes for another site.
package review
