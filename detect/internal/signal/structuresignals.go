package signal

import (
	"context"
)

// The signals of the closed farm, the leaky farm and the dense block that a node is in.
const (
	inFarm = iota
	farmSize
	farmSpamShare
	leakyFarm
	denseBlock
)

var structureFamily = Family{"farms and blocks", []Signal{
	inFarm:        declare("farm", fromNodes, fromZero, 1, "in a closed farm", ""),
	farmSize:      declare("farm_size", fromNodes, sizeScale, 1, "in a closed farm", ""),
	farmSpamShare: declare("farm_spam_share", fromLabels, shareScale, 1, "in a farm with known spam", "in a farm with good nodes"),
	leakyFarm:     declare("leaky_farm", fromNodes, fromZero, 1, "in a group that hoards PageRank", ""),
	denseBlock:    declare("dense_block", fromNodes, fromZero, 1, "in a dense block of links", ""),
}, prepareStructures}

func prepareStructures(_ context.Context, in *Inputs) (prepared, error) {
	s := &in.Methods.Structures
	return func(_ context.Context, shown *Shown) (filler, error) {
		inFarms := shown.weighParts(s.farms)
		return func(n node, row []float64, _ *scratch) (inStructure bool) {
			row[leakyFarm], row[denseBlock] = s.Suspicion(n.u)
			row[inFarm], row[farmSize], row[farmSpamShare] = 0, 0, 0
			if f := s.FarmOf[n.u]; f >= 0 {
				row[inFarm], row[farmSize], row[farmSpamShare] = 1, logCount(int(s.farms.sizes[f])), shown.excess(inFarms[f])
			}
			return row[inFarm]+row[leakyFarm]+row[denseBlock] > 0
		}, nil
	}, nil
}
