package optname

// All lists the names below, for the tests that check both spellings.
var All []Name

func define(inGo, flag string) Name {
	n := Name{Go: inGo, Flag: flag}
	All = append(All, n)
	return n
}

// The options of reading a graph.
var (
	AdjacencyList   = define("formats.Options.Format = AdjacencyList", "--format adjlist")
	EdgeList        = define("formats.Options.Format = EdgeList", "--format edgelist")
	Webspam         = define("formats.Options.Format = Webspam", "--format webspam")
	Columns         = define("formats.Options.Columns", "--columns")
	EndColumns      = define("formats.Options.Columns", "--columns FROM,TO")
	LinkColumns     = define("formats.Options.Columns", "--columns FROM,TO[,WEIGHT]")
	HasHeader       = define("formats.Options.Header = HasHeader", "--header")
	NoHeader        = define("formats.Options.Header = NoHeader", "--no-header")
	Separator       = define("formats.Options.Separator", "--separator")
	Encoding        = define("formats.Options.Encoding (or ValueOptions.Encoding)", "--encoding")
	Undirected      = define("formats.Options.Undirected", "--undirected")
	Unweighted      = define("formats.Options.Unweighted", "--unweighted")
	Reverse         = define("formats.Options.Reverse", "--reverse")
	DropNegative    = define("formats.Options.DropNegative", "--negative drop")
	DropNofollow    = define("formats.Options.DropNofollow", "--nofollow drop")
	DropMissing     = define("formats.Options.MissingEnds = DropMissing", "--missing-ends drop")
	KeepMissing     = define("formats.Options.MissingEnds = KeepMissing", "--missing-ends keep")
	Fold            = define("formats.Options.Fold", "--fold")
	FoldHost        = define("formats.Options.Fold = FoldHost", "--fold host")
	FoldDomain      = define("formats.Options.Fold = FoldDomain", "--fold domain")
	SiteFeatures    = define("formats.Options.SiteFeatures", "--site-features")
	Vertices        = define("formats.Options.Vertices", "--vertices")
	Import          = define("formats.Read and csr.Graph.Write", "linkwinnow import")
	ImportWithLimit = define("formats.Collect with a limit in csr.Builder.Memory", "import --memory")
)

// The options of reading labels.
var (
	Labels          = define("formats.LabelFiles.Tables", "--labels")
	Spam            = define("formats.LabelFiles.Spam", "--spam")
	Trusted         = define("formats.LabelFiles.Trusted", "--trusted")
	Marks           = define("formats.LabelFiles.Marks", "--marks")
	NeverBlock      = define("formats.LabelFiles.NeverBlock", "--never-block")
	ListColumn      = define("formats.LabelFiles.ListColumn", "--list-column")
	LoneListColumn  = define("formats.ValueOptions.Column", "--list-column")
	FoldLabels      = define("formats.Options.Fold and ValueOptions.Fold", "--fold")
	FoldLabelsICANN = define("formats.ValueOptions.Fold = FoldICANN", "--fold icann")
)

// The options of the detectors and of blocklists.
var (
	Method          = define("rank.Problem.Method", "--method")
	Damping         = define("rank.Problem.Damping", "--damping")
	Dangling        = define("rank.Problem.Dangling", "--dangling")
	Teleport        = define("rank.Problem.Teleport", "--teleport or --demote-farms")
	Demotion        = define("rank.Problem.Demotion", "--demote")
	Solver          = define("rank.Options.Solver", "--solver")
	Shadow          = define("rank.Options.Shadow", "--idr-s")
	Tolerance       = define("rank.Options.Tolerance", "--tol")
	Iterations      = define("rank.Options.MaxIterations", "--iterations")
	Exact           = define("detect.Options.Exact", "--exact")
	Reversed        = define("formats.Options.Reverse and detect.Problem.Reversed", "--reverse")
	Checkpoint      = define("resume.Options.Dir", "--checkpoint")
	BlocklistFormat = define("blocklist.Options.Format", "--blocklist-format")
	PlainBlocklist  = define("blocklist.Options.Format = Plain", "--blocklist-format plain")
)
