package detect

// background is added to a density or a relative walk, of which chance gives 1, before
// its logarithm is taken. It keeps a faint trace from looking like strong evidence.
const background = 0.1

// reader computes the rows of signals of single nodes. Rows are not stored for all nodes,
// as they would take more memory than the graph. A reader is for one goroutine.
type reader struct {
	*evidence
	nameBuffer   []byte
	domainBuffer []uint32
}

// width returns the number of signals in a row.
func (s *scanner) width() int {
	return builtInSignals + signalsPerColumn*(s.features.width+len(s.features.categories))
}

// read fills in an own node's row, which is zero or was last used by this reader. The place
// is the node's among the fold's examples, and the node itself if there is no fold. It reports
// whether any evidence reaches the node: a label, a farm, or a feature of its own.
func (r *reader) read(u, place uint32, row []float64) (reached bool) {
	r.readShape(u, row)
	walked := r.readWalks(u, place, row)
	nearLabels := r.readNeighborhood(u, row)
	labelledDomain := r.readName(u, row)
	described := r.readFeatures(u, row[builtInSignals:])
	return walked || nearLabels || labelledDomain || described || row[inFarm]+row[leakyFarm]+row[denseBlock] > 0
}
