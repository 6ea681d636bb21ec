// Package blocklist writes the suspects of a scan as a list for other programs:
// plain names, Google's disavow file, a hosts file, adblock filters or uBlacklist rules.
//
// A new list replaces the old one wherever it is used, so [Make] carries over
// the entries of the earlier lists, as wide as they were and whether or not the
// graph has them. It adds no line that would block a node labelled good or one
// of the caller's own sites. [Audited] finds the site that a backlink export is about.
//
// With the labels from [formats.ReadLabels] and the suspects from package detect:
//
//	list, err := blocklist.Make(g.Names(), suspects, blocklist.Options{
//		Format: blocklist.Disavow, Labels: labels.Value, Keep: labels.Entries, Spare: blocklist.Audited(g),
//	})
package blocklist
