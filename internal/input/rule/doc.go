// Package rule reads blocklists and allowlists: plain names, Google's disavow format, hosts
// files, adblock and uBlacklist rules, and the rules of DNS resolvers and proxies.
//
// Every syntax is read into one model. A [Rule] blocks or allows a [Target], which is one
// page, one host, the subdomains of a host, or a host with its subdomains. Any two targets
// are either disjoint, or one covers the other.
//
// A rule that says anything else is Partial: it may hold for only some paths, requests or
// platforms. Where a meaning is in doubt, the reading that blocks less wins. A Partial block labels nothing
// and is never translated. A Partial exception keeps its list's blocks away from its whole Target.
//
// [ParseLine] reads one line. A line's meaning can depend on the others, which [List.Lines]
// and [Settle] take into account.
package rule
