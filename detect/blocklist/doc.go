// Package blocklist writes nodes as a list for other programs: plain names, Google's disavow
// file, a hosts file, adblock filters, uBlacklist rules or dnsmasq's configuration.
//
// A new list replaces the old one wherever it is used, so [Make] starts from the earlier
// lists. One in the same format is repeated byte for byte, and the new lines follow it. An
// entry in another format is translated only at its own scope or a narrower one.
//
// No list blocks a protected site: one that is labelled good, trusted, never to be blocked,
// or allowed by an earlier list. If an earlier line does, an exception follows it where the
// format has exceptions, and otherwise the line is left out. List.Warnings counts all such changes.
//
// With the labels from [formats.ReadLabels], and nodes that package audit has proven:
//
//	list, err := blocklist.Make(g.Names(), nodes, blocklist.Options{
//		Format: blocklist.Disavow, Labels: labels.Value, Keep: labels.Entries,
//	})
package blocklist
