package rule

// Entries holds what a blocklist needs from the label files, besides the label of each node.
type Entries struct {
	// Spam holds the earlier blocklists.
	Spam []*List
	// Labelled holds what tables label as spam, where that is not simply a node: wildcards,
	// and the pages and subdomains of folded nodes.
	Labelled []Target
	// Good holds what is trusted or labelled good, whether or not the graph has it.
	Good []Target
	// Marked holds what a reviewer has marked as spam. No other label protects it.
	Marked map[Target]bool
	// Never holds the sites that nothing may block.
	Never []Target
	// Indirect holds the nodes that are spam only through an entry of Spam or Labelled. A new
	// list blocks no more of such a node than its entry does.
	Indirect map[uint32]bool
}
