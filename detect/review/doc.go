// Package review serves the page of package report over a whole graph. A reviewer can look up any
// node, mark nodes and farms, answer an audit, and have the graph scanned again with the marks.
//
// The server listens on loopback only, and its address holds a random token. It refuses a request
// for another host name, as a page that rebinds its own name to loopback would make, and any request
// that a browser makes for another site.
package review
